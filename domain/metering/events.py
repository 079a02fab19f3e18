"""Events of a supply point. A reading is taken at the end of its day, except a start's."""

from datetime import date
from decimal import Decimal
from typing import Literal

from ..events import Event, PaperworkEvent
from ..refusal import Finding

LeavingReason = Literal[
    "customer", "temporary_disuse", "amendment", "agreement", "customer_breach", "company_breach"
]
StopReason = Literal["non_payment", "customer"]


class MeterEvent(Event):
    reversible = True


class AtOneMeter(MeterEvent):
    meter: str | None = None  # The name of an added meter. None is the first.


class Plated(AtOneMeter):
    """It says what is on a meter's plate. `meter_expires` is the month printed there (検定満期)."""

    meter_number: str | None = None
    meter_size: Decimal | None = None
    meter_expires: str | None = None
    meter_digits: int | None = None


class SupplyPointRegistered(Plated):
    topic = "supply_point.registered"
    reversible = False
    supply_point: str
    company: str
    reading_day: int
    subsidy_exempt: bool = False
    district: str | None = None
    walking_order: int | None = None


class SupplyPointAmended(Plated):
    topic = "supply_point.amended"
    reading_day: int | None = None
    subsidy_exempt: bool | None = None
    district: str | None = None
    walking_order: int | None = None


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
    customer: str
    reason: str | None = None  # A contract's succession keeps its own.


class SupplyEnded(MeterEvent):
    topic = "supply.ended"
    reading: Decimal
    reason: LeavingReason = "customer"


class Interruption(MeterEvent):
    reading: Decimal
    override: str | None = None
    overridden: tuple[Finding, ...] = ()


class SupplyStopped(Interruption):
    """`on` is the last day that costs anything. The customer, and any plan, stay."""

    topic = "supply.stopped"
    reason: StopReason


class SupplyResumed(Interruption):
    topic = "supply.resumed"


class StopNoticeGiven(PaperworkEvent):
    """The customer was told that the supply will be stopped for `unpaid` yen."""

    topic = "supply.stop_notice_given"
    customer: str
    unpaid: int
    stop_on: date | None = None
    documents: tuple[int, ...] = ()  # Their positions. With none, it is for all issued by then.
    with_slip: bool = False  # The slip is the customer's next event.


class ReadingRecorded(AtOneMeter):
    topic = "meter.read"
    month: str
    reading: Decimal
    company_delay: bool = False


class ReadingEstimated(AtOneMeter):
    topic = "meter.estimated"
    month: str


class InterimReadingRecorded(AtOneMeter):
    """It divides usage and closes no period: on a cancellation day, or of an added meter at a move."""

    topic = "meter.read_between"
    reading: Decimal


class MeterExchanged(Plated):
    topic = "meter.exchanged"
    old_reading: Decimal
    new_reading: Decimal


class MeterAdded(Plated):
    """Its usage is added to the first meter's or, if it is further down the pipe, deducted."""

    topic = "meter.added"
    reading: Decimal
    deduct: bool = False


class MeterRemoved(AtOneMeter):
    topic = "meter.removed"
    reading: Decimal


class MeterErrorFound(AtOneMeter):
    """The meter that `on` began with has run fast or slow since `since`, and does until exchanged."""

    topic = "meter.error_found"
    runs: Literal["fast", "slow"]
    percent: Decimal
    since: date


class MetersCrossed(Plated):
    """From `since` through `on`, this point's meter was read as that of `other`, and the reverse.

    `readings` are the right figures, by the position of each wrong one. `exchanges` are the swap
    itself and then the other meter's, in place of those at `replaces`. The plate is the right one.
    """

    topic = "meter.crossed"
    other: str
    since: date
    readings: dict[int, Decimal]
    exchanges: tuple[MeterExchanged, ...]
    replaces: tuple[int, ...] = ()
    reason: str | None = None


class ReadingCorrected(AtOneMeter):
    """The events at `corrects` should have said `reading`, and have been dated `on`."""

    topic = "meter.reading_corrected"
    corrects: tuple[int, ...]
    reading: Decimal
    of_new_meter: bool = False
    reason: str
