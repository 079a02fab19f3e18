"""Why something cannot be done, in words that a clerk can repeat to the customer."""

from collections.abc import Sequence
from datetime import date
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from .values import Model

M = TypeVar("M", bound=BaseModel)


class Finding(Model):
    """One rule that stands in the way."""

    code: str
    message: str
    message_ja: str
    clause: str | None = None
    passes_on: date | None = None
    overridable: bool = False


class Refusal(Exception):
    """Nothing was stored. `findings` holds every obstacle, and the first gives the code."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        super().__init__(findings)
        self.findings = tuple(findings)
        self.code = findings[0].code
        self.message = findings[0].message
        self.message_ja = findings[0].message_ja
        self.clause = findings[0].clause
        self.passes_on = findings[0].passes_on

    def __str__(self) -> str:
        return self.message


def refusal(
    code: str, en: str, ja: str, *, clause: str | None = None, passes_on: date | None = None
) -> Refusal:
    return Refusal(
        [Finding(code=code, message=en, message_ja=ja, clause=clause, passes_on=passes_on)]
    )


def invalid_input(field: str, en: str, ja: str) -> Refusal:
    return refusal("invalid_input", f"{field}: {en}", f"{field}: {ja}")


def invalid_state(en: str, ja: str, *, clause: str | None = None) -> Refusal:
    return refusal("invalid_state", en, ja, clause=clause)


def not_found(en: str, ja: str) -> Refusal:
    return refusal("not_found", en, ja)


def checked(model: type[M], fields: object) -> M:
    """Validates input. A Refusal names each field at fault."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise _unreadable(error) from error


def _unreadable(error: ValidationError) -> Refusal:
    faults = [
        (
            ".".join(str(part) for part in fault["loc"]) or "input",
            "unknown field"
            if fault["type"] == "extra_forbidden"
            else fault["msg"].removeprefix("Value error, "),
        )
        for fault in error.errors()[:10]
    ]
    return refusal(
        "invalid_input",
        "; ".join(f"{field}: {cause}" for field, cause in faults),
        "、".join(f"{field} の入力が正しくありません（{cause}）" for field, cause in faults),
    )
