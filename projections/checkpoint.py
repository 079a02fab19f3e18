"""The little that a run needs from a history that is fully billed and has nothing pending.

With it, next month's bill is the same projection over one reading, however old the supply is.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pydantic import TypeAdapter

from ..domain.billing.parts import Span
from ..domain.days import DAY
from ..domain.metering.events import ReadingRecorded, SupplyCarriedOver, SupplyPointRegistered
from ..domain.metering.periods import RECENT_PERIODS, Period
from ..domain.metering.schedule import Schedule
from ..domain.metering.supply_point import SupplyPoint
from ..domain.site import Site
from ..domain.tariff.rulebook import Rulebook
from .billing import Assessment, assess_meter
from .log import Recorded


class Checkpoint(NamedTuple):
    registration: SupplyPointRegistered  # As amended.
    supply: SupplyCarriedOver
    span: Span
    bills_version: int

    def to_json(self) -> bytes:
        return _CODEC.dump_json(self, exclude_defaults=True)

    @staticmethod
    def from_json(stored: bytes) -> "Checkpoint":
        return _CODEC.validate_json(stored)

    def assess(self, book: Rulebook, since: Sequence[Recorded]) -> list[Assessment] | None:
        """None unless all that has happened since is regular readings, in order."""
        point = SupplyPoint(self.registration)
        point.evolve(self.supply, 0)
        day, month = self.supply.on, self.supply.month
        for position, event, _ in since:
            if type(event) is not ReadingRecorded or event.on <= day or event.month <= month:
                return None
            day, month = event.on, event.month
            point.evolve(event, position)
        schedule = Schedule(point, book.company(point.company).moved_readings)
        return assess_meter(book, schedule, [self.span], [], ())

    def after(self, period: Period, bills_version: int) -> "Checkpoint":
        return Checkpoint(self.registration, _carried(period), self.span, bills_version)


_CODEC = TypeAdapter(Checkpoint)


def checkpoint(site: Site, assessed: Sequence[Assessment], bills_version: int) -> Checkpoint | None:
    """None if anything recorded could still change what a later period is billed on."""
    point = site.point
    if not assessed or (last := assessed[-1]).period.closing is not point.marks()[-1]:
        return None
    day, span = last.period.end, last.spans[-1]
    dated = [*point.amendments, *point.transfers]
    dated += [contract.log[-1][1] for contract in site.contracts.values()]
    if (
        last.period.closing.kind != "regular"
        or span.start > day + DAY
        or any(event.on > day for event in dated)
        or any(_is_pending(line.starts_on, line.last_day, day) for _, line in site.approved())
    ):
        return None
    reading_days = {point.reading_day_on(day), point.reading_day_on(day.replace(day=1) - DAY)}
    if len(reading_days) > 1:
        return None
    registration = point.registration.model_copy(
        update={"reading_day": reading_days.pop(), "subsidy_exempt": last.subsidy_exempt}
    )
    span = Span(span.plan, span.start, capacity=span.capacity, sample=span.sample)
    return Checkpoint(registration, _carried(last.period), span, bills_version)


def _is_pending(starts_on: date | None, last_day: date, day: date) -> bool:
    return day < last_day < date.max or (starts_on or date.min) > day + DAY


def _carried(period: Period) -> SupplyCarriedOver:
    closing = period.closing
    assert closing.month and closing.reading is not None
    recent: tuple[Decimal, ...] = (*period.earlier, period.usage)
    return SupplyCarriedOver(
        on=period.end,
        customer=period.customer,
        reading=closing.reading,
        month=closing.month,
        since=period.supplied_since,
        recent_usage=recent[-RECENT_PERIODS:],
    )
