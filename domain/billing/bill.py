"""The figures of one period's bill. They are stored with each document, and shown to users."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal


# Part and Bill are never changed, but freezing them would add a tenth to the time of a replay.
@dataclass
class Part:
    """The days of a period under one version of one plan.

    `priced_on` differs from `plan` in a season that borrows the general tariff. `unit_price` is
    after `adjustment` and `subsidy`, and all are on the bill's tax basis, as is `charge`.
    `subsidy_granted` is the government's amount per m³, tax included.
    """

    plan: str
    priced_on: str
    version: date
    start: date
    end: date
    usage: Decimal
    table: str
    basic: Decimal
    unit_price: Decimal
    adjustment: Decimal
    subsidy: Decimal
    subsidy_granted: Decimal
    charge: int


@dataclass(frozen=True)
class Interest:
    daily_rate: Decimal
    grace_days: int


@dataclass
class Bill:
    """`total` includes `tax`. A reading is None where it was estimated."""

    customer: str
    period_start: date
    period_end: date
    usage: Decimal
    opening_reading: Decimal | None
    closing_reading: Decimal | None
    parts: tuple[Part, ...]
    tax_rate: Decimal
    total: int
    tax: int
    due_on: date
    late_total: int | None = None
    late_tax: int | None = None
    early_until: date | None = None
    interest: Interest | None = None
    tax_added: bool = False
    prorated: bool = False
    sample: bool = False
    settlement_clause: str | None = None

    @property
    def plans(self) -> str:
        """Tax is worked on the sum, so a period on two plans is reported under both together."""
        return " + ".join(dict.fromkeys(part.plan for part in self.parts))


@dataclass(frozen=True)
class Amount:
    total: int = 0
    tax: int = 0

    def __sub__(self, other: "Amount") -> "Amount":
        return Amount(self.total - other.total, self.tax - other.tax)
