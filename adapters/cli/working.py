"""A bill's lines and a calculation's steps, for a person."""

from collections.abc import Sequence

from ...domain.billing.bill import ChargeLine
from ...domain.billing.working import Step
from ...words import Message, say
from . import terminal
from .terminal import coded


def show_lines(lines: Sequence[ChargeLine]) -> None:
    rows = terminal.rows_of(
        lines,
        "label quantity price amount tax tax_rate clause",
        tax=lambda one: one.tax and coded("tax", one.tax),
    )
    show_used(say("cli.lines"), rows)


def show_used(headings: Message, rows: Sequence[Sequence[object]]) -> None:
    """A table without its empty columns."""
    names = terminal.split(headings)
    used = [n for n in range(len(names)) if any(row[n] is not None for row in rows)]
    terminal.table([names[n] for n in used], ([row[n] for n in used] for row in rows))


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
