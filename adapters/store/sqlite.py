"""A ledger in one SQLite file."""

import os
import sqlite3
import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path, PurePath

from sqlalchemy import Connection, QueuePool, create_engine

from ...application.unit_of_work.errors import NoLedger, StorageError
from ...domain.batches import batches
from ...projections.table import IN_LIMIT, Values
from ...words import Message, say
from . import bulk, database
from .codec import Row
from .database import COLUMNS, LAST_VERSION

RETRY_SECONDS = 0.001
OLDEST = (3, 32, 0)  # Before it, a statement takes only 999 values.


def version_warnings() -> list[Message]:
    """See "The WAL-Reset Bug" in https://sqlite.org/wal.html."""
    version = sqlite3.sqlite_version_info
    backported = (3, 44, 6) <= version < (3, 45) or (3, 50, 7) <= version < (3, 51)
    if backported or version >= (3, 51, 3):
        return []
    return [say("storage.sqlite_race", version=sqlite3.sqlite_version)]


def require_local(path: PurePath) -> None:
    if path.drive.startswith("\\\\"):  # A UNC path. Its host cannot go in SQLite's URI.
        raise StorageError(say("storage.network_share", label=path))


def create_private(path: Path) -> None:
    """Readable by its owner only. SQLite gives its side files the same mode."""
    if (journal := Path(f"{path}-wal")).exists():  # SQLite would delete it.
        raise StorageError(say("storage.stray_journal", journal=journal, path=path))
    try:
        os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
    except OSError as error:
        raise StorageError(say("storage.cannot_create", path=path, cause=error.strerror)) from error


def _begun(connection: Connection) -> sqlite3.Connection:
    driver = connection.connection.driver_connection
    assert isinstance(driver, sqlite3.Connection)
    connection.begin()
    return driver


def _is_busy(error: sqlite3.OperationalError) -> bool:
    return error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY


def _lock(driver: sqlite3.Connection, seconds: float) -> None:
    # SQLite's own wait backs off to 100 ms, and would miss the gaps that a bill run leaves.
    deadline = time.monotonic() + seconds
    driver.execute("pragma busy_timeout = 0")
    try:
        while True:
            try:
                driver.execute("begin immediate")
                return
            except sqlite3.OperationalError as error:
                if not _is_busy(error) or time.monotonic() >= deadline:
                    raise
            time.sleep(RETRY_SECONDS)
    finally:
        driver.execute("pragma busy_timeout = 5000")


class Sqlite:
    driver_error: type[Exception] = sqlite3.Error

    def __init__(self, path: Path) -> None:
        if sqlite3.sqlite_version_info < OLDEST:
            raise StorageError(say("storage.sqlite_too_old", version=sqlite3.sqlite_version))
        self.path = path.expanduser().absolute()
        require_local(self.path)
        self.address, self.label = str(self.path), str(path)
        self.engine = create_engine(
            "sqlite://", creator=self._connect, poolclass=QueuePool, max_overflow=-1
        )

    def _connect(self) -> sqlite3.Connection:
        if not self.path.is_file():
            raise NoLedger(say("storage.no_ledger", label=self.label))
        connection = sqlite3.connect(
            f"{self.path.as_uri()}?mode=rw", uri=True, isolation_level=None, check_same_thread=False
        )
        try:
            connection.executescript(
                # Without fullfsync, macOS leaves a commit in the drive's cache.
                "pragma synchronous = full; pragma fullfsync = on; pragma secure_delete = off; "
                "pragma cache_size = -65536; pragma wal_autocheckpoint = 25000; "
                "pragma journal_size_limit = 134217728; pragma temp_store = memory"
            )
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def prepare(self) -> None:
        if not self.path.exists():
            create_private(self.path)
        with closing(self._connect()) as connection:
            if not connection.execute("select count(*) from sqlite_master").fetchone()[0]:
                self.path.chmod(0o600)
                connection.execute("pragma journal_mode = wal")

    def begin(self, connection: Connection, *, write: bool, new: bool = False) -> None:
        if write:
            _lock(_begun(connection), database.LOCK_SECONDS)
        else:
            _begun(connection).execute("begin")

    def begin_aside(self, connection: Connection) -> bool:
        """A file has only the one lock."""
        try:
            _lock(_begun(connection), 0)
        except sqlite3.OperationalError as error:
            if not _is_busy(error):
                raise
            return False
        return True

    def select(self, connection: Connection, clauses: str, *values: object) -> list[Row]:
        return bulk.fetch(connection, f"select {_CAST} from events e {clauses}", *values)

    def _joined(self, connection: Connection, pairs: Sequence[Values], on: str) -> list[Row]:
        rows: list[Row] = []
        for batch in batches(pairs, IN_LIMIT):
            # A cross join keeps the order of the list, and the index gives each stream's.
            query = (
                f"with w(a, b) as (values {','.join(['(?,?)'] * len(batch))}) select {_CAST} "
                f"from w cross join events e indexed by events_aggregate_idx on {on}"
            )
            rows += bulk.fetch(connection, query, *[v for pair in batch for v in pair])
        return rows

    def ranges(self, connection: Connection, ranges: Sequence[tuple[bytes, bytes]]) -> list[Row]:
        return self._joined(connection, ranges, "e.originator_id between w.a and w.b")

    def tails(self, connection: Connection, streams: Sequence[tuple[bytes, int]]) -> list[Row]:
        on = "e.originator_id = w.a and e.originator_version > w.b"
        return self._joined(connection, streams, on)

    def last_versions(
        self, connection: Connection, streams: Sequence[bytes]
    ) -> list[tuple[bytes, int | None]]:
        found: list[tuple[bytes, int | None]] = []
        for some in batches(streams, IN_LIMIT):
            listed = f"with w(a) as (values {','.join(['(?)'] * len(some))})"
            found += bulk.fetch(connection, f"{listed} select a, {LAST_VERSION} from w", *some)
        return found

    def insert(self, connection: Connection, rows: Sequence[Row]) -> None:
        bulk.execute(connection, f"insert into events ({COLUMNS.replace('e.', '')}) values", rows)

    def continue_from(self, connection: Connection, position: int) -> None:
        """SQLite always takes the highest id and adds one."""

    def protect_log(self, connection: Connection) -> None:
        for action in ("update", "delete"):
            connection.exec_driver_sql(
                f"create trigger events_no_{action} before {action} on events "
                "begin select raise(abort, 'the event log is append-only'); end"
            )
        # `insert or replace` deletes without firing the delete trigger.
        connection.exec_driver_sql(
            "create trigger events_no_replace before insert on events when exists "
            "(select 1 from events where id = new.id) or exists (select 1 from events where "
            "originator_id = new.originator_id and originator_version = new.originator_version) "
            "begin select raise(abort, 'the event log is append-only'); end"
        )

    def protect_personal_data(self, connection: Connection) -> None:
        """SQLite gathers no statistics unless asked."""

    def fold_journal(self) -> None:
        with self.engine.connect() as connection:
            connection.exec_driver_sql("pragma wal_checkpoint(passive)").close()

    def scrub(self) -> None:
        with closing(self._connect()) as connection:
            connection.execute(f"pragma busy_timeout = {int(database.LOCK_SECONDS * 1000)}")
            connection.execute("pragma temp_store = file")  # It makes a copy of the whole ledger.
            connection.execute("vacuum")
            if connection.execute("pragma wal_checkpoint(truncate)").fetchone()[0]:
                raise StorageError(say("storage.journal_in_use", label=self.label))


# An edit made with SQL's text functions turns a blob into text, and must still be seen.
_CAST = COLUMNS.replace("e.state", "cast(e.state as blob)")
