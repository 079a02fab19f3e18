"""Events of a supply point. A reading is taken at the end of its day, except a start's."""

from datetime import date
from decimal import Decimal
from typing import Literal

from ..events import Event

LeavingReason = Literal[
    "customer", "temporary_disuse", "amendment", "agreement", "customer_breach", "company_breach"
]


class MeterEvent(Event):
    reversible = True


class SupplyPointRegistered(MeterEvent):
    topic = "supply_point.registered"
    reversible = False
    supply_point: str
    company: str
    reading_day: int
    meter_digits: int | None = None
    subsidy_exempt: bool = False


class SupplyPointAmended(MeterEvent):
    topic = "supply_point.amended"
    reading_day: int | None = None
    meter_digits: int | None = None
    subsidy_exempt: bool | None = None


class SupplyStarted(MeterEvent):
    topic = "supply.started"
    customer: str
    reading: Decimal


class SupplyCarriedOver(MeterEvent):
    """A supply under way, billed elsewhere up to the regular reading of `month` taken on `on`."""

    topic = "supply.carried_over"
    customer: str
    reading: Decimal
    month: str
    since: date
    recent_usage: tuple[Decimal, ...] = ()


class SupplyTransferred(MeterEvent):
    """Periods that end on or after `on` are billed to the successor."""

    topic = "supply.transferred"
    reversible = False  # It goes when its contract's succession is reversed.
    customer: str


class SupplyEnded(MeterEvent):
    topic = "supply.ended"
    reading: Decimal
    reason: LeavingReason = "customer"


class ReadingRecorded(MeterEvent):
    topic = "meter.read"
    month: str
    reading: Decimal
    company_delay: bool = False


class ReadingEstimated(MeterEvent):
    topic = "meter.estimated"
    month: str


class InterimReadingRecorded(MeterEvent):
    """A reading on a cancellation day. It divides a period's usage, and closes no period."""

    topic = "meter.read_between"
    reading: Decimal


class MeterExchanged(MeterEvent):
    topic = "meter.exchanged"
    old_reading: Decimal
    new_reading: Decimal
    meter_digits: int | None = None


class ReadingCorrected(MeterEvent):
    """The events at `corrects` should have said `reading`, and have been dated `on`."""

    topic = "meter.reading_corrected"
    corrects: tuple[int, ...]
    reading: Decimal
    of_new_meter: bool = False
    reason: str
