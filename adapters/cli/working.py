"""A calculation's steps, for a person."""

from collections.abc import Sequence

from ...domain.billing.working import Step
from ...words import say
from . import terminal


def show_steps(steps: Sequence[Step]) -> None:
    columns = 6 if any(step.events for step in steps) else 5
    rows = [
        (
            step.label,
            step.calculation,
            f"{step.result} ({step.version})" if step.step == "plan" else step.result,
            terminal.words(how) if (how := step.how_rounded) else None,
            step.clause,
            " ".join(map(str, step.events)),
        )[:columns]
        for step in steps
    ]
    terminal.table(terminal.split(say("cli.working"))[:columns], rows)
