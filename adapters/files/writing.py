"""Tables out, as CSV or xlsx that Excel shows as they were meant."""

import csv
import errno
import os
import re
import tempfile
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from importlib import import_module
from pathlib import Path
from typing import Any

from ...domain.days import JAPAN
from ...domain.refusal import invalid_input
from ...words import say

Rows = Iterable[Sequence[object]]

SHEET_ROWS = 1_048_576
CELL_CHARACTERS = 32_767
EXACT_DIGITS = 15

_SQLITE = b"SQLite format 3\0"
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_SHORT_NUMBER = re.compile(r"0|[1-9][0-9]{0,10}")
# What Excel would turn into a number, a date or a flag. None of it can end a quoted string.
_CONVERTED = re.compile(
    r"(?=.*\d)(?:[\d .,:/%()$¥e－\-年月日時分]|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec){1,80}"
    r"|[rhs]\d\d?[./-]\d\d?[./-]\d\d?|true|false",
    re.IGNORECASE,
)


@contextmanager
def replacing(path: Path) -> Generator[Path]:
    """A scratch file, readable by its owner only, that becomes `path` once it is whole."""
    scratch = _scratch_for(path)
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def _scratch_for(path: Path) -> Path:
    if path.exists():
        _require_replaceable(path)
    try:
        handle, name = tempfile.mkstemp(dir=path.parent, prefix=".yakkan-", suffix=".part")
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    os.close(handle)
    return Path(name)


def _require_replaceable(path: Path) -> None:
    if not path.is_file():  # Renaming would replace a device, or fail late.
        raise OSError(errno.EINVAL, "Not a regular file", str(path))
    with path.open("rb") as file:
        if file.read(len(_SQLITE)) == _SQLITE:
            raise OSError(
                errno.EEXIST, "This is a ledger or a backup; name another file", str(path)
            )


def write_table(path: Path, headings: Sequence[str], rows: Rows) -> int:
    """Gives the number of rows. A `str` stays text; numbers, dates and flags keep their type."""
    write = _writer_for(path)
    with replacing(path) as scratch:
        return write(scratch, headings, rows)


def require_writable(path: Path) -> None:
    """Fails as `write_table` would on starting, and leaves nothing behind."""
    _writer_for(path)
    _scratch_for(path).unlink()


def _writer_for(path: Path) -> Callable[[Path, Sequence[str], Rows], int]:
    write = {".csv": _write_csv, ".xlsx": _write_xlsx}.get(path.suffix.lower())
    if write is None:
        raise invalid_input("file", say("files.bad_suffix", name=path.name))
    return write


def _plain(value: object) -> object:
    """Excel has no time zones, and would round a figure of more than 15 digits."""
    if isinstance(value, datetime):
        local = value.astimezone(JAPAN) if value.tzinfo else value
        return local.replace(tzinfo=None, microsecond=0)
    if isinstance(value, int | Decimal) and len(Decimal(value).as_tuple().digits) > EXACT_DIGITS:
        return f"{Decimal(value):f}"
    return value


def _write_csv(path: Path, headings: Sequence[str], rows: Rows) -> int:
    count = 0
    # Without the byte-order mark, Japanese Excel reads the file as CP932.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_csv_field, headings))
        for row in rows:
            writer.writerow(map(_csv_field, row))
            count += 1
    return count


def _csv_field(value: object) -> object:
    match _plain(value):
        case bool(flag):
            return "TRUE" if flag else "FALSE"
        case Decimal() as figure:
            return f"{figure:f}"
        case None | int() | float() | date() as typed:
            return typed
        case other:
            text = str(other)
    if _FORMULA.match(text):
        return f"'{text}"
    if _CONVERTED.fullmatch(text) and not _SHORT_NUMBER.fullmatch(text):
        return f'="{text}"'
    return text


def _write_xlsx(path: Path, headings: Sequence[str], rows: Rows) -> int:
    xlsxwriter: Any = import_module("xlsxwriter")
    with tempfile.TemporaryDirectory() as spool:
        options = {"constant_memory": True, "tmpdir": spool, "use_zip64": True}
        book = _Book(xlsxwriter.Workbook(str(path), options), headings)
        try:
            for row in rows:
                book.add(row)
        except BaseException:
            book.abandon()
            raise
        try:
            book.workbook.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # The OSError inside.
    return book.count


class _Book:
    """A full sheet continues on the next, under the same headings."""

    def __init__(self, workbook: Any, headings: Sequence[str]) -> None:
        self.workbook, self.count, self._headings = workbook, 0, headings
        self._heading = workbook.add_format({"bold": True, "bottom": 1})
        self._text, self._whole, self._day, self._instant = (
            workbook.add_format({"num_format": pattern})
            for pattern in ("@", "#,##0", "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss")
        )
        self._start_sheet()

    def _start_sheet(self) -> None:
        self._sheet, self._row = self.workbook.add_worksheet(), 0
        self._sheet.freeze_panes(1, 0)
        self._sheet.set_column(0, max(len(self._headings) - 1, 0), 19)
        for column, heading in enumerate(self._headings):
            self._write_text(column, heading, self._heading)

    def add(self, row: Sequence[object]) -> None:
        if self._row == SHEET_ROWS - 1:
            self._start_sheet()
        self._row += 1
        self.count += 1
        for column, value in enumerate(row):
            match _plain(value):
                case None:
                    pass
                case bool(flag):
                    self._sheet.write_boolean(self._row, column, flag)
                case int(whole):
                    self._sheet.write_number(self._row, column, whole, self._whole)
                case Decimal() | float() as figure:
                    self._sheet.write_number(self._row, column, figure)
                case date() as when:
                    style = self._instant if isinstance(when, datetime) else self._day
                    self._sheet.write_datetime(self._row, column, when, style)
                case other:
                    self._write_text(column, str(other), self._text)

    def _write_text(self, column: int, text: str, style: Any) -> None:
        if len(text) > CELL_CHARACTERS:
            raise invalid_input("file", say("files.text_too_long", row=self.count))
        text = text.encode(errors="replace").decode()
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes such a string for its own XML. In pieces, it is escaped.
            self._sheet.write_rich_string(self._row, column, text[0], text[1], text[2:], style)
        else:
            self._sheet.write_string(self._row, column, text, style)

    def abandon(self) -> None:
        for sheet in self.workbook.worksheets():
            sheet.row_data_fh.close()
