"""The base model, and the checked types of everything that people write."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from ..words import Language as Language
from ..words import Message, Worded, say
from .days import FIRST_DAY, JAPAN, LAST_DAY


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Text(Model):
    """Words for a person, in both languages."""

    en: str
    ja: str

    @staticmethod
    def of(words: Worded) -> "Text":
        return Text(en=words.to("en"), ja=words.to("ja"))

    def to(self, language: Language) -> str:
        return self.ja if language == "ja" else self.en


class Said(Text):
    """A text that keeps the code and values of its sentence, so that an adapter can add advice."""

    sentence: str | None = None
    values: dict[str, str] = Field(default_factory=dict[str, str])

    @staticmethod
    def of(words: Worded) -> "Said":
        if isinstance(words, Said):
            return words
        if not isinstance(words, Message):
            return Said(en=words.to("en"), ja=words.to("ja"))
        return Said(en=words.en, ja=words.ja, sentence=words.code, values=words.plain_values())


def read_day(value: object) -> date:
    if isinstance(value, str) and re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", value):
        try:
            value = date.fromisoformat(value)
        except ValueError:
            raise ValueError(say("value.not_in_calendar", value=value)) from None
    if not isinstance(value, date) or isinstance(value, datetime):
        raise ValueError(say("value.date"))
    if not FIRST_DAY <= value <= LAST_DAY:
        raise ValueError(
            say("value.date_range", value=value, first=FIRST_DAY.year, last=LAST_DAY.year)
        )
    return value


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(say("value.not_a_number"))
    return value


def _plain(value: Decimal) -> Decimal:
    """1E+2 becomes 100, and -0 becomes 0."""
    exponent = value.as_tuple().exponent
    if not isinstance(exponent, int) or exponent < -8:
        raise ValueError(say("value.decimals"))
    return (value.quantize(Decimal(1)) if exponent > 0 else value).copy_abs()


def _printable(text: str) -> str:
    if not text.strip():
        raise ValueError(say("value.empty"))
    if not text.isprintable() and any(
        unicodedata.category(char) in ("Cc", "Cs") and char not in "\n\r\t" for char in text
    ):
        raise ValueError(say("value.control_character"))
    return text


def _identifier(text: str) -> str:
    if not text or text != text.strip() or not text.isprintable():
        raise ValueError(say("value.id"))
    return text


Day = Annotated[date, BeforeValidator(read_day)]
Number = Annotated[
    Decimal, Field(ge=0, lt=10**15), BeforeValidator(_not_a_flag), AfterValidator(_plain)
]
Volume = Annotated[
    Decimal, Field(ge=0, lt=10**10), BeforeValidator(_not_a_flag), AfterValidator(_plain)
]
Whole = Annotated[int, Field(ge=0, lt=10**13), BeforeValidator(_not_a_flag)]
Yen = Annotated[int, Field(gt=0, lt=10**13), BeforeValidator(_not_a_flag)]
SignedYen = Annotated[int, Field(gt=-(10**13), lt=10**13), BeforeValidator(_not_a_flag)]
Id = Annotated[str, Field(max_length=100), AfterValidator(_identifier)]
Words = Annotated[str, Field(max_length=2000), AfterValidator(_printable)]
Slug = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_-]{0,39}$")]
Signed = Annotated[
    Decimal, Field(gt=-(10**6), lt=10**6, decimal_places=4), BeforeValidator(_not_a_flag)
]
CompanyId = Annotated[str, Field(pattern=r"^[a-z][a-z0-9-]{0,39}$")]
PlanId = Annotated[str, Field(pattern=r"^[a-z][a-z0-9-]{0,39}/[a-z0-9][a-z0-9-]{0,39}$")]


def _instant(value: object) -> datetime:
    """A day alone means its end, and a time with no zone is Japan's."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = date.fromisoformat(value) if len(value) <= 10 else datetime.fromisoformat(value)
    if not isinstance(value, date):
        raise ValueError(say("value.instant"))
    return value if isinstance(value, datetime) else datetime.combine(value, time.max)


def _zoned(value: datetime) -> datetime:
    if not FIRST_DAY <= value.date() <= LAST_DAY:
        raise ValueError(
            say("value.date_range", value=value.date(), first=FIRST_DAY.year, last=LAST_DAY.year)
        )
    return value if value.tzinfo else value.replace(tzinfo=JAPAN)


Instant = Annotated[datetime, BeforeValidator(_instant), AfterValidator(_zoned)]
