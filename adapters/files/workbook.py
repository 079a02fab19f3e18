"""The rows of an xlsx file, as the text that each cell stands for."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from decimal import Decimal
from functools import partial
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from ...domain.refusal import Refusal
from . import limits
from .cells import EXCEL_DIGITS, Numeric, Numeric1904, unreadable

_PADDED = re.compile(r"(00+)(_.)?(;.*)?")


@contextmanager
def _parsing() -> Generator[None]:
    try:
        yield
    except Refusal:
        raise
    except Exception as error:  # Damage surfaces as any error of zip, zlib, XML or openpyxl.
        raise unreadable(
            "this is a damaged xlsx file, or another kind of archive; save it again as xlsx",
            "xlsx ファイルとして読めません。xlsx で保存し直してください",
        ) from error


def sheets_of(data: bytes) -> dict[str, Callable[[], Iterator[list[str]]]]:
    """The visible sheets, by name. Each can be read any number of times."""
    # These are about what openpyxl would lose in saving, or dates that it gives as #VALUE!.
    warnings.filterwarnings("ignore", module="openpyxl")
    with _parsing():
        # zipfile reads no further than the sizes that the archive states.
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > limits.UNPACKED_BYTES:
            raise limits.exceeded(
                "the unpacked size in bytes", "展開後のバイト数", limits.UNPACKED_BYTES
            )
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if len(sheets) > limits.SHEETS:
        raise limits.exceeded("the number of sheets", "シート数", limits.SHEETS)
    numeric = Numeric1904 if book.epoch.year == 1904 else Numeric
    return {sheet.title: partial(_rows, sheet, numeric) for sheet in sheets}


def _rows(sheet: Any, numeric: type[Numeric]) -> Iterator[list[str]]:
    with _parsing():
        sheet.reset_dimensions()  # Some programs state too few, and rows would be dropped.
        for cells in sheet.iter_rows():
            row = [_text(cell, numeric) for cell in cells[: limits.COLUMNS]]
            while row and not row[-1]:
                row.pop()
            yield row


def _text(cell: Any, numeric: type[Numeric]) -> str:
    match value := cell.value:
        case None:
            return ""
        case str():
            return _unescaped(value) if "_x" in value else value
        case bool():
            return str(value)
        case int() | float():
            return _number(value, cell.number_format, numeric)
        case datetime() if value.time() == time.min:
            return value.date().isoformat()
        case _:
            return str(value)


def _unescaped(text: str) -> str:
    """_xD842__xDFB7_ is 𠮷. Half of such a pair is no character, and is marked as lost."""
    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _number(value: float, style: str, numeric: type[Numeric]) -> str:
    if not abs(value) < 10**EXCEL_DIGITS:
        return f"{value:.5E}"  # As Excel shows it, and as every reader of a cell refuses it.
    number = Decimal(f"{value:.{EXCEL_DIGITS}g}")  # 0.1 + 0.2 is 0.3 on the screen.
    if "%" in style and '"%' not in style:
        return f"{number.scaleb(2):f}%"
    if (padded := _PADDED.fullmatch(style)) and value == int(value) >= 0:
        return f"{number:f}".zfill(len(padded[1]))
    return numeric(f"{number:f}")
