"""What may be recorded at a supply point. Late facts must fit between those around them."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Literal

from ...words import say
from ..days import Month, add_months, month_of
from ..refusal import Refusal, invalid_input, invalid_state, not_found, refusal
from . import events as ev
from .periods import disagree
from .schedule import Schedule
from .supply_point import Kind, Mark, SupplyPoint

Dial = Literal["reading", "old_meter", "new_meter"]


def record_reading(
    schedule: Schedule, on: date, reading: Decimal, month: Month | None, company_delay: bool
) -> list[ev.MeterEvent]:
    """Recording the same reading again changes nothing.

    One from a vacant point is kept: it bills nobody, unless a move-in is entered before it.
    """
    month = month_of_reading(schedule, on, month)
    held = schedule.point.regular.get(month)
    if held and (held.on, held.reading) == (on, reading):
        return []
    if held and held.kind != "estimate":
        raise _already_read(month, held)
    _require_billed_here(schedule.point, on)
    return [ev.ReadingRecorded(on=on, month=month, reading=reading, company_delay=company_delay)]


def estimate_reading(schedule: Schedule, on: date, month: Month | None) -> list[ev.MeterEvent]:
    """It gives way to a regular reading of the same day, and then changes nothing."""
    month = month_of_reading(schedule, on, month)
    if held := schedule.point.regular.get(month):
        if held.on == on and held.kind == "regular":
            return []
        raise _already_read(month, held)
    require_supply(schedule.point, on)
    return [ev.ReadingEstimated(on=on, month=month)]


def read_at_cancellation(point: SupplyPoint, on: date, reading: Decimal) -> list[ev.MeterEvent]:
    require_supply(point, on)
    for mark in point.irregular:
        if mark.kind == "interim" and mark.on == on:
            if mark.reading == reading:
                return []
            raise invalid_state(
                say("meter.cancellation_read", on=on, reading=mark.reading, event=mark.sources[0])
            )
    return [ev.InterimReadingRecorded(on=on, reading=reading)]


def require_no_history(point: SupplyPoint, carried_on: date) -> None:
    """Later readings may have come first, while the point seemed vacant."""
    if any(mark.kind != "regular" or mark.on <= carried_on for mark in point.marks()):
        raise invalid_state(say("meter.has_history", point=point.id))


def correct_reading(
    point: SupplyPoint, on: date, reading: Decimal, of: Dial, taken_on: date | None, reason: str
) -> ev.MeterEvent:
    marks = [m for m in point.marks() if m.on == on and (m.kind == "exchange") != (of == "reading")]
    if not marks:
        why = say(
            "meter.no_reading" if of == "reading" else "meter.no_exchange", point=point.id, on=on
        )
        raise not_found(why, field="on")
    last = marks[-1]
    if last.month and last.kind == "estimate":
        return ev.ReadingRecorded(on=taken_on or on, month=last.month, reading=reading)
    if last.month and taken_on:
        _require_near(last.month, taken_on)
    # A move-out on a reading day is one look at the meter, recorded twice.
    same = [m for m in marks if m is last or (m.kind != "start" and m.reading == last.reading)]
    if taken_on and last.kind == "end":
        same = [last]
    return ev.ReadingCorrected(
        on=taken_on or on,
        corrects=tuple(mark.sources[0] for mark in same),
        reading=reading,
        of_new_meter=of == "new_meter",
        reason=reason,
    )


def require_supply(point: SupplyPoint, on: date) -> None:
    if point.supply_on(on) is None:
        raise invalid_state(say("supply.vacant", point=point.id, on=on))
    _require_billed_here(point, on)


def _require_billed_here(point: SupplyPoint, on: date) -> None:
    supplies = point.supplies()
    if supplies and (first := supplies[0].marks[0]).kind == "carried" and on < first.on:
        raise invalid_state(say("supply.before_carry_over", point=point.id, on=first.on))


def faults(point: SupplyPoint) -> Iterator[Refusal]:
    marks = point.marks()
    yield from _supply_faults(marks)
    yield from _month_faults(marks)
    yield from _dial_faults(point, marks)


def _supply_faults(marks: list[Mark]) -> Iterator[Refusal]:
    last: Mark | None = None
    for mark in marks:
        if mark.kind not in ("start", "carried", "end"):
            continue
        is_open = last is not None and last.kind != "end"
        if mark.kind != "end" and last and is_open:
            yield invalid_state(
                say("supply.overlaps", on=mark.on, started_on=last.on, event=last.sources[0])
            )
        if mark.kind != "end" and last and last.on == mark.on:
            yield invalid_state(say("supply.starts_on_last_day", on=mark.on, event=last.sources[0]))
        if mark.kind == "end" and last is None:
            yield invalid_state(say("supply.not_started", on=mark.on))
        if mark.kind == "end" and last and not is_open:
            yield invalid_state(say("supply.ends_twice", first=last.on, second=mark.on))
        if last and mark.kind == "end" and last.kind == "carried" and last.on == mark.on:
            yield invalid_state(say("supply.ends_on_carry_over", on=mark.on))
        last = mark


def _month_faults(marks: list[Mark]) -> Iterator[Refusal]:
    before: Mark | None = None
    for mark in marks:
        if mark.month is None:
            continue
        if before and before.month and (before.on == mark.on or before.month > mark.month):
            yield invalid_state(
                say(
                    "meter.out_of_order",
                    month=before.month,
                    on=before.on,
                    next_month=mark.month,
                    next_on=mark.on,
                )
            )
        before = mark


def _dial_faults(point: SupplyPoint, marks: list[Mark]) -> Iterator[Refusal]:
    digits = point.registration.meter_digits
    changes = [change for change in point.amendments if change.meter_digits]
    before: tuple[date, Decimal] | None = None
    last: Kind | None = None
    for mark in marks:
        while changes and changes[0].on <= mark.on:
            digits = changes.pop(0).meter_digits
        if mark.reading is None:
            continue
        yield from _overflow(mark.reading, digits)
        at_exchange = "exchange" in (last, mark.kind)
        if (
            before
            and mark.reading < before[1]
            and not _rolls(before[1], mark.reading, digits)
            and not (before[0] == mark.on and at_exchange and disagree(before[1], mark.reading))
        ):
            why = say(
                "meter.decreased" if digits else "meter.decreased_or_rolled",
                reading=mark.reading,
                on=mark.on,
                earlier=before[1],
                earlier_on=before[0],
            )
            yield refusal("reading_decreased", why, field="reading")
        before, last = (mark.on, mark.reading), mark.kind
        if isinstance(mark.event, ev.MeterExchanged) and mark.new_reading is not None:
            digits = mark.event.meter_digits or digits
            yield from _overflow(mark.new_reading, digits)
            before = mark.on, mark.new_reading


def _rolls(before: Decimal, after: Decimal, digits: int | None) -> bool:
    """Only from the top tenth of the dial to the bottom tenth."""
    return digits is not None and before * 10 >= 9 * 10**digits and after * 10 < 10**digits


def _overflow(reading: Decimal, digits: int | None) -> Iterator[Refusal]:
    if digits and reading >= 10**digits:
        yield invalid_input("reading", say("meter.does_not_fit", reading=reading, digits=digits))


def month_of_reading(schedule: Schedule, on: date, month: Month | None) -> Month:
    if month:
        _require_near(month, on)
    return month or schedule.month_for(on)


def _require_near(month: Month, on: date) -> None:
    if not add_months(month, -1) <= month_of(on) <= add_months(month, 1):
        raise invalid_input("month", say("meter.wrong_month", on=on, month=month))


def _already_read(month: Month, held: Mark) -> Refusal:
    return invalid_state(say("meter.already_read", month=month, on=held.on, event=held.sources[0]))
