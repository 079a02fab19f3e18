"""`yakkan work`."""

from typing import Annotated

import typer

from ...words import say
from . import terminal
from .opening import Company, opened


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
        advice = terminal.if_known(say(f"cli.work.next.{section.kind}"))
        terminal.tell(section.title, f": {section.count:,}", advice)
        rows = [
            (t.on, t.company, t.contract, t.supply_point, t.customer, t.message)
            for t in section.tasks
        ]
        used = [column for column in zip(*rows, strict=True) if any(column)]
        terminal.table([""] * (len(used) + 1), (("", *row) for row in zip(*used, strict=True)))
        if section.count > limit:
            terminal.tell(say("cli.work.more", count=section.count - limit))
        terminal.tell()
    if not waiting:
        terminal.tell(say("cli.work.none"))
