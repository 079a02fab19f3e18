"""Billing as the eventsourcing manual would have it: get, decide, save, one at a time.

It uses the product's rules and codec on the product's table, and is spared the views and the seal.
"""

import sqlite3
import time
from contextlib import closing
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from uuid import UUID

from eventsourcing.application import Repository
from eventsourcing.persistence import EventStore, StoredEvent
from eventsourcing_sqlalchemy.datastore import SQLAlchemyDatastore
from eventsourcing_sqlalchemy.recorders import SQLAlchemyApplicationRecorder

from yakkan.adapters.store import codec
from yakkan.application import Ledger
from yakkan.application.unit_of_work.keys import KEY_SIZE, SITE
from yakkan.domain.billing.bill import Amount
from yakkan.domain.events import Event
from yakkan.domain.site import Site
from yakkan.projections.billing.assessment import assess
from yakkan.projections.billing.difference import difference


class Stored(NamedTuple):
    originator_id: UUID
    originator_version: int
    position: int
    event: Event


class Mapper:
    """The library's stored event has no position in the log, so those are looked up beforehand."""

    def __init__(self, positions: dict[tuple[bytes, int], int]) -> None:
        self._positions = positions

    def to_domain_event(self, stored: StoredEvent) -> Stored:
        stream, version = stored.originator_id, stored.originator_version
        position = self._positions[stream.bytes, version]
        return Stored(stream, version, position, codec.event_of(stored.topic, stored.state))

    def to_stored_event(self, new: Stored) -> StoredEvent:
        return StoredEvent(
            *new[:2], new.event.topic, new.event.model_dump_json(exclude_defaults=True).encode()
        )


def textbook_rate(path: Path, sites: int) -> float:
    """Invoices a second over the first `sites`. The ledger is of no use afterwards."""
    with Ledger.open(path) as ledger, ledger.runtime.reading() as reader:
        book, today = reader.book, reader.today
    with closing(sqlite3.connect(path)) as db:
        query = "select key from supply_points order by key limit 1 offset ?"
        (last,) = db.execute(query, [sites]).fetchone()
        query = "select originator_id, originator_version, id from events where originator_id"
        found = db.execute(f"{query} between ? and ?", [SITE, last])
        positions = {(stream, version): position for stream, version, position in found}
    recorder = SQLAlchemyApplicationRecorder(
        SQLAlchemyDatastore(url=f"sqlite:///{path}"), events_table_name="events"
    )
    events = EventStore(Mapper(positions), recorder)
    repository = Repository(events)
    streams = sorted({stream for stream, _ in positions})

    issued, start = 0, time.perf_counter()
    for key, own in groupby(streams, lambda stream: stream[:KEY_SIZE]):
        histories = {
            stream: repository.get(UUID(bytes=stream), projector_func=lambda _, found: list(found))
            for stream in own
        }
        history = [one for found in histories.values() for one in found]
        site = Site(sorted(history, key=lambda one: one.position), book)
        due = difference(site, assess(site), today, lambda _: Amount()).documents
        bills = key + codec.BILLS
        for version, document in enumerate(due, len(histories.get(bills, ())) + 1):
            events.put([Stored(UUID(bytes=bills), version, 0, document)])
        issued += len(due)
    return issued / (time.perf_counter() - start)
