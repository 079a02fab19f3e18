"""The steps of a calculation, noted by the code that does it."""

from dataclasses import dataclass, field
from typing import Literal, get_args

from ...words import say
from ..tariff.plan import PlanVersion
from ..values import Model, Text

Rounding = Literal[
    "floor_yen", "cut_sen", "cut_price", "cut_100", "cut_meter", "half_10", "half_sen"
]
ROUNDINGS = {name: say(f"rounding.{name}") for name in get_args(Rounding)}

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
    "table",
    "fuel_average",
    "fuel_price",
    "fuel_cap",
    "variation",
    "adjusted_price",
    "subsidy",
    "unit_price",
    "basic",
    "basic_share",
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

    @property
    def label(self) -> Text:
        return Text.of(say(f"step.{self.step}"))


@dataclass
class Working:
    steps: list[Step] = field(default_factory=list[Step])

    def note(
        self,
        step: StepName,
        calculation: str,
        result: object,
        *,
        rounding: Rounding | None = None,
        clause: str | None = None,
        version: PlanVersion | None = None,
        events: tuple[int, ...] = (),
    ) -> None:
        self.steps.append(
            Step(
                step=step,
                calculation=calculation,
                result=str(result),
                rounding=rounding,
                clause=clause,
                plan=version.plan if version else None,
                version=str(version.effective) if version else None,
                events=tuple(position for position in events if position),
            )
        )
