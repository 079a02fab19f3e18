"""What Python and SQLite manage with no billing at all: the yardstick for the other figures."""

import json
import sqlite3
import time
from contextlib import closing
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

STREAMS, VERSIONS, PER_COMMIT = 20_000, 6, 5_000
FIELDS = {f"field_{n:02}": "0123456789" for n in range(14)}  # About 350 bytes as JSON.


class Floor(NamedTuple):
    """Rows a second, appended durably to an indexed log, and read back and parsed."""

    write: float
    read: float


def _trial(path: Path) -> tuple[float, float]:
    with closing(sqlite3.connect(path)) as db:
        db.execute("pragma journal_mode = wal")
        db.execute("pragma synchronous = full")
        db.execute(
            "create table log (stream blob, version int, state blob, unique (stream, version))"
        )
        start = time.perf_counter()
        for offset in range(0, STREAMS * VERSIONS, PER_COMMIT):
            version, first = divmod(offset, STREAMS)
            with db:
                db.executemany(
                    "insert into log values (?, ?, ?)",
                    [
                        (n.to_bytes(16), version, json.dumps(FIELDS | {"number": n}).encode())
                        for n in range(first, first + PER_COMMIT)
                    ],
                )
        middle = time.perf_counter()
        rows = sum(bool(json.loads(state)) for (state,) in db.execute("select state from log"))
        return rows / (middle - start), rows / (time.perf_counter() - middle)


def floor(folder: Path) -> Floor:
    with TemporaryDirectory(dir=folder) as scratch:
        writes, reads = zip(*(_trial(Path(scratch) / f"{n}.db") for n in range(3)), strict=True)
    return Floor(median(writes), median(reads))
