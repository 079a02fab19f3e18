"""What was issued, and what was held back, at a supply point. `on` is the day of issue."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from ..events import Event
from ..refusal import Refusal
from ..tariff.revisions import Revision
from .bill import Amount, Bill

Cause = Literal[
    "period",
    "usage",
    "plan",
    "tariff",
    "fuel_price",
    "subsidy",
    "lines",
    "terms",
    "settlement",
    "void",
    "rule",
]


def document_number(company: str, serial: int) -> str:
    return f"{company}-{serial:07}"


def notice_number(invoice: str, count: int) -> str:
    return f"{invoice}-L{count}"


@dataclass(frozen=True)
class Carried:
    """A late charge on an earlier invoice, shown on this one outside its total."""

    invoice: str
    amount: int  # The part that is unpaid and was not shown before.
    charged: int
    tax: int | None = None  # Included in `amount`. Format 1 did not say.
    tax_rate: Decimal | None = None


@dataclass(frozen=True)
class Unpaid:
    """An earlier debt, listed with its own deadlines and not added in."""

    number: str | None
    amount: int
    due_on: date
    early_until: date | None = None


def amount_due(total: int, carried: Sequence[Carried], credit_used: int) -> int:
    return max(0, total + sum([one.amount for one in carried]) - credit_used)


@dataclass(frozen=True)
class Hold:
    """Two that differ only in their wording are the same hold."""

    period_start: date
    period_end: date
    usage: Decimal
    code: str
    message: str = field(compare=False)
    message_ja: str = field(compare=False)
    clause: str | None = None
    sentence: str | None = None
    values: dict[str, str] = field(default_factory=dict[str, str], hash=False)

    @staticmethod
    def of(start: date, end: date, usage: Decimal, why: Refusal) -> "Hold":
        words = why.message, why.message_ja
        return Hold(start, end, usage, why.code, *words, why.clause, why.sentence, why.values)


class BillingEvent(Event):
    pass


class InvoiceIssued(BillingEvent):
    topic = "billing.invoice_issued"
    number: str = ""  # Given when it is stored.
    carried: tuple[Carried, ...] = ()
    credit_used: int = 0
    unpaid: tuple[Unpaid, ...] = ()
    bill: Bill

    @property
    def amount_due(self) -> int:
        return amount_due(self.bill.total, self.carried, self.credit_used)

    @property
    def late_amount_due(self) -> int | None:
        """After the early day. A bill that credit settled as it was issued cannot be late."""
        late_total = self.bill.late_total
        if late_total is None or self.credit_used >= self.bill.total:
            return None
        return amount_due(late_total, self.carried, self.credit_used)

    @property
    def figures(self) -> Bill:
        """The customer, period, usage, total, tax and due date, which both documents have."""
        return self.bill


class CorrectionIssued(BillingEvent):
    """`usage`, `total` and `tax` are signed differences, and `bill` is the period as it should be.

    `bill` is None where the period no longer exists. `late_charge_kept` is set on a settlement:
    the late charge that had been incurred, which counts towards it and then stays as it is.
    """

    topic = "billing.correction_issued"
    number: str = ""
    invoice: str
    customer: str
    period_start: date
    period_end: date
    due_on: date
    usage: Decimal
    total: int
    tax: int
    bill: Bill | None
    late_charge_kept: Amount | None = None
    account_known_to: int | None = None  # The end of the log when that charge was read.
    causes: tuple[Cause, ...]
    caused_by: tuple[int, ...] = ()
    rules: tuple[Revision, ...] = ()  # With the cause "rule": those whose change repriced it.
    credit_used: int = 0

    @property
    def amount_due(self) -> int:
        return amount_due(self.total, (), self.credit_used)

    @property
    def figures(self) -> "CorrectionIssued":
        return self


class HoldsChanged(BillingEvent):
    """Every bill now held at the supply point."""

    topic = "billing.holds_changed"
    holds: tuple[Hold, ...]


class HoldReleased(BillingEvent):
    """A clerk vouches for this usage. If the usage changes, it is looked at again."""

    topic = "billing.hold_released"
    reversible = True
    period_end: date
    usage: Decimal
    reason: str


Document = InvoiceIssued | CorrectionIssued
