"""The contract aggregate: what has been recorded. Its dates are worked out in timeline.py."""

from dataclasses import dataclass, field
from datetime import date
from typing import TypeVar

from ..days import Month
from ..events import Event
from . import events as ev

E = TypeVar("E", bound=ev.ContractEvent)


@dataclass(slots=True)
class Contract:
    application: ev.Applied
    approval: ev.Approved | None = None
    closure: ev.Rejected | ev.Withdrawn | None = None
    renewals: list[Month] = field(default_factory=list[Month])  # Those recorded and not voided.
    log: list[tuple[int, ev.ContractEvent]] = field(
        default_factory=list[tuple[int, ev.ContractEvent]]
    )

    @property
    def id(self) -> str:
        return self.application.contract

    def evolve(self, event: Event, position: int) -> None:
        match event:
            case ev.Renewed():
                self.renewals.append(event.term_month)
                return
            case ev.RenewalVoided():
                self.renewals = [month for month in self.renewals if month != event.term_month]
                return
            case ev.Approved():
                self.approval = event
            case ev.Rejected() | ev.Withdrawn():
                self.closure = event
            case _:
                pass
        if isinstance(event, ev.ContractEvent):
            self.log.append((position, event))
            self.log.sort(key=lambda entry: (entry[1].on, entry[0]))

    def events(self, kind: type[E]) -> list[E]:
        """In the order of the days they took effect."""
        return [event for _, event in self.log if isinstance(event, kind)]

    def position_of(self, event: ev.ContractEvent) -> int:
        return next(position for position, held in self.log if held is event)

    def customer_on(self, day: date) -> str:
        successors = [event.customer for event in self.events(ev.Succeeded) if event.on <= day]
        return successors[-1] if successors else self.application.customer

    def facts(self, day: date = date.max) -> dict[str, bool | str]:
        """The customer's answers as last stated by `day`."""
        facts = dict(self.application.facts)
        for _, event in self.log:
            if isinstance(event, ev.TypeChanged | ev.CapacityChanged) and event.on <= day:
                facts |= event.facts
            elif isinstance(event, ev.MetersMerged):
                facts[event.satisfies] = True
        return facts

    def installation(self, day: date = date.max) -> ev.Inspected | ev.Lapse | None:
        """The last word on the equipment by `day`.

        A visit that found nobody says nothing, and only a confirmation undoes "missing".
        """
        last = None
        for _, event in self.log:
            if event.on > day:
                break
            match event:
                case ev.Inspected(result="no_access"):
                    pass
                case ev.Inspected(result="entry_refused") if says_missing(last):
                    pass
                case ev.Inspected() | ev.Lapse():
                    last = event
                case _:
                    pass
        return last

    def awaiting_review(self) -> list[ev.ContractEvent]:
        """Facts for which the tariff has no clause, or leaves the decision to staff."""
        waiting: list[ev.ContractEvent] = []
        for _, event in sorted(self.log, key=lambda entry: entry[0]):
            match event:
                case ev.Reviewed():
                    waiting = []
                case ev.Inspected(result="confirmed"):
                    waiting = [w for w in waiting if w.on > event.on or not is_about_equipment(w)]
                case (
                    ev.Inspected(effect="review")
                    | ev.Lapse(effect="review")
                    | ev.Succeeded(needs_review=True)
                    | ev.Cancelled(needs_review=True)
                ):
                    waiting.append(event)
                case _:
                    pass
        return waiting


def says_missing(word: ev.Inspected | ev.Lapse | None) -> bool:
    return isinstance(word, ev.Lapse) or (word is not None and word.result == "not_installed")


def is_about_equipment(event: ev.ContractEvent) -> bool:
    return isinstance(event, ev.Inspected | ev.Lapse)
