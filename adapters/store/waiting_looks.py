"""Looks that found a SQLite ledger locked wait in a file beside it, so that none is lost."""

from collections.abc import Generator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, NullPool, create_engine, func, select

from ...application.unit_of_work.errors import StorageError
from ...application.unit_of_work.records import looks
from ...words import say
from . import database


class WaitingLooks:
    def __init__(self, ledger: Path) -> None:
        self.path = Path(f"{ledger}-looks")
        self._engine = create_engine(
            URL.create("sqlite", database=str(self.path)),
            poolclass=NullPool,
            connect_args={"isolation_level": None, "timeout": database.LOCK_SECONDS},
        )

    @contextmanager
    def _locked(self) -> Generator[Connection]:
        with self._engine.begin() as connection:
            connection.exec_driver_sql("begin immediate")
            looks.looks.create(connection, checkfirst=True)
            yield connection

    def add(self, rows: Sequence[looks.Row]) -> None:
        try:
            if not self.path.exists():
                self.path.touch(0o600)
        except OSError as error:
            why = say("storage.cannot_create", path=self.path, cause=error.strerror)
            raise StorageError(why) from error
        with self._locked() as connection:
            looks.merge(connection, rows)

    def count(self) -> int:
        if not self.path.exists():
            return 0
        with self._locked() as connection:
            return connection.scalar(select(func.count()).select_from(looks.looks)) or 0

    def rows(self, limit: int | None = None) -> list[looks.Row]:
        if not self.path.exists():
            return []
        with self._locked() as connection:
            return [looks.Row(*row) for row in connection.execute(select(looks.looks).limit(limit))]

    def forget(self, filed: Sequence[looks.Row]) -> None:
        """One that has been repeated meanwhile stays, for its later time."""
        if filed:
            with self._locked() as connection:
                same = " and ".join(f"{name} = ?" for name in looks.Row._fields)
                rows = [(row.day.isoformat(), *row[1:]) for row in filed]
                connection.exec_driver_sql(f"delete from looks where {same}", rows)
