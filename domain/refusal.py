"""Why something cannot be done, in words that a clerk can repeat to the customer."""

from collections.abc import Sequence
from datetime import date
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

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


# What each of our patterns asks for, by how the pattern begins.
_FORMS = {
    "^(19": ("write a month as YYYY-MM", "年月は YYYY-MM の形です"),
    "^(0[1-9]": ("write a day of the year as MM-DD", "月日は MM-DD の形です"),
    "^T": ("write T and 13 digits", "T と13桁の数字です"),
    "^[a-z][a-z0-9-]{0,39}/": ("write a plan as company/name", "事業者/名前 の形です"),
    "^[a-z]": ("use small letters, digits and hyphens", "英小文字・数字・ハイフンのみ使えます"),
}


def _cause(fault: ErrorDetails) -> tuple[str, str]:
    if fault["type"] == "extra_forbidden":
        return "unknown field", "この項目はありません"
    if fault["type"] == "missing":
        return fault["msg"], "入力が必要です"
    pattern = str(fault.get("ctx", {}).get("pattern", ""))
    for start, form in _FORMS.items():
        if pattern.startswith(start):
            return form
    cause = fault["msg"].removeprefix("Value error, ")
    return cause, f"入力が正しくありません（{cause}）"


def _unreadable(error: ValidationError) -> Refusal:
    faults = [(".".join(map(str, f["loc"])) or "input", _cause(f)) for f in error.errors()[:10]]
    return refusal(
        "invalid_input",
        "; ".join(f"{field}: {en}" for field, (en, _) in faults),
        "、".join(f"{field}: {ja}" for field, (_, ja) in faults),
    )
