"""Call notes. What was said is personal data, so the log holds only that there was a call."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from ...words import say
from ..events import Logged, standing
from ..refusal import invalid_input, invalid_state, not_found
from .events import CustomerErased, CustomerEvent

Channel = Literal["telephone", "visit", "letter", "email"]


class NoteEvent(CustomerEvent):
    reversible = True
    company: str


class CallNoted(NoteEvent):
    topic = "customer.call_noted"
    channel: Channel
    follow_up_on: date | None = None


class FollowedUp(NoteEvent):
    """`call` is the position of the note."""

    topic = "customer.followed_up"
    call: int


@dataclass
class Call:
    position: int
    noted: CallNoted
    followed_up_on: date | None = None

    @property
    def is_open(self) -> bool:
        return self.noted.follow_up_on is not None and self.followed_up_on is None


def calls(history: Sequence[Logged], as_of: date = date.max) -> list[Call]:
    """In the order of entry. An erasure ends those before it, with their follow-ups."""
    found: dict[int, Call] = {}
    for entry in standing(history):
        event = entry.event
        if type(event) is CustomerErased:
            found.clear()
        elif type(event) is CallNoted and event.on <= as_of:
            found[entry.position] = Call(entry.position, event)
        elif type(event) is FollowedUp and event.on <= as_of and event.call in found:
            found[event.call].followed_up_on = event.on
    return list(found.values())


def follow_up(known: Sequence[Call], customer: str, position: int | None, on: date) -> FollowedUp:
    """With no `position`, the only one that is open."""
    call = _numbered(known, customer, position) if position else _only_open(known, customer)
    if call.followed_up_on:
        raise invalid_state(say("note.followed_up", event=call.position, on=call.followed_up_on))
    if not call.is_open:
        raise invalid_state(say("note.no_follow_up", event=call.position))
    if on < call.noted.on:
        raise invalid_input("on", say("note.before_the_call", on=call.noted.on))
    return FollowedUp(on=on, customer=customer, company=call.noted.company, call=call.position)


def _numbered(known: Sequence[Call], customer: str, position: int) -> Call:
    for call in known:
        if call.position == position:
            return call
    raise not_found(say("note.unknown", customer=customer, event=position), field="call")


def _only_open(known: Sequence[Call], customer: str) -> Call:
    waiting = [call for call in known if call.is_open]
    if not waiting:
        raise invalid_state(say("note.none_open", customer=customer))
    if len(waiting) > 1:
        events = ", ".join(str(call.position) for call in waiting)
        raise invalid_input("call", say("note.which", events=events))
    return waiting[0]
