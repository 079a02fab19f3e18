"""The log as projections read it: stream ids, stored rows, and the one codec.

A stream id is 16 bytes: its kind, a hash of its subject, and a suffix. The streams of one site
share their first ten bytes, so one range of the log's index holds a site's whole history.
"""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import partial
from hashlib import sha256
from operator import itemgetter
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict
from pydantic_core import from_json, to_json

from ..domain import events as common
from ..domain import office
from ..domain.account import events as account
from ..domain.billing import events as billing
from ..domain.contract import events as contract
from ..domain.debit import events as debit
from ..domain.events import Event
from ..domain.metering import events as metering
from ..domain.refusal import unreadable_history as unreadable_history
from ..domain.tariff import events as tariff

KEY_SIZE = 10
RULEBOOK, SITE, CUSTOMER, OFFICE = b"\x00", b"\x01", b"\x02", b"\x03"
MAIN, BILLS, LAST = bytes(6), bytes(5) + b"\x01", b"\xff" * 6
RULEBOOK_KEY = bytes(KEY_SIZE)


def _key(kind: bytes, subject: str) -> bytes:
    return kind + sha256(subject.encode()).digest()[: KEY_SIZE - 1]


def site_key(supply_point: str) -> bytes:
    return _key(SITE, supply_point)


def customer_key(customer: str) -> bytes:
    return _key(CUSTOMER, customer)


def office_key(book: str) -> bytes:
    """For a company's own records, such as its monthly closes."""
    return _key(OFFICE, book)


def stream_of(key: bytes, event: Event) -> bytes:
    if isinstance(event, billing.BillingEvent):
        return key + BILLS
    if isinstance(event, contract.ContractEvent):
        return key + b"\x01" + sha256(event.contract.encode()).digest()[:5]
    return key + MAIN


class Stamp(BaseModel):
    """Who recorded an event, and when. Instants never decrease along the log."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    at: datetime
    actor: str
    command: str | None = None
    id: str | None = None
    note: str | None = None


class Row(NamedTuple):
    """One row of the log, as stored."""

    position: int
    stream: bytes
    version: int
    topic: str
    state: bytes


# Builds a named tuple in half the time of calling its class.
make_tuple: Callable[..., Any] = vars(tuple)["__new__"]


def as_rows(found: Iterable[tuple[Any, ...]]) -> list[Row]:
    return list(map(partial(make_tuple, Row), found))


class Recorded(NamedTuple):
    position: int
    event: Event
    row: Row

    @property
    def stamp(self) -> Stamp:
        return stamp_of(self.row.state)


# The closed registry: a topic that is not here is an error, and is never imported.
EVENT_TYPES: dict[str, type[Event]] = {
    kind.topic: kind
    for module in (common, tariff, metering, contract, billing, account, debit, office)
    for kind in vars(module).values()
    if isinstance(kind, type) and issubclass(kind, Event) and "topic" in vars(kind)
}

# When an event's shape changes, it takes a new topic, and the old topic gets an entry here:
# the topic that follows it, and a function from the old fields to the new.
UPCASTERS: dict[str, tuple[str, Callable[[dict[str, Any]], dict[str, Any]]]] = {}


def body_of(event: Event) -> bytes:
    """Fields at their default are left out, so a default is part of the stored format."""
    return event.__pydantic_serializer__.to_json(event, exclude_defaults=True)


def with_fields(body: bytes, **fields: object) -> bytes:
    """Adds to an encoded event without decoding it."""
    return to_json(fields, exclude_none=True)[:-1] + b"," + body[1:]


def stamp_of(state: bytes) -> Stamp:
    return Stamp.model_validate(from_json(state)["stamp"])


def instant_of(row: Row) -> datetime:
    """When it was recorded. A damaged row must not stop every write, so it counts as long ago."""
    try:
        return stamp_of(row.state).at
    except (KeyError, ValueError, TypeError):
        return datetime.min.replace(tzinfo=UTC)


def decode(row: Row) -> Recorded:
    _, _, _, topic, state = row
    try:
        while topic in UPCASTERS:
            topic, upcast = UPCASTERS[topic]
            state = to_json(upcast(from_json(state)))
        event = EVENT_TYPES[topic].__pydantic_validator__.validate_json(state)
    except (KeyError, ValueError, TypeError) as error:
        raise unreadable_history(f"event {row.position} ({row.topic}) cannot be read") from error
    return make_tuple(Recorded, (row[0], event, row))


def decode_history(rows: Iterable[Row]) -> list[Recorded]:
    """Takes whole streams in index order, and gives their events in the order of the log."""
    history: list[Recorded] = []
    stream, version = b"", 0
    for row in rows:
        version = version + 1 if row.stream == stream else 1
        stream = row.stream
        if row.version != version:
            raise unreadable_history(f"an event is missing before event {row.position}")
        history.append(decode(row))
    history.sort(key=itemgetter(0))
    return history
