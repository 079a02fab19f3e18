"""The event log within one transaction, in the table that `eventsourcing` defines."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING
from uuid import UUID

from sqlalchemy import Connection

from ...application.unit_of_work.store import StorageError
from ...projections import sql
from ...projections.log import LAST, MAIN, Row
from .database import Database

if TYPE_CHECKING:
    from eventsourcing_sqlalchemy.recorders import SQLAlchemyApplicationRecorder

BULK_ROWS = 20  # From here on, the library's cost for each row is worth avoiding.


def recorder(connection: Connection) -> "SQLAlchemyApplicationRecorder":
    # Half a second to import, which readers and bill runs need not spend.
    from eventsourcing_sqlalchemy.datastore import SQLAlchemyDatastore
    from eventsourcing_sqlalchemy.recorders import SQLAlchemyApplicationRecorder

    datastore = SQLAlchemyDatastore()
    datastore.engine = connection.engine
    return SQLAlchemyApplicationRecorder(datastore, events_table_name="events")


class SqlTransaction:
    def __init__(self, database: Database, connection: Connection) -> None:
        self._database = database
        self.connection = connection

    def head(self) -> Row | None:
        rows = self._database.select(self.connection, "order by e.id desc limit 1")
        return rows[0] if rows else None

    def at(self, positions: Iterable[int]) -> list[Row]:
        return [
            row
            for batch in sql.batches(sorted(positions), sql.IN_LIMIT)
            for row in self._database.select(
                self.connection, f"where e.id in ({sql.marks(batch)}) order by e.id", *batch
            )
        ]

    def page(self, after: int, limit: int, topics: Sequence[str] = ()) -> list[Row]:
        clauses = f"where e.id > ? {_among(topics)} order by e.id limit ?"
        return self._database.select(self.connection, clauses, after, *topics, limit)

    def page_back(self, before: int, limit: int, topics: Sequence[str] = ()) -> list[Row]:
        clauses = f"where e.id < ? {_among(topics)} order by e.id desc limit ?"
        return self._database.select(self.connection, clauses, before, *topics, limit)

    def between(self, low: bytes, high: bytes) -> list[Row]:
        clauses = "where e.originator_id between ? and ? order by e.originator_id, 3"
        return self._database.select(self.connection, clauses, low, high)

    def histories(self, keys: Sequence[bytes]) -> list[Row]:
        return self._database.ranges(self.connection, [(key + MAIN, key + LAST) for key in keys])

    def tails(self, streams: Sequence[tuple[bytes, int]]) -> list[Row]:
        return self._database.tails(self.connection, streams) if streams else []

    def append_copies(self, rows: Sequence[Row]) -> None:
        self._database.insert(self.connection, rows)

    def append(self, rows: Sequence[Row]) -> None:
        if len(rows) >= BULK_ROWS:
            self.append_copies(rows)
            return
        from eventsourcing.persistence import StoredEvent
        from sqlalchemy.orm import Session

        stored = [StoredEvent(UUID(bytes=r.stream), r.version, r.topic, r.state) for r in rows]
        self._database.continue_from(self.connection, rows[0].position - 1)
        # Given our session, the recorder leaves its process-wide transaction alone.
        with Session(self.connection, join_transaction_mode="rollback_only") as session:
            given = recorder(self.connection).insert_events(stored, session=session)
            session.commit()
        if list(given or ()) != [row.position for row in rows]:
            raise StorageError("another program wrote to the log; nothing was stored")


def _among(topics: Sequence[str]) -> str:
    return f"and e.topic in ({sql.marks(topics)})" if topics else ""
