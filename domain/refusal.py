"""Why something cannot be done, in words that a clerk can repeat to the customer."""

from collections.abc import Sequence
from datetime import date
from typing import TypeVar

from pydantic import BaseModel, Field, ValidationError
from pydantic_core import ErrorDetails

from ..words import Message, Worded
from .values import Model

M = TypeVar("M", bound=BaseModel)


class Finding(Model):
    """One rule that stands in the way. `sentence` and `values` are what the messages say."""

    code: str
    message: str
    message_ja: str
    clause: str | None = None
    passes_on: date | None = None
    overridable: bool = False
    field: str | None = None
    sentence: str | None = None
    values: dict[str, str] = Field(default_factory=dict[str, str])

    @staticmethod
    def of(
        code: str,
        why: Message,
        *,
        field: str | None = None,
        clause: str | None = None,
        passes_on: date | None = None,
        overridable: bool = False,
    ) -> "Finding":
        where = f"{field}: " if field else ""
        return Finding(
            code=code,
            message=where + why.to("en"),
            message_ja=where + why.to("ja"),
            clause=clause,
            passes_on=passes_on,
            overridable=overridable,
            field=field,
            sentence=why.code,
            values={name: str(v) for name, v in why.values.items() if not isinstance(v, Worded)},
        )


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
    code: str,
    why: Message | str,
    ja: str = "",
    *,
    field: str | None = None,
    clause: str | None = None,
    passes_on: date | None = None,
) -> Refusal:
    if isinstance(why, str):
        where = f"{field}: " if field else ""
        given = {"message": where + why, "message_ja": where + ja, "field": field}
        fields = given | {"code": code, "clause": clause, "passes_on": passes_on}
        return Refusal([Finding.model_validate(fields)])
    return Refusal([Finding.of(code, why, field=field, clause=clause, passes_on=passes_on)])


def invalid_input(field: str, why: Message | str, ja: str = "") -> Refusal:
    return refusal("invalid_input", why, ja, field=field)


def invalid_state(
    why: Message | str, ja: str = "", *, field: str | None = None, clause: str | None = None
) -> Refusal:
    return refusal("invalid_state", why, ja, field=field, clause=clause)


def not_found(why: Message | str, ja: str = "", *, field: str | None = None) -> Refusal:
    return refusal("not_found", why, ja, field=field)


def unreadable_history(cause: str) -> Refusal:
    return refusal(
        "history_unreadable",
        f"{cause}; run `yakkan verify`, and restore from a backup",
        f"履歴を読み取れません（{cause}）。`yakkan verify` で確認し、バックアップから復元してください",
    )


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
