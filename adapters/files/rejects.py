"""The rows that were refused, as a file to fix in Excel and import again."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import groupby
from pathlib import Path

from ...application.importing import RowError, source_of
from .cells import bare
from .kinds import CAUSE, SOURCE
from .table import Table
from .writing import write_table

CAUSE_CHARACTERS = 2000


def write_rejects(path: Path, table: Table, errors: Iterable[RowError], digest: str) -> None:
    """The cause and the source come first, where a row with too many fields cannot move them."""
    ours = {table.places.get(CAUSE.name), table.places.get(SOURCE.name)}
    headings = [bare(text) for place, text in enumerate(table.headings) if place not in ours]

    def rejected() -> Iterator[list[object]]:
        rows = iter(table)
        for number, found in groupby(errors, key=lambda error: error.row):
            row = next(row for row in rows if row.number == number)
            cause = " / ".join(f"{error.cause('ja')} ({error.message})" for error in found)
            source = row.values.get(SOURCE.name) or source_of(digest, number)
            # A workbook's count of days means nothing outside it.
            days = {table.places[n]: day for n, day in row.values.items() if type(day) is date}
            cells = [
                days.get(at) or bare(text) for at, text in enumerate(row.cells) if at not in ours
            ]
            yield [cause[:CAUSE_CHARACTERS], source, *cells]

    write_table(path, [CAUSE.japanese, SOURCE.japanese, *headings], rejected())
