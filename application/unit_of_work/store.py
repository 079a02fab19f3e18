"""What the use cases need from a database. adapters/store provides it."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from ...projections.log import Row


class StorageError(Exception):
    """The database could not be opened, read or written. Nothing was half stored."""


class NoLedger(StorageError):
    def __str__(self) -> str:
        return f"there is no ledger at {self.args[0]}; create one with `yakkan init`"


class Transaction(Protocol):
    """One consistent reading of the ledger. A writing one holds the only write lock."""

    @property
    def connection(self) -> "Connection": ...

    def head(self) -> "Row | None":
        """The last row of the log. Positions count from 1, with no gaps."""
        ...

    def at(self, positions: Iterable[int]) -> "list[Row]": ...

    def page(self, after: int, limit: int, topics: Sequence[str] = ()) -> "list[Row]":
        """In the order of the log."""
        ...

    def page_back(self, before: int, limit: int, topics: Sequence[str] = ()) -> "list[Row]": ...

    def between(self, low: bytes, high: bytes) -> "list[Row]":
        """Streams from `low` to `high` inclusive, by stream and then version."""
        ...

    def histories(self, keys: Sequence[bytes]) -> "list[Row]":
        """Every stream of these subjects, each whole and in order."""
        ...

    def tails(self, streams: Sequence[tuple[bytes, int]]) -> "list[Row]":
        """What each stream holds after the given version, each in order."""
        ...

    def append(self, rows: "Sequence[Row]") -> None:
        """The rows' positions follow on from the head."""
        ...

    def append_copies(self, rows: "Sequence[Row]") -> None:
        """Keeps the rows' positions, gaps and all, so a copy hides no damage."""
        ...


# Finishes bringing a ledger up to date, in the transaction that does so. It gets the old format.
Upgrade = Callable[["Store", Transaction, int], None]


class Store(Protocol):
    @property
    def address(self) -> str:
        """A path or URL by which another process can open the same ledger."""
        ...

    def read(self) -> AbstractContextManager[Transaction]: ...

    def write(self, *, keep: bool = True) -> AbstractContextManager[Transaction]:
        """Commits unless it raises, or `keep` is false."""
        ...

    def reset_views(self, transaction: Transaction) -> None: ...

    @property
    def needs_pauses(self) -> bool:
        """Whether its journal grows for as long as there is always someone reading."""
        ...

    def fold_journal(self) -> None: ...

    def scrub(self) -> None:
        """Leaves no copy of deleted rows in the database's own files."""
        ...

    def close(self) -> None: ...
