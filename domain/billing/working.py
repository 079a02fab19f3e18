"""The steps of a calculation, noted by the code that does it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from ...words import Message, Worded, say
from ..tariff.plan import PlanVersion
from ..tariff.rounding import Round
from ..values import Model, Text

Rounding = Literal[
    "floor_yen", "cut_sen", "cut_price", "cut_100", "cut_meter", "half_10", "half_sen"
]
# The roundings that have a name of their own. A step gives any other as `rounded`.
_NAMED: dict[tuple[str, Decimal], Rounding] = {
    ("down", Decimal(1)): "floor_yen",
    ("down", Decimal("0.01")): "cut_sen",
    ("down", Decimal(100)): "cut_100",
    ("half_up", Decimal(10)): "half_10",
    ("half_up", Decimal("0.01")): "half_sen",
}

StepName = Literal[
    "usage",
    "estimate",
    "exchange",
    "meter_error",
    "added_meter",
    "all_meters",
    "stop",
    "resume",
    "transfer",
    "days",
    "prorated",
    "plan",
    "transition",
    "old_tax_rate",
    "season",
    "part_usage",
    "load_factor",
    "table",
    "fuel_average",
    "fuel_price",
    "fuel_cap",
    "fuel_floor",
    "variation",
    "dead_band",
    "adjustment",
    "adjusted_price",
    "subsidy",
    "unit_price",
    "basic",
    "basic_share",
    "line",
    "line_base",
    "line_cap",
    "charge",
    "settlement",
    "sum",
    "tax",
    "total",
    "late_charge",
    "late_tax",
    "late_total",
    "early_until",
    "due_on",
]


def summed(terms: Iterable[Decimal | int]) -> str:
    return " + ".join(map(str, terms)).replace("+ -", "− ")


class Step(Model):
    """`events` are positions in the log. A step with no clause follows the general terms."""

    step: str
    calculation: str
    result: str
    rounding: Rounding | None = None
    clause: str | None = None
    plan: str | None = None
    version: str | None = None
    events: tuple[int, ...] = ()
    rounded: Round | None = None
    line: Text | None = None  # The name of the line that it is about.

    @property
    def label(self) -> Text:
        return Text.of(say(f"step.{self.step}", line=self.line))

    @property
    def how_rounded(self) -> Message | None:
        if self.rounded:
            return say(f"round.{self.rounded.mode}", unit=self.rounded.unit)
        return say(f"rounding.{self.rounding}") if self.rounding else None


@dataclass
class Working:
    steps: list[Step] = field(default_factory=list[Step])

    def note(
        self,
        step: StepName,
        calculation: str,
        result: object,
        *,
        rounding: Rounding | Round | None = None,
        line: Worded | None = None,
        clause: str | None = None,
        version: PlanVersion | None = None,
        events: tuple[int, ...] = (),
    ) -> None:
        rounded = None
        if isinstance(rounding, Round):
            named = _NAMED.get((rounding.mode, rounding.unit))
            rounding, rounded = named, None if named or rounding.mode == "none" else rounding
        self.steps.append(
            Step(
                step=step,
                calculation=calculation,
                result=str(result),
                rounding=rounding,
                rounded=rounded,
                line=Text.of(line) if line else None,
                clause=clause,
                plan=version.plan if version else None,
                version=str(version.effective) if version else None,
                events=tuple(position for position in events if position),
            )
        )
