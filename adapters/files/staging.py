"""A file's rows between reading and storing: sorted on disk, so that memory stays flat."""

import pickle
import sqlite3
from collections.abc import Iterable, Iterator

from ...application.importing import Entry, RowError


class Staging:
    def __init__(self) -> None:
        self._scratch = sqlite3.connect("")  # A private temporary file, gone once it is closed.
        self._scratch.executescript(
            "pragma journal_mode = off;"
            "create table entries (place blob, number integer, fields blob);"
            "create table errors (row integer, error text);"
        )

    def close(self) -> None:
        self._scratch.close()

    def add(self, entries: Iterable[tuple[bytes, Entry]]) -> int:
        """Takes each entry with its place in the order of storing."""
        rows = ((place, entry.row, pickle.dumps(entry.values)) for place, entry in entries)
        return self._scratch.executemany("insert into entries values (?, ?, ?)", rows).rowcount

    def entries(self) -> Iterator[Entry]:
        query = "select number, fields from entries order by place, number"
        return (Entry(row, pickle.loads(fields)) for row, fields in self._scratch.execute(query))

    def reject(self, error: RowError) -> None:
        self._scratch.execute(
            "insert into errors values (?, ?)", (error.row, error.model_dump_json())
        )

    def rejected(self) -> int:
        return self._scratch.execute("select count(distinct row) from errors").fetchone()[0]

    def errors(self) -> Iterator[RowError]:
        """In the order of the file."""
        for (error,) in self._scratch.execute("select error from errors order by row, rowid"):
            yield RowError.model_validate_json(error)
