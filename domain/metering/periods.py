"""From the marks on a supply point's meters to billing periods (料金算定期間) and their usage."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

from ..days import DAY, Month, days_from
from ..rounding import ZERO
from ..tariff.rulebook import Rulebook
from .added import AddedMeter, Share
from .events import ReadingRecorded
from .marks import CLOSES, Kind, Mark
from .schedule import Schedule
from .supply_point import Stop, Supply
from .volumes import Bound, Misread, bounds_of

RECENT_PERIODS = 12
_END_A_PERIOD: tuple[Kind, ...] = ("regular", *CLOSES)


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
    is_edge: bool  # The first or last period of a supply, or one beside a stop.
    company_delay: bool
    earlier: tuple[Decimal, ...]  # Usage of up to twelve periods before it, oldest first.
    month: Month  # Of use: that of the regular reading that closes it, or would have.
    misread: Sequence[Misread] = ()
    shares: Sequence[Share] = ()  # Of the added meters. `usage` includes them.
    unread: Sequence[str] = ()  # Added meters that it waits for.
    waits_until: date | None = None  # For a stop to be too long to ignore.
    transfer: tuple[int, date] | None = None  # The change of name within it, and its day.

    @property
    def billable_on(self) -> date:
        return date.max if self.unread else self.waits_until or self.end


def periods(supply: Supply, schedule: Schedule, book: Rulebook) -> list[Period]:
    point = schedule.point
    usages, resolution = list(supply.usage_before), book.resolution(point.company)
    added = [AddedMeter(meter, schedule, resolution) for meter in point.added.values()]
    short = [stop for stop in supply.stops if is_ignored(book, point.company, stop)]
    found: list[Period] = []
    for run in supply.runs(short):
        carries_on = usages and run.marks[0].kind == "carried"
        bounds = bounds_of(run, _END_A_PERIOD, usages[-1] if carries_on else ZERO, resolution)
        start = run.first_day
        for before, bound in pairwise(bounds):
            opening, closing = before.mark, bound.mark
            period = Period(
                supply.customer_on(closing.on),
                supply.first_day,
                start,
                closing.on,
                bound.volume - before.volume,
                opening,
                closing,
                tuple([(mark, volume - before.volume) for mark, volume in bound.between]),
                opening.kind in ("start", "resume") or closing.kind in CLOSES,
                _company_delayed(book, schedule, start, opening, bound),
                tuple(usages[-RECENT_PERIODS:]),
                closing.month or schedule.first_from(closing.on),
                bound.misread,
            )
            if added:
                _add_meters(period, [meter for meter in added if meter.is_in(start, closing.on)])
            for position, transfer in point.transfers:
                if start <= transfer.on <= closing.on:
                    period.transfer = position, transfer.on
            found.append(period)
            usages.append(period.usage)
            start = closing.on + DAY
    if found and supply.stops and not (stop := supply.stops[-1]).is_over:
        last = last_day_to_ignore(book, point.company, stop.mark.on)
        found[-1].waits_until = last + DAY if last and found[-1].closing is stop.mark else None
    return found


def last_day_to_ignore(book: Rulebook, company: str, stopped_on: date) -> date | None:
    """A restart by then leaves so few working days between that the company bills through them."""
    settings, day = book.settings(company, stopped_on), stopped_on
    if not settings.ignore_short_stops:
        return None
    for _ in range(settings.short_stop_days + 1):
        day = book.deadline(company, day, 1)
    return day


def is_ignored(book: Rulebook, company: str, stop: Stop) -> bool:
    last = last_day_to_ignore(book, company, stop.mark.on)
    return bool(last and stop.resumed_on and stop.resumed_on <= last)


def _add_meters(period: Period, meters: Sequence[AddedMeter]) -> None:
    """A reading at a change of plan divides the usage only if every meter was read for it."""

    def shares(closing: Mark) -> list[Share | None]:
        return [meter.share(period.opening, period.start, closing) for meter in meters]

    whole = shares(period.closing)
    period.shares = [share for share in whole if share]
    period.unread = [meter.name for meter, share in zip(meters, whole, strict=True) if not share]
    period.usage += sum(share.usage for share in period.shares)
    between: list[tuple[Mark, Decimal]] = []
    for mark, used in period.between:
        if mark.kind != "interim":
            between.append((mark, used))
        elif all(so_far := shares(mark)):
            between.append((mark, used + sum(share.usage for share in so_far if share)))
    period.between = tuple(between)


def _company_delayed(
    book: Rulebook, schedule: Schedule, start: date, opening: Mark, bound: Bound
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
