"""Opens a ledger, and runs transactions on it."""

from collections.abc import Callable, Generator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Self

from sqlalchemy import make_url
from sqlalchemy.exc import ArgumentError, DBAPIError, SQLAlchemyError

from ...application.unit_of_work.store import StorageError, Transaction, Upgrade
from . import schema
from .database import Database
from .log import SqlTransaction
from .postgres import Postgres
from .sqlite import Sqlite


def _database(address: str) -> Database:
    if "://" not in address:
        return Sqlite(Path(address))
    try:
        url = make_url(address)
    except (ArgumentError, ValueError) as error:
        raise StorageError("the database URL cannot be read") from error
    if url.get_backend_name() == "sqlite" and url.database and url.database != ":memory:":
        return Sqlite(Path(url.database))
    if url.get_backend_name() in ("postgresql", "postgres"):
        return Postgres(address)
    raise StorageError("give a file's path, or a sqlite:/// or postgresql:// URL")


class SqlStore:
    def __init__(self, address: str) -> None:
        self._database = _database(address)

    @classmethod
    def open(cls, address: str, upgrade: Upgrade | None) -> Self:
        store = cls(address)
        with store._closed_on_failure():
            with store.read() as tx:
                if schema.is_current(store._database, tx.connection):
                    return store
            if upgrade is None:
                raise StorageError(f"{store._database.label} needs another version of yakkan")
            with store.write() as tx:
                if not schema.is_current(store._database, tx.connection):
                    upgrade(store, tx, schema.migrate(store._database, tx.connection))
        return store

    @classmethod
    def create(cls, address: str, fill: Callable[[Transaction], None]) -> Self:
        store = cls(address)
        with store._closed_on_failure(), store._explained():
            store._database.prepare()
            with store._transaction(write=True, keep=True, new=True) as tx:
                schema.create(store._database, tx.connection)
                fill(tx)
        return store

    @property
    def address(self) -> str:
        return self._database.address

    def read(self) -> AbstractContextManager[Transaction]:
        return self._transaction(write=False, keep=False)

    def write(self, *, keep: bool = True) -> AbstractContextManager[Transaction]:
        return self._transaction(write=True, keep=keep)

    @contextmanager
    def _transaction(self, *, write: bool, keep: bool, new: bool = False) -> Generator[Transaction]:
        with self._explained(), self._database.engine.connect() as connection:
            self._database.begin(connection, write=write, new=new)
            yield SqlTransaction(self._database, connection)
            try:
                if keep:
                    connection.commit()
            except BaseException:
                connection.invalidate()  # SQLite may still hold the transaction, and the lock.
                raise

    def reset_views(self, transaction: Transaction) -> None:
        self._database.reset_views(transaction.connection)

    @property
    def needs_pauses(self) -> bool:
        return isinstance(self._database, Sqlite)

    def fold_journal(self) -> None:
        if isinstance(self._database, Sqlite):
            with self._explained():
                self._database.fold_journal()

    def scrub(self) -> None:
        with self._explained():
            self._database.scrub()

    def close(self) -> None:
        self._database.engine.dispose()

    @contextmanager
    def _closed_on_failure(self) -> Generator[None]:
        try:
            yield
        except BaseException:
            self.close()
            raise

    @contextmanager
    def _explained(self) -> Generator[None]:
        """Only the driver's first line is shown: the rest may quote a customer's data."""
        try:
            yield
        except (SQLAlchemyError, self._database.driver_error) as error:
            cause = str(error.orig if isinstance(error, DBAPIError) else error).partition("\n")[0]
            hint = next((hint for sign, hint in _HINTS if sign in cause), "")
            raise StorageError(f"{self._database.label}: {cause}{hint}") from error


_LOCKED = "; another program is writing to it, so try again"
_HINTS = (
    ("locked", _LOCKED),
    ("lock timeout", _LOCKED),
    ("readonly", "; check the permissions of the file and its folder"),
    ("disk is full", "; free some space and try again"),
    ("not a database", "; this is not a ledger"),
    ("no such table", "; `yakkan rebuild` recreates derived tables"),
    ("malformed", "; restore it from a backup"),
)
