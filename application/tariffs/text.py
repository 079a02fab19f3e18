"""Bytes to text, for files whose format is UTF-8 but whose editor may not know it."""

import codecs

from ...domain.refusal import invalid_input
from ...words import say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(start: bytes) -> str:
    """By the byte-order mark, which Notepad and PowerShell write."""
    return next((name for mark, name in _MARKS if start.startswith(mark)), "utf-8-sig")


def decode(raw: bytes, name: str) -> str:
    try:
        return raw.decode(encoding_of(raw))
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise invalid_input(name, say("tariff.not_utf8", line=line)) from error
