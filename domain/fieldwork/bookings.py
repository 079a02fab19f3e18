"""A site's bookings. That one is done is derived from the facts, and is never stored."""

from dataclasses import dataclass
from datetime import date
from typing import get_args

from ...words import Message, say
from ..contract.events import Inspected
from ..events import Event, standing
from ..metering import events as meter
from ..metering.marks import CLOSES, OPENS, Mark
from ..refusal import not_found
from ..site import Site
from .events import BookingCalledOff, BookingEvent, BookingMoved, PartOfDay, WorkBooked, WorkKind

# The fact that each kind of work leads to, in the order that one day's are taken in.
FACTS: dict[WorkKind, type[Event]] = {
    "exchange": meter.MeterExchanged,
    "check": Inspected,
    "stop": meter.SupplyStopped,
    "restart": meter.SupplyResumed,
    "move_out": meter.SupplyEnded,
    "move_in": meter.SupplyStarted,
}


@dataclass(slots=True)
class Booking:
    """`events` are the positions of its making, and of each change since."""

    made: WorkBooked
    day: date
    slot: str
    events: list[int]
    is_called_off: bool = False
    done_by: int | None = None

    @property
    def position(self) -> int:
        return self.events[0]

    @property
    def kind(self) -> WorkKind:
        return self.made.kind

    @property
    def is_open(self) -> bool:
        return not self.is_called_off and self.done_by is None

    def is_met_by(self, fact: Event) -> bool:
        if type(fact) is not FACTS[self.kind]:
            return False
        match fact:
            case meter.SupplyStarted():
                return fact.customer == self.made.customer
            case meter.MeterExchanged():
                return fact.meter == self.made.meter
            case Inspected():
                return fact.contract == self.made.contract
            case _:
                return True


def bookings(site: Site) -> list[Booking]:
    """In the order that they were made. Changes to one that was reversed count for nothing."""
    if not any(type(entry.event) is WorkBooked for entry in site.history):
        return []
    found: dict[int, Booking] = {}
    for entry in standing(site.history):
        event, position = entry.event, entry.position
        if type(event) is WorkBooked:
            found[position] = Booking(event, event.day, event.slot, [position])
        elif type(event) is BookingMoved and (booking := found.get(event.booking)):
            booking.day, booking.slot = event.day, event.slot
            booking.events.append(position)
        elif type(event) is BookingCalledOff and (booking := found.get(event.booking)):
            booking.is_called_off = True
        elif type(event) in FACTS.values():
            for one in found.values():
                if one.is_open and one.is_met_by(event) and not _was_past(site, one, event):
                    one.done_by = position
                    break
    return list(found.values())


def _was_past(site: Site, booking: Booking, fact: Event) -> bool:
    """A late entry of what was over before the booking was made, such as last year's stop."""
    if isinstance(fact, meter.MeterExchanged | Inspected):
        return fact.on < booking.made.on
    return any(fact.on < mark.on <= booking.made.on for mark in turns(site))


def turns(site: Site) -> list[Mark]:
    """Its moves, stops and restarts, oldest first."""
    return [mark for mark in site.point.marks() if mark.kind in (*OPENS, *CLOSES)]


def open_bookings(site: Site) -> list[Booking]:
    return [one for one in bookings(site) if one.is_open]


def find_open(site: Site, kind: WorkKind, meter_name: str | None) -> Booking | None:
    """There is one at most, unless a reversal has reopened an earlier one."""
    own = (one for one in open_bookings(site) if (one.kind, one.made.meter) == (kind, meter_name))
    return next(own, None)


def require_open(site: Site, kind: WorkKind, meter_name: str | None) -> Booking:
    if booking := find_open(site, kind, meter_name):
        return booking
    past = [one for one in bookings(site) if (one.kind, one.made.meter) == (kind, meter_name)]
    work, point = work_named(kind), site.point.id
    if past and (event := past[-1].done_by):
        raise not_found(say("booking.was_done", work=work, point=point, event=event), field="kind")
    raise not_found(say("booking.none", work=work, point=point), field="kind")


def work_named(kind: WorkKind) -> Message:
    return say(f"booking.kind.{kind}")


def slot_named(slot: str) -> Message:
    if slot in get_args(PartOfDay):
        return say(f"booking.slot.{slot}")
    return say("booking.hours", hours=slot)


def described(event: BookingEvent) -> Message:
    work, slot = work_named(event.kind), slot_named(event.slot)
    return say("booking.described", work=work, day=event.day, slot=slot)
