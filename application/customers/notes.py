"""Call notes. Each text is kept outside the log, under the position of its event."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from ...domain.account.notes import Call, CallNoted, Channel, calls, follow_up
from ...domain.refusal import invalid_input, invalid_state
from ...domain.values import CompanyId, Day, Id, Model, Whole, Words
from ...words import say
from ..results import Result
from ..unit_of_work.command import Command
from ..unit_of_work.keys import customer_key
from ..unit_of_work.reader import Reader
from ..unit_of_work.records import personal
from ..unit_of_work.work import Work


class NoteCall(Command):
    """Note a call or a visit. The text stays out of the log, and goes on erasure."""

    command: Literal["note_call"] = "note_call"
    customer: Id
    on: Day
    text: Words
    channel: Channel = "telephone"
    follow_up_on: Annotated[Day, Field(description="It joins the work list that day.")] | None = (
        None
    )
    company: CompanyId | None = None

    def perform(self, work: Work) -> Result:
        company = self._company(work)
        work.require_past("on", self.on)
        if not work.details("customer", self.customer):
            raise invalid_state(say("note.erased", customer=self.customer))
        if self.follow_up_on and self.follow_up_on < self.on:
            raise invalid_input("follow_up_on", say("note.before_the_call", on=self.on))
        given = self.model_dump(include={"on", "customer", "channel", "follow_up_on"})
        work.record(CallNoted(company=company, **given))
        work.set_details("note", self.customer, {"text": self.text})
        return Result()

    def _company(self, work: Work) -> str:
        """Only its staff will see the note, so it must be one that can see the customer."""
        companies = work.customer(self.customer).companies() or work.visible_companies()
        if self.company:
            work.require_company(self.company)
        chosen = [name for name in companies if self.company in (None, name)]
        if len(chosen) != 1:
            why = say("note.which_company", customer=self.customer, known=", ".join(companies))
            raise invalid_input("company", why)
        return chosen[0]


class CompleteFollowUp(Command):
    """Record that a call has been followed up."""

    command: Literal["complete_follow_up"] = "complete_follow_up"
    customer: Id
    on: Day
    call: (
        Annotated[Whole, Field(ge=1, description="The note's event, if several are open.")] | None
    ) = None

    def perform(self, work: Work) -> Result:
        known = _calls(work, self.customer, date.max)
        work.require_past("on", self.on)
        event = follow_up(known, self.customer, self.call, self.on)
        if any(one.position == event.call for one in work.pending(customer_key(self.customer))):
            work.is_movable = False
        work.record(event)
        return Result()


class CallNote(Model):
    """`event` is its position in the log, and `actor` is who took it."""

    event: int
    company: str
    on: date
    channel: Channel
    actor: str
    text: str
    follow_up_on: date | None
    followed_up_on: date | None


def _calls(reader: Reader, customer: str, as_of: date) -> list[Call]:
    history = reader.customer(customer).history
    return [call for call in calls(history, as_of) if reader.may_see(call.noted.company)]


def notes_of(reader: Reader, customer: str, as_of: date) -> list[CallNote]:
    """The latest first. An erased one is absent, however early the reader stops."""
    if not (found := _calls(reader, customer, as_of)):
        return []
    texts = {one.position: one.details for one in personal.versions(reader.tx, "note", [customer])}
    entries = {one.position: one for one in reader.history(customer_key(customer))}
    return [
        CallNote(
            event=call.position,
            actor=entries[call.position].stamp.actor,
            text=texts[call.position]["text"],
            followed_up_on=call.followed_up_on,
            **call.noted.model_dump(exclude={"customer"}),
        )
        for call in sorted(found, key=lambda call: call.noted.on)[::-1]
        if call.position in texts
    ]
