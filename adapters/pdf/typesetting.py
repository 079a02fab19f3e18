"""A Sheet in, a PDF out. The same sheet gives the same bytes on every machine.

The output is PDF/A, which suits a seven-year copy, and which Typst refuses to write with a glyph
missing. So a character that the fonts lack is always noticed.
"""

import re
import threading
import unicodedata
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pylopdf_fonts_jp
import typst
from pydantic_core import to_json

from .sheet import Sheet

GETA = "〓"  # The printer's mark for a character that there is no type for.
# Direction overrides and the like, which would reorder or hide the text around them.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
# An office's own characters (外字). A font that has something at that code has something else.
_PRIVATE = re.compile("[\ue000-\uf8ff\U000f0000-\U0010ffff]")
_LOCK = threading.Lock()  # A compiler serves one thread at a time.


class Printed(NamedTuple):
    """`missing` are the characters that were printed as 〓."""

    pdf: bytes
    missing: tuple[str, ...] = ()


def typeset(sheet: Sheet) -> Printed:
    data = _data(sheet)
    if not _PRIVATE.search(data):
        with suppress(typst.TypstError):  # A fault of any other kind is raised again below.
            return Printed(_compile("sheet.typ", sheet=data))
    missing = sorted(char for char in set(data) if not _has_glyph(char))
    codes = tuple(f"U+{ord(char):04X}" for char in missing)
    note = f"{GETA} は、この書面の書体にない文字（{'、'.join(codes)}）の代わりです。"
    data = _data(replace(sheet, notes=[*sheet.notes, note]))
    marked = data.translate(dict.fromkeys(map(ord, missing), GETA))
    return Printed(_compile("sheet.typ", sheet=marked), codes)


def _data(sheet: Sheet) -> str:
    return _INVISIBLE.sub("", to_json(sheet).decode())


@cache
def _has_glyph(char: str) -> bool:
    if char.isascii() and char.isprintable():
        return True
    if _PRIVATE.match(char):
        return False
    try:
        _compile("glyphs.typ", text=f"あ{char}" if unicodedata.category(char) == "Mn" else char)
    except typst.TypstError:
        return False
    return True


def _compile(template: str, **inputs: str) -> bytes:
    with _LOCK:
        pdf = _compiler(template).compile(sys_inputs=inputs, pdf_standards=["a-2b"], pdf_tags=False)
    assert isinstance(pdf, bytes)
    return pdf


@cache
def _compiler(template: str) -> typst.Compiler:
    fonts = typst.Fonts(
        include_system_fonts=False,
        include_embedded_fonts=True,  # Typst's own, for Latin letters that Noto Sans JP lacks.
        font_paths=[pylopdf_fonts_jp.sans_path().parent],
    )
    path = Path(__file__).with_name(template)
    return typst.Compiler(path, font_paths=fonts, ignore_system_fonts=True)
