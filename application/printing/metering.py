"""What a paper must say of the meters, for its usage to add up."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ...domain.days import DAY
from ...domain.metering.events import MetersCrossed
from ...domain.metering.marks import Mark
from ...domain.metering.meter import Meter, Plate
from ...domain.metering.periods import Period, periods
from ...domain.rounding import ZERO
from ...domain.site import Site


@dataclass(frozen=True)
class Metering:
    """`period` is there only where two readings and the exchanges between may not tell it all."""

    numbers: Mapping[str | None, str | None]  # By the meter's name.
    deducted: frozenset[str]
    exchanges: tuple[Mark, ...]  # Of the first meter.
    swaps: tuple[Mark, ...]  # Those that stand for the start of a crossing.
    period: Period | None
    size: Decimal | None  # Of the first meter.
    removed_usage: Mapping[
        int, Decimal
    ]  # What each old meter measured, by its exchange's position.


def metering_of(site: Site, start: date, end: date, is_format_1: bool) -> Metering:
    point = site.point
    numbers = {meter.name: _plate(meter, end).meter_number for meter in point.meters()}
    marks = [mark for supply in point.supplies() for mark in supply.marks]
    crossings = {at for at, event in point.meter.restated if isinstance(event, MetersCrossed)}
    near = {mark.kind for mark in marks if start - DAY <= mark.on <= end}
    period = None
    if (
        point.added
        or point.meter.errors
        or not near.isdisjoint(("stop", "resume"))
        # Format 1 listed exchanges by their day, and a reprint must too.
        or ("exchange" in near and not is_format_1)
    ):
        found = (p for s in point.supplies() for p in periods(s, site.schedule, site.book))
        period = next((one for one in found if (one.start, one.end) == (start, end)), None)
    within = (
        [m for m, _ in period.between] if period else [m for m in marks if start <= m.on <= end]
    )
    firsts = (
        next((m for m in point.meter.irregular if m.sources[0] == at), None) for at in crossings
    )
    return Metering(
        numbers,
        frozenset(name for name, meter in point.added.items() if meter.sign < 0),
        tuple(mark for mark in within if mark.kind == "exchange"),
        tuple(filter(None, firsts)),
        period,
        _plate(point.meter, end).meter_size,
        dict(_removed_usage(period)) if period else {},
    )


def _removed_usage(period: Period) -> Iterator[tuple[int, Decimal]]:
    before = ZERO
    for mark, used in period.between:
        if mark.kind == "exchange":
            yield mark.sources[0], used - before
            before = used


def _plate(meter: Meter, day: date) -> Plate:
    """Of the meter in place as that day ended, even if its plate was recorded afterwards."""
    later = (mark.on - DAY for mark in meter.irregular if mark.kind == "exchange" and mark.on > day)
    return meter.plate(min(later, default=date.max))
