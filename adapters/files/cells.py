"""One cell as people type it. Whatever could mean two things is refused, with the cause."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar

from ...domain.days import FIRST_DAY, LAST_DAY, Month, month_of
from ...domain.refusal import Refusal, refusal
from ...words import Message, say

T = TypeVar("T")

EXCEL_DIGITS = 15  # It keeps no more of a number.
FORMULA_MARKS = tuple("=+-@＝＋－＠")
UNCALCULATED = "#UNCALCULATED!"  # Stands for a formula with no saved value, in a rejects file too.
_BLANKS = " \t\r\n\u00a0\u3000\u200b\ufeff\x1a"
# Not NFKC, which would read 10² as 102.
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "\u3000\u00a0\u202f−‐￥", "   --¥"
)
_EXCEL_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|##+)")
_EXPONENT = re.compile(r"[0-9](\.[0-9]+[Ee]\+?|[Ee]\+)[0-9]+")
_NUMBER = re.compile(
    r"(?P<sign>[-+△▲]?) ?[¥\\]? ?(?P<inner>-?)"  # CP932 has the yen sign where ASCII has \.
    r"(?P<digits>([0-9]+|[1-9][0-9]{0,2}(,[0-9]{3})+)(\.[0-9]+)?) ?(円|m3|m³|㎥)?"
)

_ERAS = (
    (("令和", "令", "R", "㋿"), date(2019, 5, 1), LAST_DAY),
    (("平成", "平", "H", "㍻"), date(1989, 1, 8), date(2019, 4, 30)),
    (("昭和", "昭", "S", "㍼"), date(1926, 12, 25), date(1989, 1, 7)),
)
_ERA = {name: (first, last) for names, first, last in _ERAS for name in names}
_YEAR = rf"(?:(?P<year>[0-9]{{4}})|(?P<era>{'|'.join(_ERA)})\.? ?(?P<nth>元|[0-9]{{1,2}}))"
_MONTH = rf"{_YEAR} ?[-/.年] ?(?P<month>[0-9]{{1,2}})"
_DAY = re.compile(rf"{_MONTH} ?[-/.月] ?(?P<day>[0-9]{{1,2}}) ?日?")
_WHOLE_MONTH = re.compile(rf"{_MONTH} ?(月分?)?")
_WEEKDAYS = "月火水木金土日"
_WEEKDAY = re.compile(rf" ?(?:\(([{_WEEKDAYS}])(?:曜日?)?\)|([{_WEEKDAYS}])曜日?)$")
_MIDNIGHT = re.compile(
    r"[ T](0?0:00(:00(\.0+)?)?( ?AM|Z| ?\+09:?00)?|12:00(:00)? ?AM|0?0時0?0分(0?0秒)?)$"
)


class Numeric(str):
    """The digits of a spreadsheet's numeric cell, which may count days from `epoch`."""

    epoch = date(1899, 12, 30)


class Numeric1904(Numeric):
    epoch = date(1904, 1, 1)


def unreadable(why: Message) -> Refusal:
    return refusal("invalid_input", why)


def _not(text: str, fault: Message) -> Refusal:
    shown = text if len(text) <= 40 else f"{text[:40]}…"
    return unreadable(say("files.cell.quoted", shown=shown, fault=fault))


def bare(text: str) -> str:
    """Without the spaces around it, or the marks that keep a spreadsheet from changing it."""
    if isinstance(text, Numeric):
        return text
    text = text.strip(_BLANKS)
    if text.startswith('="') and text.endswith('"') and len(text) > 2:
        return text[2:-1].replace('""', '"').strip(_BLANKS)
    return text[1:] if text[:1] == "'" and text[1:].startswith(FORMULA_MARKS) else text


def read_text(text: str) -> str:
    """Keeps every character, since a name's 﨑 is not 崎. Only a detached ゛ or accent is joined."""
    text = bare(text)
    if not text:
        raise unreadable(say("files.cell.empty"))
    if text == UNCALCULATED:
        raise unreadable(say("files.cell.uncalculated"))
    if text[0] == "#" and _EXCEL_ERROR.fullmatch(text):
        raise _not(text, say("files.cell.excel_error"))
    if text.isascii():
        return str(text)
    if "\ufffd" in text:
        raise _not(text, say("files.cell.garbled"))
    return re.sub(".[\u0300-\u036f\u3099\u309a]+", _joined, text)


def _joined(letter: re.Match[str]) -> str:
    return unicodedata.normalize("NFC", letter[0])


def _narrow(text: str) -> str:
    text = read_text(text)
    return text if text.isascii() else text.translate(_NARROW)


def fold(text: str) -> str:
    """One form for a heading or a choice, whatever its width, case and spacing."""
    return re.sub(r"[\s_\-.・\u200b\ufeff]", "", unicodedata.normalize("NFKC", bare(text)).lower())


def read_id(text: str) -> str:
    text = _narrow(text)
    if not text.isprintable():
        raise _not(text, say("files.cell.invisible"))
    if _EXPONENT.fullmatch(text):
        raise _not(text, say("files.cell.rounded_id", digits=EXCEL_DIGITS))
    return text[1:] if text[0] == "'" and text[1:].isdigit() else text


def read_digits(length: int, longest: int = 0) -> Callable[[str], str]:
    most = longest or length

    def read(text: str) -> str:
        text = read_id(text)
        if not (text.isascii() and text.isdigit()) or len(text) > most:
            raise _not(text, say("files.cell.not_digits", length=most))
        if len(text) < length:
            raise _lost_zeros(text)
        return text

    return read


def read_dialled(text: str) -> str:
    """A telephone number, which in Japan starts with 0."""
    text = read_id(text)
    if re.fullmatch("[1-9][0-9]{8,9}", text):
        raise _lost_zeros(text)
    return text


def read_postal_code(text: str) -> str:
    text = read_id(text)
    if re.fullmatch("[0-9]{5,6}", text):
        raise _lost_zeros(text)
    return text


def _lost_zeros(text: str) -> Refusal:
    return _not(text, say("files.cell.lost_zeros"))


def read_number(text: str) -> Decimal:
    """Takes full-width digits, thousands separators, a yen sign, and △ or ▲ for a minus."""
    text = _narrow(text)
    found = _NUMBER.fullmatch(text) if len(text) <= 40 else None
    if found and not (found["sign"] and found["inner"]):
        number = Decimal(found["digits"].replace(",", ""))
        negative = found["inner"] or found["sign"] not in ("", "+")
        return number.copy_negate() if negative and number else number
    if _EXPONENT.fullmatch(text):
        raise _not(text, say("files.cell.exponent"))
    raise _not(text, say("files.cell.not_number"))


def read_whole(text: str) -> int:
    number = read_number(text)
    if number.as_tuple().exponent == -3 and abs(number) < 1000:
        raise _not(text, say("files.cell.point_or_comma"))
    if number != int(number):
        raise _not(text, say("files.cell.not_whole"))
    return int(number)


def read_day_of_month(text: str) -> int:
    text = _narrow(text)
    return 31 if text in ("末", "末日", "月末") else read_whole(text.removesuffix("日") or text)


def read_date(text: str) -> date:
    """The year comes first, in four digits or after its era."""
    if isinstance(text, Numeric) and re.fullmatch("[0-9]{5}", text):
        return _in_range(text, text.epoch + timedelta(int(text)))
    return _written_date(_narrow(text))


@lru_cache(maxsize=4096)  # A file of a million rows has few dates.
def _written_date(text: str) -> date:
    rest = _MIDNIGHT.sub("", " ".join(text.upper().split()))
    if weekday := _WEEKDAY.search(rest):
        rest = rest[: weekday.start()]
    if re.fullmatch("(19|20)[0-9]{6}", rest):
        rest = f"{rest[:4]}-{rest[4:6]}-{rest[6:]}"
    if not (found := _DAY.fullmatch(rest)):
        raise _no_date(text, rest)
    day = _day(text, found, int(found["day"]))
    if weekday and _WEEKDAYS[day.weekday()] != (weekday[1] or weekday[2]):
        raise _not(text, say("files.cell.weekday"))
    return day


def _no_date(text: str, rest: str) -> Refusal:
    if re.search("[0-9]:[0-9]", rest):
        return _not(text, say("files.cell.has_time"))
    if re.fullmatch("[0-9]{1,2}([-/.年月][0-9]{1,4}){1,2}日?|[0-9]{5,8}", rest):
        return _not(text, say("files.cell.ambiguous_date"))
    return _not(text, say("files.cell.not_date"))


def _day(text: str, found: re.Match[str], day: int | None) -> date:
    """With no `day`, the first of the month."""
    first, last = _ERA.get(found["era"], (date.min, date.max))
    year = int(found["year"] or first.year - 1 + int(found["nth"].replace("元", "1")))
    try:
        result = date(year, int(found["month"]), 1 if day is None else day)
    except ValueError:
        raise _not(text, say("files.cell.no_such_day")) from None
    if not (first.replace(day=1) if day is None else first) <= _in_range(text, result) <= last:
        raise _not(text, say("files.cell.outside_era"))
    return result


def _in_range(text: str, day: date) -> date:
    if not FIRST_DAY <= day <= LAST_DAY:
        raise _not(text, say("files.cell.outside_years", first=FIRST_DAY.year, last=LAST_DAY.year))
    return day


def read_month(text: str) -> Month:
    """Excel turns 2025-05 into 1 May, so the first of a month is that month."""
    rest = _narrow(text).upper()
    if re.fullmatch("(19|20)[0-9]{4}", rest):
        rest = f"{rest[:4]}-{rest[4:]}"
    if re.fullmatch(r"[0-9]{4}\.1", rest):  # As a number, 2025.10 loses its last digit.
        raise _not(text, say("files.cell.january_or_october"))
    if found := _WHOLE_MONTH.fullmatch(rest):
        return month_of(_day(text, found, None))
    try:
        if (day := read_date(text)).day == 1:
            return month_of(day)
    except Refusal:
        pass
    raise _not(text, say("files.cell.not_month"))


def read_expiry(text: str) -> Month:
    """A verification runs to the end of its month, so any day stands for its month."""
    try:
        return month_of(read_date(text))
    except Refusal:
        return read_month(re.sub("(末日?)?(まで|満期|満了)?$", "", _narrow(text)) or text)


def read_size(text: str) -> Decimal:
    """A meter's size, which is spoken of as 6号 or N6."""
    found = re.fullmatch(r"N?([0-9]{1,6}(\.[0-9]+)?) ?(号|(M3|M³|㎥)/H)?", _narrow(text).upper())
    if not (found and (size := Decimal(found[1]))):
        raise _not(text, say("files.cell.not_size"))
    return size


def read_meter_number(text: str) -> str:
    """A dash, or a word for unknown, is nobody's number."""
    number = read_id(text)
    if len(number) > 100 or not re.search("[0-9A-Za-z]", number):
        raise _not(text, say("files.cell.not_meter_number"))
    return number


def read_place(text: str) -> int:
    """In a reading round."""
    if not 0 <= (place := read_whole(text)) < 10**9:
        raise _not(text, say("files.cell.not_place"))
    return place


def read_choice(choices: Mapping[T, str]) -> Callable[[str], T]:
    """`choices` gives each value's other spellings, with | between them."""
    known = {
        fold(word): value
        for value, words in choices.items()
        for word in (str(value), *words.split("|"))
    }
    english = ", ".join(str(value).lower() for value in choices)
    japanese = "、".join(words.partition("|")[0] for words in choices.values())

    def read(text: str) -> T:
        if (word := fold(read_text(text))) not in known:
            raise _not(text, say("files.cell.not_choice", english=english, japanese=japanese))
        return known[word]

    return read


read_flag = read_choice({True: "はい|yes|y|1|有|あり|○|〇", False: "いいえ|no|n|0|無|なし|×"})
