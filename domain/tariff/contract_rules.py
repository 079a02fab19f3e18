"""The part of an optional tariff that governs its contracts. An absent rule means no clause."""

from collections.abc import Iterable, Mapping
from typing import Literal, Self

from pydantic import Field, model_validator

from ...words import say
from ..values import Model, Text
from .conditions import Condition, Question


class Cited(Model):
    clause: str = Field(min_length=1)


class Start(Cited):
    after: Literal["approval", "application"] = "approval"


class Term(Cited):
    """`counts_from` names the day whose month is month 0 of the first term."""

    kind: Literal["reading_day", "fiscal_year", "minimum_period"]
    months: int = Field(default=12, ge=1, le=120)
    counts_from: Literal["change_day", "start_day", "application_day"] = "change_day"


class Renewal(Cited):
    objection_by: Literal["either", "customer"] = "either"


class Bar(Cited):
    """The re-application rule. A family is the types that one tariff document offers."""

    months: int = Field(default=12, ge=1, le=120)
    set_by: Literal["family", "any"] = "family"
    blocks: Literal["family", "any"] = "family"


class Consequence(Cited):
    effect: Literal["cancel", "staff_decide"]


class Capacity(Cited):
    fact: str
    change_clause: str


class MergedMeters(Cited):
    satisfies: str  # The fact that the work makes true.


class Amendment(Cited):
    objection_clause: str | None = None
    notice_days: int = Field(default=0, ge=0, le=365)
    notice_clause: str | None = None
    notice_is_strict: bool = True
    letter_clause: str | None = None
    letter: tuple[Text, ...] = ()
    formal_clause: str | None = None


class ContractRules(Model):
    family: str
    facts: dict[str, Question]
    conditions: tuple[Condition, ...]
    start: Start
    term: Term
    renewal: Renewal | None = None
    bar: Bar | None = None
    mid_term_change: Cited | None = None
    arrears: Cited | None = None
    one_contract: Cited | None = None
    inspection_first: Cited | None = None
    refused_entry: Consequence | None = None
    removal: Consequence | None = None
    lapse: Consequence | None = None
    settlement: Cited | None = None
    capacity: Capacity | None = None
    succession: Cited | None = None
    agreement: Cited | None = None
    breach: Cited | None = None
    merged_meters: MergedMeters | None = None
    amendment: Amendment | None = None

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if (self.renewal is None) != (self.term.kind == "minimum_period"):
            raise ValueError(say("tariff.renewal"))
        require_asked(self.facts, self.conditions)
        if self.capacity:
            asked(self.facts, self.capacity.fact, "number")
        if self.merged_meters:
            asked(self.facts, self.merged_meters.satisfies, "flag")
        return self


def require_asked(facts: Mapping[str, Question], conditions: Iterable[Condition]) -> None:
    for condition in conditions:
        for name, test in condition.leaves():
            question = asked(facts, name, test.kinds()[0])
            if unknown := set(test.one_of) - set(question.choices):
                raise ValueError(say("tariff.unknown_choice", choice=min(unknown), name=name))


def asked(facts: Mapping[str, Question], name: str, kind: str) -> Question:
    question = facts.get(name)
    if question is None or question.kind != kind:
        raise ValueError(say("tariff.unlisted_fact", name=name, kind=kind))
    return question
