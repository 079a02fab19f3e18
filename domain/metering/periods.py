"""From the marks on a meter to billing periods (料金算定期間) and their usage."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

from ..days import DAY, Month, days_from
from ..rounding import ZERO, cut, round_up
from ..tariff.rulebook import Rulebook
from .events import ReadingRecorded
from .schedule import Schedule
from .supply_point import Mark, Supply

RECENT_PERIODS = 12


@dataclass(slots=True)
class Period:
    customer: str
    supplied_since: date
    start: date
    end: date
    usage: Decimal
    opening: Mark
    closing: Mark
    between: tuple[tuple[Mark, Decimal], ...]  # Marks inside it, and the usage up to each.
    is_edge: bool  # The first or last period of a supply.
    company_delay: bool
    earlier: tuple[Decimal, ...]  # Usage of up to twelve periods before it, oldest first.
    month: Month  # Of use: that of the regular reading that closes it, or would have.


@dataclass(slots=True)
class _Bound:
    """The close of a period, with the volume used since the supply's first mark."""

    mark: Mark
    volume: Decimal
    between: list[tuple[Mark, Decimal]]
    regular: Mark | None = None  # The regular reading on the day of a move-out.


def advance(before: Decimal, after: Decimal) -> Decimal:
    """A stored lower reading is a rollover, so `before` fills every digit of the dial."""
    if after >= before:
        return after - before
    return after + 10 ** (before.adjusted() + 1) - before


def disagree(before: Decimal, after: Decimal) -> bool:
    """Two figures of one day that disagree a little are not a turn of the whole dial."""
    return ZERO < before - after < advance(before, after)


def periods(supply: Supply, schedule: Schedule, book: Rulebook) -> list[Period]:
    usages, resolution = list(supply.usage_before), book.resolution(schedule.point.company)
    bounds = _bounds(supply.marks, usages[-1] if usages else ZERO, resolution)
    found: list[Period] = []
    for before, bound in pairwise(bounds):
        opening, closing = before.mark, bound.mark
        usage = bound.volume - before.volume
        start = opening.on if opening.kind == "start" else opening.on + DAY
        found.append(
            Period(
                supply.customer_on(closing.on),
                supply.first_day,
                start,
                closing.on,
                usage,
                opening,
                closing,
                tuple([(mark, volume - before.volume) for mark, volume in bound.between]),
                opening.kind == "start" or closing.kind == "end",
                _company_delayed(book, schedule, start, opening, bound),
                tuple(usages[-RECENT_PERIODS:]),
                closing.month or schedule.first_from(closing.on),
            )
        )
        usages.append(usage)
    return found


def _company_delayed(
    book: Rulebook, schedule: Schedule, start: date, opening: Mark, bound: _Bound
) -> bool:
    """The reading is flagged so, or the moved calendar is the only reason for a long period."""
    revised = book.follows("long_period")
    closing = bound.regular if bound.regular and revised else bound.mark
    if type(closing.event) is ReadingRecorded and closing.event.company_delay:
        return True
    if not schedule.moved:
        return False
    opened_late, closed_late = schedule.moved_by(opening.month), schedule.moved_by(closing.month)
    if not revised:
        return opened_late < 0 or closed_late > 0
    days = days_from(start, closing.on)
    unmoved = days - closed_late + opened_late
    as_planned = days - schedule.off_by(closing) + schedule.off_by(opening)
    return unmoved < book.settings(schedule.point.company, closing.on).long_days <= as_planned


def _bounds(
    marks: list[Mark], usage_before: Decimal, resolution: Callable[[date], Decimal]
) -> list[_Bound]:
    assert marks[0].reading is not None
    dial, volume = cut(marks[0].reading, resolution(marks[0].on)), ZERO
    bounds = [_Bound(marks[0], volume, [])]
    between: list[tuple[Mark, Decimal]] = []
    interim: list[tuple[date, Decimal]] = []
    for previous, mark in pairwise(marks):
        if mark.reading is None:
            # No access: repeat the previous period's usage.
            last = bounds[-1].volume
            usage = last - bounds[-2].volume if len(bounds) > 1 else usage_before
            bounds.append(_Bound(mark, last + usage, between))
            between = []
            _keep_to(interim, bounds)
            continue
        step = resolution(mark.on)
        shown = cut(mark.reading, step)
        if mark.on != previous.on or not disagree(cut(dial, step), shown):
            volume += advance(cut(dial, step), shown)
        dial = shown if mark.new_reading is None else cut(mark.new_reading, step)
        if mark.kind not in ("regular", "end"):
            between.append((mark, volume))
            interim += [(mark.on, volume)] if mark.kind == "interim" else []
            continue
        regular = None
        if mark.on == bounds[-1].mark.on and bounds[-1].mark.kind != "start":
            # Moving out on a reading day closes that period, and opens no empty one.
            closed = bounds.pop()
            between, regular = closed.between + between, closed.mark
        bounds.append(_Bound(mark, volume, between, regular))
        between = []
        if volume < bounds[-2].volume:
            _share_out(bounds, step)
        if interim:
            _keep_to(interim, bounds)
    return bounds


def _keep_to(interim: list[tuple[date, Decimal]], bounds: list[_Bound]) -> None:
    """A reading at a change of plan divides the usage, so no estimate may contradict it."""
    for day, volume in interim:
        for bound in bounds:
            if bound.mark.reading is None and bound.mark.on <= day:
                bound.volume = min(bound.volume, volume)
            if bound.mark.reading is None and bound.mark.on >= day:
                bound.volume = max(bound.volume, volume)


def _share_out(bounds: list[_Bound], step: Decimal) -> None:
    """Estimates ran past the meter: the periods they spoil share what was really used.

    With one estimate, the later period takes half, rounded up, and the estimated one the rest.
    """
    last = len(bounds) - 1
    sound = max(i for i in range(last) if bounds[i].volume <= bounds[last].volume)
    for index in range(last, sound + 1, -1):
        left = bounds[index].volume - bounds[sound].volume
        share = min(left, round_up(left, step, over=index - sound))
        bounds[index - 1].volume = bounds[index].volume - share
