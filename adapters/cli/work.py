"""`yakkan work`."""

from typing import Annotated

import typer

from . import terminal
from .opening import Company, opened

_NEXT = {
    "application": "contract show, approve or reject",
    "inspection": "contract inspect",
    "review": "contract review",
    "barred": "contract review",
    "hold": "meter correct, or hold release",
    "missing_reading": "meter read or estimate",
    "unbilled": "bill, meter read, or supply start",
    "vacant_reading": "supply start, or reverse",
    "vacant_usage": "supply start",
    "debit_result": "debit result",
    "overdue": "account remind",
    "term_ending": "contract decline-renewal, if anyone objects",
}


def work(
    company: Company = None,
    limit: Annotated[int, typer.Option(min=1, help="The oldest of each section to show.")] = 20,
) -> None:
    """List everything that is waiting for a person."""
    with opened() as ledger:
        sections = ledger.work_list(company, limit=limit)
    for section in sections:
        terminal.emit(section)
    waiting = [section for section in sections if section.count]
    for section in waiting:
        advice = f" (next: {_NEXT[section.kind]})" if section.kind in _NEXT else ""
        terminal.say(f"{terminal.words(section.title)}: {section.count:,}{advice}")
        rows = [
            (t.on, t.company, t.contract, t.supply_point, t.customer, terminal.words(t.message))
            for t in section.tasks
        ]
        used = [column for column in zip(*rows, strict=True) if any(column)]
        terminal.table([""] * (len(used) + 1), (("", *row) for row in zip(*used, strict=True)))
        if section.count > limit:
            terminal.say(f"  and {section.count - limit:,} more; see --limit")
        terminal.say()
    if not waiting:
        terminal.say("Nothing is waiting.")
