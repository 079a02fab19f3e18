"""Events and contracts in the shapes that `eventsourcing` expects, and its mapper for them."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any
from uuid import UUID

from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import (
    JSONTranscoder,
    Mapper,
    MapperDeserialisationError,
    Notification,
    ProgrammingError,
    StoredEvent,
)

from ...application.unit_of_work.store import Signature, Stamp
from ...domain.contract import contract
from ...domain.contract.events import Applied, ContractEvent
from ...domain.events import Event, standing
from ...domain.refusal import unreadable_history
from ...domain.site import Entry
from ...words import say
from . import codec


@dataclass(frozen=True)
class DomainEvent:
    """One of our events, in its stream. The event's own fields read as this object's."""

    originator_id: UUID
    originator_version: int
    stamp: Stamp
    event: Event
    source: StoredEvent | None = field(default=None, compare=False, repr=False)

    @property
    def timestamp(self) -> datetime:
        return self.stamp.at

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # Copying and pickling ask before there is an event.
            raise AttributeError(name)
        return getattr(self.event, name)

    def mutate(self, aggregate: "Contract | None") -> "Contract | None":
        """Gives None in any stream but a contract's, so the repository finds nothing there."""
        if aggregate is None and not isinstance(self.event, ContractEvent):
            return None
        if not isinstance(self.source, Notification):
            raise ProgrammingError(say("following.no_position"))
        before = aggregate.history if aggregate else ()
        history = (*before, Entry(self.source.id, self.event))
        if len(history) != self.originator_version or not isinstance(history[0].event, Applied):
            raise unreadable_history(say("history.missing_before", event=self.source.id))
        created_on = aggregate.created_on if aggregate else self.timestamp
        return Contract(self.originator_id, len(history), created_on, self.timestamp, history)


@dataclass(frozen=True)
class Contract:
    """A contract at one version. What `recorded` has reads as this object's, but for its id."""

    id: UUID
    version: int
    created_on: datetime
    modified_on: datetime
    history: tuple[Entry, ...]

    @property
    def name(self) -> str:
        return self.recorded.id

    @cached_property
    def recorded(self) -> contract.Contract:
        """Folded afresh for each version, because a reversal takes back an earlier event."""
        application = self.history[0].event
        assert isinstance(application, Applied)
        folded = contract.Contract(application)
        for position, event in standing(self.history):
            folded.evolve(event, position)
        return folded

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.recorded, name)


class LogMapper(Mapper[UUID]):
    """Works through the codec, so a topic is looked up in our registry and never imported."""

    def to_stored_event(self, domain_event: DomainEventProtocol[UUID]) -> StoredEvent:
        if not isinstance(domain_event, DomainEvent):
            raise ProgrammingError(say("following.read_only"))
        stamp, source = domain_event.stamp, domain_event.source
        if source and self.to_domain_event(source) == domain_event:
            # An older shape would be encoded differently today, and seals cover the bytes.
            topic, state = source.topic, source.state
        else:
            by = Signature(stamp.actor, stamp.command, stamp.id, stamp.note)
            topic = domain_event.event.topic
            state = codec.opening(stamp.at) + codec.body_of(domain_event.event, by)
        return StoredEvent(
            domain_event.originator_id, domain_event.originator_version, topic, state
        )

    def to_domain_event(self, stored_event: StoredEvent) -> DomainEvent:
        stream, version = stored_event.originator_id, stored_event.originator_version
        topic, state = stored_event.topic, stored_event.state
        try:
            stamp, event = codec.stamp_of(state), codec.event_of(topic, state)
        except (KeyError, ValueError, TypeError) as error:
            why = say("following.unreadable", topic=topic, stream=stream, version=version)
            raise MapperDeserialisationError(why) from error
        stream = UUID(stream) if isinstance(stream, str) else stream
        return DomainEvent(stream, version, stamp, event, stored_event)


MAPPER = LogMapper(JSONTranscoder())  # The base class wants a transcoder, which goes unused.
