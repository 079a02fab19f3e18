"""Sheets in, a PDF out. The same sheets give the same bytes on every machine.

The output is PDF/A, which suits a seven-year copy, and which Typst refuses to write with a glyph
missing. So a character that the fonts lack is always noticed.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pydantic import TypeAdapter
from pydantic_core import to_json

from .layout import lay_out
from .lettering import compiled, lacking
from .pen import Page
from .sheet import Sheet

GETA = "〓"  # The printer's mark for a character that there is no type for.
# Direction overrides and the like, which would reorder or hide the text around them.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]")


class Printed(NamedTuple):
    """`missing` are the characters that were printed as 〓."""

    pdf: bytes
    missing: tuple[str, ...] = ()


class Extent(NamedTuple):
    """One sheet's share of a PDF."""

    pages: int
    missing: tuple[str, ...]


def typeset(sheet: Sheet) -> Printed:
    pdf, (extent,) = typeset_together([sheet])
    return Printed(pdf, extent.missing)


def typeset_together(sheets: Sequence[Sheet]) -> tuple[bytes, list[Extent]]:
    """Each sheet starts a page, and numbers its own pages."""
    texts = [to_json(sheet).decode() for sheet in sheets]
    absent = lacking(set(_INVISIBLE.sub("", "".join(texts))))
    pages, extents = list[Page](), list[Extent]()
    for sheet, text in zip(sheets, texts, strict=True):
        missing = sorted(char for char in absent if char in text)
        codes = tuple(f"U+{ord(char):04X}" for char in missing)
        if missing or _INVISIBLE.search(text):
            text = _INVISIBLE.sub("", text).translate(dict.fromkeys(map(ord, missing), GETA))
            sheet = TypeAdapter(Sheet).validate_json(text)
        if missing:
            note = f"{GETA} は、この書面の書体にない文字（{'、'.join(codes)}）の代わりです。"
            sheet = replace(sheet, notes=[*sheet.notes, note])
        own = lay_out(sheet)
        pages += own
        extents.append(Extent(len(own), codes))
    document = sheets[0].title, max(sheet.dated for sheet in sheets), pages
    return compiled("sheet.typ", document=to_json(document).decode()), extents
