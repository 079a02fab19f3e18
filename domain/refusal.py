"""Why something cannot be done, in words that a clerk can repeat to the customer."""

from collections.abc import Sequence
from datetime import date
from typing import TypeVar

from pydantic import BaseModel, Field, ValidationError
from pydantic_core import ErrorDetails

from ..words import Message, Worded, catalogue, say
from .values import Language, Model, Said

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
        why: Worded,
        *,
        field: str | None = None,
        clause: str | None = None,
        passes_on: date | None = None,
        overridable: bool = False,
    ) -> "Finding":
        where, said = f"{field}: " if field else "", Said.of(why)
        return Finding(
            code=code,
            message=where + said.en,
            # A field's name is English, so Japanese gives it only where the input is at fault.
            message_ja=where + said.ja if code == "invalid_input" else said.ja,
            clause=clause,
            passes_on=passes_on,
            overridable=overridable,
            field=field,
            sentence=said.sentence,
            values=said.values,
        )

    @property
    def cause(self) -> Said:
        """The messages without the field's name, for showing beside that field."""
        where = f"{self.field}: " if self.field else ""
        en, ja = self.message.removeprefix(where), self.message_ja.removeprefix(where)
        return Said(en=en, ja=ja, sentence=self.sentence, values=self.values)

    def to(self, language: Language) -> str:
        return self.message_ja if language == "ja" else self.message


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
        self.sentence = findings[0].sentence
        self.values = findings[0].values

    def to(self, language: Language) -> str:
        return self.findings[0].to(language)

    def __str__(self) -> str:
        return self.message


def refusal(
    code: str,
    why: Worded,
    *,
    field: str | None = None,
    clause: str | None = None,
    passes_on: date | None = None,
) -> Refusal:
    return Refusal([Finding.of(code, why, field=field, clause=clause, passes_on=passes_on)])


def invalid_input(field: str, why: Worded) -> Refusal:
    return refusal("invalid_input", why, field=field)


def invalid_state(why: Worded, *, field: str | None = None, clause: str | None = None) -> Refusal:
    return refusal("invalid_state", why, field=field, clause=clause)


def not_found(why: Worded, *, field: str | None = None) -> Refusal:
    return refusal("not_found", why, field=field)


def unreadable_history(cause: Message) -> Refusal:
    return refusal("history_unreadable", say("history.unreadable", cause=cause))


def checked(model: type[M], fields: object) -> M:
    """Validates input. A Refusal names each field at fault."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise _unreadable(error) from error


# What each of our patterns asks for, by how the pattern begins.
_FORMS = {
    "^(19": say("value.month"),
    "^(0[1-9]": say("value.day_of_year"),
    "^T": say("value.registration_number"),
    "^[a-z][a-z0-9-]{0,39}/": say("value.plan"),
    "^[a-z]": say("value.slug"),
}


def cause_of(fault: ErrorDetails) -> Message:
    """What our validator said, or else our entry for that type of pydantic error."""
    context = fault.get("ctx", {})
    for given in getattr(context.get("error"), "args", ()):
        if isinstance(given, Message):
            return given
    for start, form in _FORMS.items():
        if str(context.get("pattern", "")).startswith(start):
            return form
    if context.get("class_name") == "Text":
        return say("value.both_languages", example='{ en = "…", ja = "…" }')
    said = fault["msg"].removeprefix("Value error, ")
    known = say(f"pydantic.{fault['type']}", said=said, **context)
    return known if known.code in catalogue("en") else say("value.invalid", said=said)


def _unreadable(error: ValidationError) -> Refusal:
    faults = [(".".join(map(str, f["loc"])) or "input", cause_of(f)) for f in error.errors()[:10]]
    field, why = faults[0]
    for other, cause in faults[1:]:
        why = say("value.and_another", first=why, field=other, cause=cause)
    return invalid_input(field, why)
