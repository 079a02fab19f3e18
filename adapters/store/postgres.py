"""A ledger in a PostgreSQL database."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from sqlalchemy import Connection, create_engine, make_url

from ...application.unit_of_work.errors import StorageError
from ...words import say
from . import bulk, database, scrubbing
from .codec import Row
from .database import COLUMNS, LAST_VERSION

_SELECT = "select " + COLUMNS.replace("e.originator_id", "uuid_send(e.originator_id)")
_WRITE_LOCK = 0x79616B6B616E  # "yakkan"


class Postgres:
    def __init__(self, address: str) -> None:
        try:
            import psycopg
        except ImportError as error:
            raise StorageError(say("storage.needs_postgres")) from error
        url = make_url(address).set(drivername="postgresql+psycopg")
        self.address = address
        self.label = url.set(drivername="postgresql", query={}).render_as_string(hide_password=True)
        self.driver_error: type[Exception] = psycopg.Error
        self.engine = create_engine(
            url,
            pool_pre_ping=True,
            max_overflow=20,
            # A prepared statement would outlive its transaction, which a pooler may not allow.
            connect_args={
                "connect_timeout": 10,
                "client_encoding": "utf8",
                "prepare_threshold": None,
            },
        )

    def prepare(self) -> None:
        """The database must exist already."""

    def begin(self, connection: Connection, *, write: bool, new: bool = False) -> None:
        if not write:
            connection.exec_driver_sql("set transaction isolation level repeatable read, read only")
            return
        # One writer at a time, locked before it reads. So ids commit in order, with no gaps, and
        # a reader that has seen an id has seen every lower one.
        lock = (
            f"select pg_advisory_xact_lock({_WRITE_LOCK})"
            if new
            else "lock events in exclusive mode"
        )
        connection.exec_driver_sql(
            "set transaction isolation level read committed; "
            f"set local lock_timeout = {int(database.LOCK_SECONDS * 1000)}; {lock}"
        )

    def begin_aside(self, connection: Connection) -> bool:
        connection.exec_driver_sql("set transaction isolation level read committed")
        return True

    def select(self, connection: Connection, clauses: str, *values: object) -> list[Row]:
        given = [UUID(bytes=value) if isinstance(value, bytes) else value for value in values]
        return _rows(connection, f"{_SELECT} from events e {clauses}", *given)

    def _joined(
        self, connection: Connection, a: list[UUID], b: list[Any], kind: str, where: str
    ) -> list[Row]:
        # The lateral subquery makes each pair one probe of the index, whatever the statistics say.
        return _rows(
            connection,
            f"{_SELECT} from unnest(?::uuid[], ?::{kind}[]) w(a, b), lateral (select * from events "
            f"where {where} offset 0) e order by e.originator_id, e.originator_version",
            a,
            b,
        )

    def ranges(self, connection: Connection, ranges: Sequence[tuple[bytes, bytes]]) -> list[Row]:
        low, high = ([UUID(bytes=pair[side]) for pair in ranges] for side in (0, 1))
        return self._joined(connection, low, high, "uuid", "originator_id between w.a and w.b")

    def tails(self, connection: Connection, streams: Sequence[tuple[bytes, int]]) -> list[Row]:
        ids, versions = [UUID(bytes=s) for s, _ in streams], [version for _, version in streams]
        where = "originator_id = w.a and originator_version > w.b"
        return self._joined(connection, ids, versions, "bigint", where)

    def last_versions(
        self, connection: Connection, streams: Sequence[bytes]
    ) -> list[tuple[bytes, int | None]]:
        query = f"select uuid_send(a), {LAST_VERSION} from unnest(?::uuid[]) w(a)"
        return bulk.fetch(connection, query, [UUID(bytes=stream) for stream in streams])

    def insert(self, connection: Connection, rows: Sequence[Row]) -> None:
        driver: Any = connection.connection.driver_connection
        statement = f"copy events ({COLUMNS.replace('e.', '')}) from stdin (format binary)"
        with driver.cursor() as cursor, cursor.copy(statement) as copy:
            copy.set_types(["bigint", "bytea", "bigint", "text", "bytea"])  # A uuid is its bytes.
            for row in rows:
                copy.write_row(row)
        connection.exec_driver_sql("notify events")  # As the recorder does, for its subscribers.

    def continue_from(self, connection: Connection, position: int) -> None:
        query = "select setval(pg_get_serial_sequence('events', 'id'), ?, false)"
        bulk.fetch(connection, query, position + 1)

    def protect_log(self, connection: Connection) -> None:
        connection.exec_driver_sql(
            "create or replace function events_append_only() returns trigger language plpgsql as "
            "$$ begin raise exception 'the event log is append-only'; end $$; "
            "create trigger events_append_only before update or delete or truncate on events "
            "for each statement execute function events_append_only()"
        )

    def protect_personal_data(self, connection: Connection) -> None:
        scrubbing.never_sample(connection)

    def scrub(self) -> None:
        with self.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            connection.exec_driver_sql(f"set lock_timeout = {int(database.LOCK_SECONDS * 1000)}")
            try:
                scrubbing.scrub(connection, self.label)
            finally:
                if not connection.invalidated:
                    connection.exec_driver_sql("reset lock_timeout")


def _rows(connection: Connection, query: str, *values: object) -> list[Row]:
    driver: Any = connection.connection.driver_connection
    with driver.cursor(binary=True) as cursor:
        return cursor.execute(query.replace("?", "%s"), values).fetchall()
