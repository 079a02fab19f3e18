"""An empty file of each kind, to fill in."""

from importlib import import_module
from pathlib import Path
from typing import Any

from ...application.arguments import checking
from ...application.importing import Kind
from ...domain.values import Language
from .kinds import template_columns


def template_headings(kind: Kind, language: Language) -> list[str]:
    return [column.headings[language == "ja"] for column in template_columns(kind)]


@checking
def write_template(kind: Kind, path: Path, *, language: Language = "en") -> None:
    """Never over a file, which may be one that somebody has filled in."""
    headings, suffix = template_headings(kind, language), path.suffix.lower()
    with path.open("xb") as file:
        if suffix != ".xlsx":
            delimiter = "\t" if suffix == ".tsv" else ","
            file.write(f"{delimiter.join(headings)}\r\n".encode("utf-8-sig"))
            return
        book: Any = import_module("xlsxwriter").Workbook(file, {"in_memory": True})
        sheet = book.add_worksheet(kind)
        # As text, so that Excel keeps an id's zeros and all of its 17 digits.
        sheet.set_column(0, len(headings) - 1, 22, book.add_format({"num_format": "@"}))
        sheet.write_row(0, 0, headings, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        book.close()
