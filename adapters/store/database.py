"""What differs between databases."""

from collections.abc import Sequence
from typing import Protocol

from sqlalchemy import Connection, Engine

from .codec import Row

LOCK_SECONDS = 30.0
COLUMNS = "e.id, e.originator_id, e.originator_version, e.topic, e.state"
LAST_VERSION = "(select max(originator_version) from events where originator_id = w.a)"


class Database(Protocol):
    engine: Engine
    address: str
    label: str  # For messages, so it holds no password.
    driver_error: type[Exception]

    def prepare(self) -> None:
        """Makes room for a new ledger."""
        ...

    def begin(self, connection: Connection, *, write: bool, new: bool = False) -> None: ...

    def begin_aside(self, connection: Connection) -> bool:
        """Begins a write that leaves the log alone. False if that would mean waiting."""
        ...

    def select(self, connection: Connection, clauses: str, *values: object) -> list[Row]:
        """Rows of `events e`. Bytes among `values` are stream ids."""
        ...

    def ranges(
        self, connection: Connection, ranges: Sequence[tuple[bytes, bytes]]
    ) -> list[Row]: ...

    def tails(self, connection: Connection, streams: Sequence[tuple[bytes, int]]) -> list[Row]: ...

    def last_versions(
        self, connection: Connection, streams: Sequence[bytes]
    ) -> list[tuple[bytes, int | None]]: ...

    def insert(self, connection: Connection, rows: Sequence[Row]) -> None: ...

    def continue_from(self, connection: Connection, position: int) -> None:
        """Makes the next id that the database hands out follow `position`."""
        ...

    def protect_log(self, connection: Connection) -> None: ...

    def protect_personal_data(self, connection: Connection) -> None:
        """Keeps the database from making copies that `scrub` would miss."""
        ...

    def scrub(self) -> None: ...
