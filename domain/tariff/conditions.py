"""Eligibility (適用条件) as data: the facts a tariff asks about, and its tests on them."""

from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation
from typing import Literal, Self

from pydantic import Field, model_validator

from ...words import say
from ..refusal import invalid_input
from ..values import Model, Number, Text

# A number is kept as its digits, so that it is stored exactly.
Facts = Mapping[str, bool | str]


class Question(Model):
    """One fact on the application form."""

    kind: Literal["flag", "number", "choice"]
    label: Text
    choices: dict[str, Text] = Field(default_factory=dict[str, Text])

    @model_validator(mode="after")
    def _choices_go_with_a_choice(self) -> Self:
        if bool(self.choices) != (self.kind == "choice"):
            raise ValueError(say("tariff.choices"))
        return self

    def read(self, name: str, answer: object) -> bool | str:
        field = f"facts.{name}"
        if self.kind == "flag":
            if isinstance(answer, bool):
                return answer
            raise invalid_input(field, say("fact.flag"))
        if self.kind == "choice":
            if isinstance(answer, str) and answer in self.choices:
                return answer
            listed = ", ".join(self.choices)
            raise invalid_input(field, say("fact.choice", listed=listed))
        try:
            number = Decimal(str(answer))
            if number == 0 or (0 < number < 10**9 and number.adjusted() >= -8):
                return f"{number:f}" if number else "0"
        except InvalidOperation:
            pass
        raise invalid_input(field, say("fact.number"))


class Test(Model):
    """A test of one fact, or `any` or `all` of several tests."""

    fact: str | None = None
    equals: bool | None = None
    one_of: tuple[str, ...] = ()
    at_least: Number | None = None
    above: Number | None = None
    at_most: Number | None = None
    below: Number | None = None
    any: tuple["Test", ...] = ()
    all: tuple["Test", ...] = ()

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if [self.fact is not None, bool(self.any), bool(self.all)].count(True) != 1:
            raise ValueError(say("tariff.test_form"))
        if len(self.kinds()) != (self.fact is not None):
            raise ValueError(say("tariff.test_comparison"))
        return self

    def kinds(self) -> list[str]:
        """The kinds of fact that the comparisons given here apply to."""
        bounds = (self.at_least, self.above, self.at_most, self.below)
        used = {
            "flag": self.equals is not None,
            "choice": bool(self.one_of),
            "number": bounds != (None,) * 4,
        }
        return [kind for kind, is_used in used.items() if is_used]

    def leaves(self) -> Iterator[tuple[str, "Test"]]:
        if self.fact is not None:
            yield self.fact, self
        for test in self.any + self.all:
            yield from test.leaves()

    def passes(self, facts: Facts) -> bool:
        """A fact that was not stated passes no test."""
        if self.fact is None:
            return (any if self.any else all)(t.passes(facts) for t in self.any + self.all)
        answer = facts.get(self.fact)
        if self.equals is not None:
            return answer is self.equals
        if self.one_of:
            return answer in self.one_of
        try:
            number = Decimal(str(answer))
        except InvalidOperation:
            return False
        return (
            (self.at_least is None or number >= self.at_least)
            and (self.above is None or number > self.above)
            and (self.at_most is None or number <= self.at_most)
            and (self.below is None or number < self.below)
        )


class Condition(Test):
    clause: str = Field(min_length=1)
    needs: Text
