"""Which encodings a text file may be in. A detector would answer even where the bytes do not."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import Literal

from ...words import say
from .text import unreadable

Encoding = Literal["utf-8", "cp932", "euc-jp", "utf-16"]

_PIECE = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JAPANESE_UTF8 = re.compile(rb"(?:[\xe3-\xe9][\x80-\xbf]{2}){4}")
# Half-width kana alone can pass for UTF-8's two-byte letters, but not for these.
_SURELY_UTF8 = re.compile("[^\x00-\u07ff]|[A-Za-z0-9][\x80-\u07ff]|[\x80-\u07ff][A-Za-z0-9]")
# What EUC-JP looks like when it is read as CP932.
_GARBLED_CP932 = re.compile(
    "[｡､\x80\ue000-\uf8ff]|[ｦ-ﾟ][一-龥]|[一-龥][ｦ-ﾟ]|(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ"
)
# CP932's added kanji for names, such as 髙. In EUC-JP these bytes are kanji that nobody writes alone.
_ONLY_NAME_KANJI = re.compile(rb"(?:[\x00-\x7f]++|[\xed\xee\xfa-\xfc][\xa1-\xfc])*+")


def _windows_euc(error: UnicodeError) -> tuple[str, int]:
    """EUC-JP from Windows holds ① and 髙 in the rows where CP932 has them."""
    assert isinstance(error, UnicodeDecodeError)
    pair = error.object[error.start : error.start + 2]
    if len(pair) < 2 or pair[0] not in b"\xad\xf9\xfa\xfb\xfc" or not 0xA1 <= pair[1] <= 0xFE:
        raise error
    row, cell = pair[0] - 0xA0, pair[1] - 0xA0
    lead = (row + (0x101 if row < 63 else 0x181)) // 2
    trail = cell + 0x3F + (cell > 63) if row % 2 else cell + 0x9E
    try:
        return bytes([lead, trail]).decode("cp932"), error.start + 2
    except UnicodeDecodeError:
        raise error from None


codecs.register_error("yakkan-windows-euc", _windows_euc)


def _errors(encoding: str) -> str:
    return "yakkan-windows-euc" if encoding == "euc-jp" else "strict"


def opened(data: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(data), encoding, _errors(encoding), newline="")


def _pieces(data: bytes, encoding: str) -> Iterator[str]:
    text = opened(data, encoding)
    while piece := text.read(_PIECE):
        yield piece


def _bad_line(data: bytes, encoding: str) -> int | None:
    """The first line that is not in this encoding."""
    decoder = codecs.getincrementaldecoder(encoding)(_errors(encoding))
    lines = 1
    for start in range(0, len(data), _PIECE):
        end = start + _PIECE
        try:
            lines += decoder.decode(data[start:end], final=end >= len(data)).count("\n")
        except UnicodeDecodeError as error:
            return lines + error.object[: error.start].count(b"\n")
    return None


def _shows(pattern: re.Pattern[str], data: bytes, encoding: str) -> bool:
    return any(map(pattern.search, _pieces(data, encoding)))


def _possible(data: bytes, stated: Encoding | None) -> list[str]:
    if marked := [encoding for mark, encoding in _MARKS if data.startswith(mark)]:
        return marked[:1]
    if stated == "utf-16" or (stated is None and data.count(0, 0, 1000) > 1):
        return ["utf-16-le", "utf-16-be"]
    if stated:
        return [stated]
    if data.isascii():
        return ["iso2022_jp_ext" if b"\x1b$B" in data else "utf-8"]
    return ["utf-8", "cp932", "euc-jp"]


def encodings_of(data: bytes, stated: Encoding | None = None) -> list[str]:
    """More than one where the bytes make sense in each. The headings or rows must then decide."""
    possible = _possible(data, stated)
    if "cp932" in possible and not stated:
        is_utf8 = _bad_line(data, "utf-8") is None
        if _shows(_SURELY_UTF8, data, "utf-8") if is_utf8 else _JAPANESE_UTF8.search(data):
            possible = ["utf-8"]
    faults = {encoding: _bad_line(data, encoding) for encoding in possible}
    whole = [encoding for encoding, line in faults.items() if line is None]
    if not whole:
        line, names = max(line or 0 for line in faults.values()), " or ".join(possible)
        raise unreadable(say("files.bad_encoding", line=line, names=names))
    if len(whole) > 1 and "cp932" in whole:
        if _shows(_GARBLED_CP932, data, "cp932"):
            whole.remove("cp932")
        elif _ONLY_NAME_KANJI.fullmatch(data):
            whole = ["cp932"]
    return whole


def may_be_gbk(text: str, encoding: str) -> bool:
    """Whether the same bytes make as much sense in GBK, which a Chinese Windows saves."""
    try:
        other = text.encode(encoding).decode("gbk")
    except UnicodeError:
        return False
    if other == text:  # EUC-JP has its kana in the same places.
        return False
    ours, theirs = _rare_letters(text), _rare_letters(other)
    is_telling = encoding == "euc-jp" or re.search("[｡-ﾟ]", text)  # GBK's usual letters give these.
    if theirs < ours or (theirs == 0 and is_telling):
        return True
    if encoding == "euc-jp":
        return 3 * ours > sum(not letter.isascii() for letter in text)
    foreign = (c for c in other if _rare_letters(c) and not c.encode("gb2312", "ignore"))
    return bool(_GARBLED_CP932.search(text)) and not any(foreign)


def _rare_letters(text: str) -> int:
    """Those past the kana and the first level of kanji, but for the ones added for names."""
    codes = (letter.encode("cp932", "ignore") for letter in text if not letter.isascii())
    is_usual = (len(c) == 1 or b"\x81" < c < b"\x98\x73" or b"\xed" < c < b"\xef" for c in codes)
    return sum(not usual for usual in is_usual)
