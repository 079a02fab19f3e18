"""Whether booked work can be done, given the facts and the work that is booked before it."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from typing import Literal, NamedTuple

from ...words import Message, say
from ..account.arrangements import Standing
from ..contracting.leaving import inspect
from ..days import month_of
from ..metering.marks import Kind
from ..refusal import Refusal, invalid_input, invalid_state
from ..site import Site
from ..supplying.stops import obstacles_to_stopping
from ..values import Said
from .bookings import FACTS, Booking, find_open, open_bookings, turns, work_named
from .events import WorkBooked, WorkKind

Status = Literal["vacant", "supplied", "stopped"]
# What each kind of work needs to find, and what it leaves.
_TURNS: dict[WorkKind, tuple[tuple[Status, ...], Status]] = {
    "move_in": (("vacant",), "supplied"),
    "move_out": (("supplied", "stopped"), "vacant"),
    "stop": (("supplied",), "stopped"),
    "restart": (("stopped",), "supplied"),
}
_AFTER: dict[Kind, Status] = {"end": "vacant", "stop": "stopped"}


class _State(NamedTuple):
    """`event` is the fact, or the booking, that brings it about."""

    status: Status
    customer: str | None = None
    since: date = date.min
    event: int | None = None
    is_booked: bool = False

    def allows(self, booking: Booking) -> bool:
        turn = _TURNS.get(booking.kind)
        return turn is None or (self.status in turn[0] and self.since <= booking.day)

    def after(self, booking: Booking) -> "_State":
        if booking.kind not in _TURNS or not self.allows(booking):
            return self
        status = _TURNS[booking.kind][1]
        customer = None if status == "vacant" else self.customer or booking.made.customer
        return _State(status, customer, booking.day, booking.position, is_booked=True)

    def cause(self) -> Message:
        if self.event is None:
            return say("booking.never_supplied")
        status, since, event = say(f"booking.status.{self.status}"), self.since, self.event
        return say(
            "booking.will_be" if self.is_booked else "booking.has_been",
            status=status,
            since=since,
            event=event,
        )


def _recorded_state(site: Site) -> _State:
    if not (marks := turns(site)):
        return _State("vacant")
    last, supply = marks[-1], site.point.supply_on(date.max)
    customer = supply.customer_on(date.max) if supply else None
    return _State(_AFTER.get(last.kind, "supplied"), customer, last.on, last.sources[0])


def _course(site: Site) -> Iterator[tuple[Booking, _State]]:
    """Each open booking with what it will find. Those of one day go in an order that works."""
    state, order = _recorded_state(site), list(FACTS)
    booked = sorted(open_bookings(site), key=lambda one: (one.day, order.index(one.kind)))
    for _, of_a_day in groupby(booked, lambda one: one.day):
        waiting = list(of_a_day)
        while waiting:
            booking = next(filter(state.allows, waiting), waiting[0])
            waiting.remove(booking)
            yield booking, state
            state = state.after(booking)


def conflicts(site: Site) -> dict[int, Said]:
    """By its position, why an open booking cannot be carried out."""
    found: dict[int, Said] = {}
    for booking, state in _course(site):
        cause = _obstacle(site, booking) if state.allows(booking) else state.cause()
        if cause:
            work, day = work_named(booking.kind), booking.day
            found[booking.position] = Said.of(
                say("booking.impossible", work=work, day=day, cause=cause)
            )
    return found


def _obstacle(site: Site, booking: Booking) -> Message | Said | None:
    made, day = booking.made, booking.day
    if made.meter:
        meter = site.point.added.get(made.meter)
        if not (meter and meter.is_in_place(day)):
            return say("booking.no_meter", meter=made.meter)
    if made.contract:
        if made.contract not in site.contracts:
            return say("booking.no_contract", contract=made.contract, point=site.point.id)
        try:
            inspect(site, site.contracts[made.contract], day, "no_access")
        except Refusal as refused:
            return refused.findings[0].cause
    return None


def new_conflicts(before: Site, after: Site) -> list[Said]:
    known = conflicts(before)
    return [why for position, why in conflicts(after).items() if position not in known]


def require_possible(before: Site, after: Site, booking: Booking) -> None:
    """Neither it, nor any other that was possible, may be impossible now."""
    for why in filter(
        None, [conflicts(after).get(booking.position), *new_conflicts(before, after)]
    ):
        raise invalid_state(why)


def require_unbooked(site: Site, kind: WorkKind, meter: str | None) -> None:
    if held := find_open(site, kind, meter):
        why = say("booking.exists", work=work_named(kind), day=held.day, event=held.position)
        raise invalid_state(why)


def customer_of(site: Site, draft: WorkBooked) -> str | None:
    """Whose work it will be. The draft's own customer counts only where nobody is supplied."""
    if draft.kind == "move_in":
        return draft.customer
    if draft.contract in site.contracts:
        expected = site.contracts[draft.contract].customer_on(draft.day)
    else:
        course = _course(site.after(draft))
        expected = next(state.customer for one, state in course if one.made is draft)
    if expected and draft.customer not in (None, expected):
        why = say("booking.other_customer", day=draft.day, customer=expected)
        raise invalid_input("customer", why)
    return expected or draft.customer


def cautions(site: Site, booking: Booking, standing: Standing | None) -> list[Said]:
    """What may yet be put right before the day. `standing` is the holder's."""
    made, day = booking.made, booking.day
    if made.reason == "non_payment" and standing:
        found = obstacles_to_stopping(site, standing, day)
        return [Said.of(say("booking.stop_not_ready", cause=one.cause)) for one in found]
    meter = site.point.added.get(made.meter or "", site.point.meter)
    expires = meter.plate().meter_expires
    if made.kind == "exchange" and expires and expires < month_of(day):
        return [Said.of(say("booking.expires_first", month=expires, day=day))]
    return []
