"""What no history of a supply point may hold. A late fact must fit between those around it."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import combinations, pairwise

from ...words import Message, say
from ..refusal import Refusal, invalid_input, invalid_state, refusal
from . import events as ev
from .marks import CLOSES, OPENS, Kind, Mark
from .meter import Meter, shown_by
from .supply_point import SupplyPoint
from .volumes import disagree


def faults(point: SupplyPoint) -> Iterator[Refusal]:
    for meter in point.meters():
        marks = meter.marks()
        yield from _life_faults(meter, marks) if meter.name else _supply_faults(marks)
        yield from _month_faults(marks)
        yield from _dial_faults(meter, marks)
        yield from _error_faults(meter, marks)
    for position, transfer in point.transfers:
        if transfer.reason and point.supply_on(transfer.on) is None:
            yield invalid_state(say("supply.transfer_unsupplied", on=transfer.on, event=position))


def _supply_faults(marks: list[Mark]) -> Iterator[Refusal]:
    started = last = None  # The last move-in, and the last move, stop or restart.
    for mark in marks:
        if mark.kind in (*OPENS, *CLOSES):
            if why := _out_of_turn(mark, last, started):
                yield invalid_state(why)
            started, last = mark if mark.kind in ("start", "carried") else started, mark


def _out_of_turn(mark: Mark, last: Mark | None, started: Mark | None) -> Message | None:
    on, kind = mark.on, mark.kind
    if kind in ("start", "carried"):
        if started and last and last.kind != "end":
            return say("supply.overlaps", on=on, started_on=started.on, event=started.sources[0])
        return None
    if last is None:
        return say("supply.not_started" if kind == "end" else "supply.none_to_interrupt", on=on)
    since, event = last.on, last.sources[0]
    if last.kind == "end":
        if kind == "end":
            return say("supply.ends_twice", first=since, second=on)
        return say("supply.had_ended", on=on, since=since, event=event)
    if kind == "resume" and last.kind != "stop":
        return say("supply.not_stopped", on=on, since=since, event=event)
    if kind == "stop" == last.kind:
        return say("supply.already_stopped", on=on, since=since, event=event)
    if last.kind == "carried" and since == on:
        return say("supply.ends_on_carry_over", on=on)
    return None


def _life_faults(meter: Meter, marks: list[Mark]) -> Iterator[Refusal]:
    """Nothing happens to an added meter before it is added, or after it is removed."""
    for before, mark in pairwise(marks):
        if mark.kind == "start" or before.kind == "end":
            edge, other = (mark, before) if mark.kind == "start" else (before, mark)
            yield invalid_state(
                say(
                    "meter.added_later" if edge.kind == "start" else "meter.removed_earlier",
                    meter=meter.name,
                    on=other.on,
                    day=edge.on,
                    event=edge.sources[0],
                )
            )


def _error_faults(meter: Meter, marks: list[Mark]) -> Iterator[Refusal]:
    for earlier, later in combinations(meter.errors, 2):
        if shown_by(marks, earlier.found.on) == shown_by(marks, later.found.on):
            on, event = earlier.found.on, earlier.position
            yield invalid_state(say("meter.error_known", on=on, event=event))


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


def _dial_faults(meter: Meter, marks: list[Mark]) -> Iterator[Refusal]:
    digits = meter.fitted.meter_digits
    changes = sorted((one for _, one in meter.restated if one.meter_digits), key=lambda c: c.on)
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
