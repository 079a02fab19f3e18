"""What the fonts have, how wide it is, and where a line of it may break."""

import json
import re
import threading
import unicodedata
from collections.abc import Set
from functools import cache, lru_cache
from pathlib import Path

import pylopdf_fonts_jp
import typst

# An office's own characters (外字). A font that has something at that code has something else.
_PRIVATE = re.compile("[\ue000-\uf8ff\U000f0000-\U0010ffff]")
_MARKS = "\u0300-\u036f\u200d\u3099\u309a\ufe00-\ufe0f\U000e0100-\U000e01ef"
# What stays on one line: a word or a character, with the brackets and stops around it (禁則).
_UNBROKEN = re.compile(
    rf"[（「『〒]*(?:[!-~\u00a0-\u024f−]+円?|.)[{_MARKS}、。，．・：）」』ー〜々]*"
    r"(?:\u00a0(?:m³|様|御中))? *"
)
_LOCK = threading.Lock()  # A compiler serves one thread at a time.
_known = set(map(chr, range(32, 127)))


def compiled(template: str, **inputs: str) -> bytes:
    with _LOCK:
        pdf = _compiler(template).compile(sys_inputs=inputs, pdf_standards=["a-2b"], pdf_tags=False)
    assert isinstance(pdf, bytes)
    return pdf


def lacking(chars: Set[str]) -> set[str]:
    """Those that the fonts have no glyph for. They are tried together, and then by halves."""
    if not (new := sorted(chars - _known)):
        return set()
    text = " ".join(f"あ{char}" if unicodedata.category(char) == "Mn" else char for char in new)
    if not _PRIVATE.search(text) and _prints(text):
        _known.update(new)
        return set()
    half = len(new) // 2
    return lacking({*new[:half]}) | lacking({*new[half:]}) if half else {*new}


@lru_cache(maxsize=1000)
def _prints(text: str) -> bool:
    try:
        compiled("glyphs.typ", text=text)
    except typst.TypstError:
        return False
    return True


@lru_cache(maxsize=10_000)
def width(text: str) -> float:
    """Of its longest line, in ems."""
    return max(sum(map(_advance, line)) for line in text.split("\n"))


@lru_cache(maxsize=10_000)
def wrap(text: str, ems: float) -> tuple[str, ...]:
    ems += 0.001  # A column that was made for this text must not lose it to rounding.
    if width(text) <= ems:
        return tuple(text.split("\n"))
    lines: list[str] = []
    for paragraph in text.split("\n"):
        lines.append("")
        for word in _UNBROKEN.findall(paragraph):
            # A long id has nowhere to break, and would run off the page.
            for piece in word if width(word) > ems else [word]:
                if lines[-1] and width((lines[-1] + piece).rstrip(" ")) > ems:
                    lines.append("")
                lines[-1] += piece
    return tuple(lines)


@cache
def _advance(char: str) -> float:
    if unicodedata.category(char) in ("Mn", "Cf"):
        return 0
    if unicodedata.east_asian_width(char) in "WF":
        return 1
    with _LOCK:
        found = _new_compiler("glyphs.typ", text=char).query("metadata", "value", one=True)
    return json.loads(found)


def _new_compiler(template: str, **inputs: str) -> typst.Compiler:
    path = Path(__file__).with_name(template)
    return typst.Compiler(path, font_paths=_fonts(), ignore_system_fonts=True, sys_inputs=inputs)


_compiler = cache(_new_compiler)


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(
        include_system_fonts=False,
        include_embedded_fonts=True,  # Typst's own, for Latin letters that Noto Sans JP lacks.
        font_paths=[pylopdf_fonts_jp.sans_path().parent],
    )
