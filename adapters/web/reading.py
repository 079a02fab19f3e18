"""What a clerk typed, as the values that a command takes."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ...domain.refusal import Finding, Refusal, cause_of, invalid_input, refusal
from ...words import say
from ..files import cells
from . import labels

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)


def typed(name: str, text: str, read: Callable[[str], T]) -> T | None:
    """None for an empty box. A refusal names the field."""
    try:
        return read(text) if text.strip() else None
    except Refusal as fault:
        raise invalid_input(name, fault.findings[0].cause) from fault


def needed(name: str, text: str, read: Callable[[str], T]) -> T:
    if (value := typed(name, text, read)) is None:
        raise invalid_input(name, say("web.box.missing"))
    return value


def typed_day(name: str, text: str) -> date | None:
    return typed(name, text, cells.read_date)


def read_readings(text: str) -> dict[str, Decimal]:
    """On each line, a supply point and its reading."""
    lines = [line.rsplit(None, 1) for line in text.splitlines() if line.strip()]
    if any(len(line) != 2 for line in lines):
        raise refusal("invalid_input", say("web.refused.readings"))
    return {point.strip(): cells.read_number(reading) for point, reading in lines}


def _finding(error: ErrorDetails) -> Finding:
    why = labels.known(say(f"web.box.{error['type']}", **error.get("ctx", {})))
    place = error["loc"]
    name = ".".join(map(str, place[: 2 if place[:1] in (("facts",), ("fuel_prices",)) else 1]))
    return Finding.of("invalid_input", why or cause_of(error), field=name or None)


def validated(model: type[M], fields: object) -> M:
    """Like `checked`, but with a finding for each field, so that each shows beside its box."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        found = {finding.field: finding for finding in map(_finding, error.errors())}
        raise Refusal(list(found.values())) from error
