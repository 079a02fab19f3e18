"""The one reader of tables: finds the headings in a CSV, TSV or xlsx file, and reads its rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from ...application.importing import Unreadable
from ...domain.refusal import Refusal
from ...words import Listed, say
from . import delimited, limits
from .cells import bare, fold, read_text, unreadable
from .decoding import Encoding, encodings_of

Rows = Callable[[], Iterator[list[str]]]

# Only units that change nothing: 金額(千円) and 指示数(前回) are other columns.
_REMARK = re.compile(r"[(\[](m3|円|円/t|円/トン|t|トン|yen|yen/t|必須|任意)[)\]]|[*※:]")
_SPLIT_NUMBER = re.compile(r"[-△▲¥\\]{0,2}[1-9][0-9]{0,2}\n[0-9]{3}(\.[0-9]+)?円?")


@dataclass(frozen=True)
class Column:
    """`japanese` holds its other headings, the usual one first, with | between them.

    Files from before it was known may hold anything under a heading that `was_skipped`. A bad cell
    there is read as `Unreadable`, and a second such column is still skipped.
    """

    name: str
    japanese: str
    read: Callable[[str], Any] = read_text
    was_skipped: bool = False

    @property
    def headings(self) -> list[str]:
        return [self.name, *self.japanese.split("|")]


@dataclass(frozen=True)
class Layout:
    """A table has every column of at least one of the sets in `needs`."""

    columns: Sequence[Column]
    needs: Sequence[Sequence[str]]
    most_rows: int = limits.ROWS
    for_people: Sequence[str] = ()  # Headings that are skipped with no warning.

    @cached_property
    def _by_heading(self) -> dict[str, Column]:
        return {_folded(h): column for column in reversed(self.columns) for h in column.headings}

    def column(self, heading: str) -> Column | None:
        return self._by_heading.get(_folded(heading))

    def missing(self, headings: Sequence[str]) -> list[str]:
        found = {column.name for column in map(self.column, headings[: limits.COLUMNS]) if column}
        lacking = ([name for name in names if name not in found] for names in self.needs)
        return min(lacking, key=len)


def _folded(heading: str) -> str:
    return _REMARK.sub("", fold(heading))


class Row(NamedTuple):
    """`values` lacks the empty cells. A fault's column is None if it is the whole row's."""

    number: int
    cells: list[str]
    values: dict[str, Any]
    faults: list[tuple[str | None, Refusal]]


class Table:
    def __init__(
        self, layout: Layout, rows: Rows, number: int, headings: list[str], delimiter: str | None
    ) -> None:
        self.headings = headings
        self._layout, self._rows, self._number, self._delimiter = layout, rows, number, delimiter
        self._width = max(place for place, heading in enumerate(headings, 1) if bare(heading))
        self.places: dict[str, int] = {}
        self._columns: list[tuple[int, Column]] = []
        for place, heading in enumerate(headings):
            if (column := layout.column(heading)) is None:
                continue
            if column.name in self.places and column.was_skipped:
                continue
            if column.name in self.places:
                first = headings[self.places[column.name]]
                raise unreadable(
                    say(
                        "files.column_twice",
                        number=number,
                        first=first,
                        heading=heading,
                        name=column.name,
                    )
                )
            self.places[column.name] = place
            self._columns.append((place, column))

    def heading(self, name: str) -> str:
        """As the file spells it."""
        return bare(self.headings[self.places[name]]) if name in self.places else name

    def lacking(self, name: str) -> Refusal:
        """For a column that a row needs, and the file has under no known heading."""
        japanese = next(c.headings[1] for c in self._layout.columns if c.name == name)
        return unreadable(say("files.column_needed", name=name, japanese=japanese))

    def ignored(self) -> list[str]:
        expected, read = {*map(_folded, self._layout.for_people)}, {*self.places.values()}
        others = (bare(text) for place, text in enumerate(self.headings) if place not in read)
        return [text for text in others if text and _folded(text) not in expected]

    def __iter__(self) -> Iterator[Row]:
        for number, cells in islice(enumerate(self._rows(), 1), self._number, None):
            if number > self._layout.most_rows:
                raise limits.too_many_rows(self._layout.most_rows)
            if any(map(bare, cells)) and cells != self.headings:
                yield self._read(number, cells)

    def _read(self, number: int, cells: list[str]) -> Row:
        if max(map(len, cells)) > limits.FIELD_CHARACTERS:
            raise limits.exceeded(say("files.size.field", number=number), limits.FIELD_CHARACTERS)
        row, width = Row(number, cells, {}, []), len(cells)
        if width > self._width and self._is_shifted(cells):
            fault = unreadable(say("files.too_many_fields", width=width, headings=self._width))
            row.faults.append((None, fault))
            return row
        for place, column in self._columns:
            if place < width and bare(cells[place]):
                try:
                    row.values[column.name] = column.read(cells[place])
                except Refusal as fault:
                    if column.was_skipped:
                        row.values[column.name] = Unreadable(fault.findings[0].cause)
                    else:
                        row.faults.append((column.name, fault))
        return row

    def _is_shifted(self, cells: list[str]) -> bool:
        """1,234 with no quotation marks is two fields, and the first is not the reading."""
        if self._delimiter is None:
            return False
        if any(map(bare, cells[len(self.headings) :])):
            return True
        pairs = ("\n".join(cells[at : at + 2]) for at, c in self._columns if not c.was_skipped)
        return self._delimiter == "," and any(map(_SPLIT_NUMBER.fullmatch, pairs))


def read_file(path: Path) -> bytes:
    """Read once, so that the hash on record is that of the rows stored."""
    with path.open("rb") as file:
        if path.stat().st_size <= limits.FILE_BYTES:
            data = file.read(limits.FILE_BYTES + 1)  # A pipe states no size.
            if len(data) <= limits.FILE_BYTES:
                return data
    raise limits.exceeded(say("files.size.file"), limits.FILE_BYTES)


def open_table(data: bytes, layout: Layout, encoding: Encoding | None = None) -> Table:
    """The bytes say what the format is, whatever the file is called."""
    if not data.strip():
        raise unreadable(say("files.empty"))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise unreadable(say("files.xls"))
    if data.startswith(b"PK\x03\x04"):
        return _in_workbook(data, layout)
    if max(data.count(b"\n"), data.count(b"\r")) > limits.ROWS:
        raise limits.too_many_rows(limits.ROWS)
    return _in_text(data, layout, encoding)


def _in_workbook(data: bytes, layout: Layout) -> Table:
    from .workbook import sheets_of  # Slow to import, and most files are text.

    found = _find(layout, [(name, rows, None) for name, rows in sheets_of(data).items()])
    filled = {name: table for name, table in found.items() if any(table)} or found
    if len(filled) > 1:
        names = ", ".join(filled)
        raise unreadable(say("files.several_sheets", names=names))
    return next(iter(filled.values()))


def _in_text(data: bytes, layout: Layout, stated: Encoding | None) -> Table:
    sources = [
        (encoding, partial(delimited.rows_of, data, encoding, delimiter), delimiter)
        for encoding in encodings_of(data, stated)
        for delimiter in delimited.DELIMITERS
    ]
    found = _find(layout, sources)
    first, *others = found.values()
    for other in others:
        for one, another in zip_longest(first, other):
            if not (one and another and one.values == another.values):
                number, names = (one or another).number, " or ".join(found)
                raise unreadable(say("files.which_encoding", number=number, names=names))
    return first


def _find(layout: Layout, sources: Sequence[tuple[str, Rows, str | None]]) -> dict[str, Table]:
    """Each sheet, or reading of a text file, that has the headings near its top."""
    found: dict[str, Table] = {}
    nearest, faults = list(min(layout.needs, key=len)), list[Refusal]()
    for name, rows, delimiter in sources:
        if name in found:
            continue
        top: list[list[str]] = []
        try:
            top.extend(islice(rows(), limits.TITLE_ROWS + 1))
        except Refusal as fault:
            faults.append(fault)
        for number, cells in enumerate(top, 1):
            if not (missing := layout.missing(cells)):
                found[name] = Table(layout, rows, number, cells, delimiter)
                break
            nearest = min(nearest, missing, key=len)
    if found:
        return found
    if faults and (len(faults) == len(sources) or sources[0][2] is None):
        raise faults[0]
    columns = [column for column in layout.columns if column.name in nearest]
    missing = Listed(tuple(say("files.column", name=c.name, ja=c.headings[1]) for c in columns))
    raise unreadable(say("files.no_heading", rows=limits.TITLE_ROWS + 1, missing=missing))
