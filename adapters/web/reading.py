"""What a clerk typed, as the values that a command takes."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ...domain.refusal import Finding, Refusal, invalid_input
from ..files import cells

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)

_CAUSES = {
    "missing": ("is needed", "入力してください"),
    "greater_than": ("must be more than {gt}", "{gt} より大きい値にしてください"),
    "greater_than_equal": ("must be at least {ge}", "{ge} 以上にしてください"),
    "less_than": ("must be less than {lt}", "{lt} 未満にしてください"),
    "less_than_equal": ("must be at most {le}", "{le} 以下にしてください"),
    "string_too_long": ("takes at most {max_length} characters", "{max_length} 文字までです"),
    "literal_error": ("choose from the list", "選択肢から選んでください"),
}


def typed(name: str, text: str, read: Callable[[str], T]) -> T | None:
    """None for an empty box. A refusal names the field."""
    try:
        return read(text) if text.strip() else None
    except Refusal as fault:
        raise invalid_input(name, fault.message, fault.message_ja) from fault


def needed(name: str, text: str, read: Callable[[str], T]) -> T:
    if (value := typed(name, text, read)) is None:
        raise invalid_input(name, *_CAUSES["missing"])
    return value


def typed_day(name: str, text: str) -> date | None:
    return typed(name, text, cells.read_date)


def read_readings(text: str) -> dict[str, Decimal]:
    """On each line, a supply point and its reading."""
    lines = [line.rsplit(None, 1) for line in text.splitlines() if line.strip()]
    if any(len(line) != 2 for line in lines):
        raise cells.unreadable(
            "write a supply point, a space and its reading on each line",
            "各行に供給地点番号と指示数を、空白で区切って入力してください",
        )
    return {point.strip(): cells.read_number(reading) for point, reading in lines}


def _finding(error: ErrorDetails) -> Finding:
    cause = error["msg"].removeprefix("Value error, ")
    en, ja = cause, f"入力が正しくありません（{cause}）"
    if known := _CAUSES.get(error["type"]):
        en, ja = (text.format_map(error.get("ctx", {})) for text in known)
    if not (place := error["loc"]):
        return Finding(code="invalid_input", message=en, message_ja=ja)
    name = ".".join(map(str, place[: 2 if place[0] in ("facts", "fuel_prices") else 1]))
    return invalid_input(name, en, ja).findings[0]


def validated(model: type[M], fields: object) -> M:
    """Like `checked`, but with a finding for each field, so that each shows beside its box."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        found = {
            finding.message.partition(":")[0]: finding for finding in map(_finding, error.errors())
        }
        raise Refusal(list(found.values())) from error
