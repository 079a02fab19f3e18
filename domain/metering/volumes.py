"""From the marks on one meter to the volume that had passed it at each."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ..days import DAY, days_from
from ..rounding import ZERO, cut, round_up
from .marks import Error, Kind, Mark
from .supply_point import Run

Resolution = Callable[[date], Decimal]


class Misread(NamedTuple):
    """A meter that ran fast or slow on `days` of `all_days` showed `shown`, for a true `usage`."""

    error: Error
    shown: Decimal
    days: int
    all_days: int
    usage: Decimal


@dataclass(slots=True)
class Bound:
    """The close of a period, with the volume used since the run's first mark."""

    mark: Mark
    volume: Decimal
    between: list[tuple[Mark, Decimal]]
    regular: Mark | None = None  # The regular reading on the day of a move-out or a stop.
    misread: Sequence[Misread] = ()


def advance(before: Decimal, after: Decimal) -> Decimal:
    """A stored lower reading is a rollover, so `before` fills every digit of the dial."""
    if after >= before:
        return after - before
    return after + 10 ** (before.adjusted() + 1) - before


def disagree(before: Decimal, after: Decimal) -> bool:
    """Two figures of one day that disagree a little are not a turn of the whole dial."""
    return ZERO < before - after < advance(before, after)


def used_over(marks: Sequence[Mark]) -> Decimal:
    """Between the first figure and the last, uncut."""
    read = (mark for mark in marks if mark.reading is not None)
    steps = ((before.dial or ZERO, mark.reading or ZERO) for before, mark in pairwise(read))
    return sum((advance(*step) for step in steps if not disagree(*step)), ZERO)


def bounds_of(
    run: Run,
    closing: Collection[Kind],
    usage_before: Decimal,
    resolution: Resolution,
    reopened: Collection[date] = (),
) -> list[Bound]:
    """One for the first mark, for each estimate, and for each reading of a `closing` kind.

    An added meter runs on through the moves and restarts that `reopened` its supply point.
    """
    first_day, marks = run
    assert marks[0].reading is not None
    dial, volume = cut(marks[0].reading, resolution(marks[0].on)), ZERO
    bounds, read = [Bound(marks[0], volume, [])], marks[0]
    between: list[tuple[Mark, Decimal]] = []
    interim: list[tuple[date, Decimal]] = []
    misread: tuple[Misread, ...] = ()
    for previous, mark in pairwise(marks):
        if mark.reading is None:
            if mark.on >= first_day:  # No access: repeat the previous period's usage.
                last = bounds[-1].volume
                usage = last - bounds[-2].volume if len(bounds) > 1 else usage_before
                if any(bounds[-1].mark.on <= day <= mark.on for day in reopened):
                    usage = ZERO
                bounds.append(Bound(mark, last + usage, between, None, misread))
                between, misread = [], ()
                _keep_to(interim, bounds)
            continue
        step = resolution(mark.on)
        shown = cut(mark.reading, step)
        if mark.on != previous.on or not disagree(cut(dial, step), shown):
            used = advance(cut(dial, step), shown)
            if mark.error and mark.error.found.since <= mark.on:
                since = min(first_day if read is marks[0] else read.on + DAY, mark.on)
                misread += (_put_right(mark.error, used, since, mark.on, step),)
                used = misread[-1].usage
            volume += used
        dial, read = shown if mark.new_reading is None else cut(mark.new_reading, step), mark
        if mark.kind not in closing or mark.on < first_day:
            between.append((mark, volume))
            interim += [(mark.on, volume)] if mark.kind == "interim" else []
            continue
        regular = None
        if len(bounds) > 1 and mark.on == bounds[-1].mark.on:
            # Moving out on a reading day closes that period, and opens no empty one.
            closed = bounds.pop()
            between, regular = closed.between + between, closed.mark
            misread = (*closed.misread, *misread)
        bounds.append(Bound(mark, volume, between, regular, misread))
        between, misread = [], ()
        if volume < bounds[-2].volume:
            _share_out(bounds, step)
        if interim:
            _keep_to(interim, bounds)
    return bounds


def _put_right(error: Error, shown: Decimal, first: date, last: date, step: Decimal) -> Misread:
    """× (100 ∓ A) ÷ 100, for the share of the days since the error began."""
    found = error.found
    days, all_days = days_from(max(first, found.since), last), days_from(first, last)
    change = -found.percent if found.runs == "fast" else found.percent
    usage = cut(shown * (100 * all_days + change * days), step, over=100 * all_days)
    return Misread(error, shown, days, all_days, usage)


def _keep_to(interim: list[tuple[date, Decimal]], bounds: list[Bound]) -> None:
    """A reading at a change of plan divides the usage, so no estimate may contradict it."""
    for day, volume in interim:
        for bound in bounds:
            if bound.mark.reading is None and bound.mark.on <= day:
                bound.volume = min(bound.volume, volume)
            if bound.mark.reading is None and bound.mark.on >= day:
                bound.volume = max(bound.volume, volume)


def _share_out(bounds: list[Bound], step: Decimal) -> None:
    """Estimates ran past the meter: the periods they spoil share what was really used.

    With one estimate, the later period takes half, rounded up, and the estimated one the rest.
    """
    last = len(bounds) - 1
    sound = max(i for i in range(last) if bounds[i].volume <= bounds[last].volume)
    for index in range(last, sound + 1, -1):
        left = bounds[index].volume - bounds[sound].volume
        share = min(left, round_up(left, step, over=index - sound))
        bounds[index - 1].volume = bounds[index].volume - share
