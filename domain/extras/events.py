"""Events at a site that add lines to its bills. Each belongs to the supply that covers its day."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from ..events import Event
from ..tariff.lines import Delivery, PaysBy


class ExtraEvent(Event):
    reversible = True


class OptionStarted(ExtraEvent):
    """It is on the bills of periods that end on or after `on`."""

    topic = "option.started"
    customer: str  # Whoever moves in before a day that was still to come does not inherit it.
    option: str
    clause: str
    facts: dict[str, bool | str]


class OptionEnded(ExtraEvent):
    """It is not on the bill of any period that ends after `on`."""

    topic = "option.ended"
    option: str
    since: date  # The day of the one that it ends.
    reason: str | None = None


class ChargeAdded(ExtraEvent):
    """Something that is not gas: `amount` once, each month, or in all over `parts` months."""

    topic = "charge.added"
    charge: str
    description: str
    amount: int
    monthly: bool = False
    parts: int = 1
    tax: Literal["included", "added", "none"] = "included"
    tax_rate: Decimal | None = None  # None is the gas's own, on each bill.


class ChargeEnded(ExtraEvent):
    """Nothing monthly is charged after `on`, and any parts that are left fall on the next bill."""

    topic = "charge.ended"
    charge: str
    since: date  # The day of the one that it ends.
    reason: str | None = None


@dataclass(frozen=True)
class Way:
    """How a customer pays, and gets the bill, from a day on."""

    since: date
    pays_by: PaysBy = "slip"
    delivery: Delivery = "paper"


class WaysNoted(ExtraEvent):
    """A copy of the customer's own record, so that a site's history is enough to price it."""

    topic = "supply.ways_noted"
    reversible = False
    customer: str
    ways: tuple[Way, ...]
