"""`yakkan work` and `yakkan task`."""

from typing import Annotated

import typer

from ...application import commands as c
from ...application.office import Task
from ...words import Listed, say
from . import terminal
from .forms import add
from .opening import Company, opened

task = typer.Typer()

add(task, "take", c.TakeTask, "task")
add(task, "mark", c.MarkTask, "task mark")
add(task, "put-off", c.PutOffTask, "task until")
add(task, "return", c.ReturnTask, "task")


def _standing(one: Task) -> Listed | None:
    parts = (
        one.taken_by and say("task.taken_by", user=one.taken_by),
        one.mark and say(f"task.mark.{one.mark}"),
        one.until and say("task.back_on", day=one.until),
        one.last_contact and one.last_contact.said(),
    )
    return Listed(tuple(filter(None, parts))) if any(parts) else None


def work(
    company: Company = None,
    limit: Annotated[int, typer.Option(min=1, help="The oldest of each section to show.")] = 20,
    set_aside: Annotated[
        bool, typer.Option("--set-aside", help="List what is put off or dealt with.")
    ] = False,
    taken_by: Annotated[str | None, typer.Option(help="List only this user's tasks.")] = None,
    ids: Annotated[bool, typer.Option("--ids", help="Show each task's id.")] = False,
) -> None:
    """List everything that is waiting for a person."""
    with opened() as ledger:
        sections = ledger.work_list(company, limit=limit, set_aside=set_aside, taken_by=taken_by)
    for section in sections:
        terminal.emit(section)
    waiting = [section for section in sections if section.count]
    for section in waiting:
        advice = terminal.if_known(say(f"cli.work.next.{section.kind}"))
        terminal.tell(section.title, f": {section.count:,}", advice)
        rows = [
            (
                t.id * ids,
                t.on,
                t.company,
                t.contract,
                t.supply_point,
                t.customer,
                t.message,
                _standing(t),
            )
            for t in section.tasks
        ]
        used = [column for column in zip(*rows, strict=True) if any(column)]
        terminal.table([""] * (len(used) + 1), (("", *row) for row in zip(*used, strict=True)))
        if section.count > limit:
            terminal.tell(say("cli.work.more", count=section.count - limit))
        terminal.tell()
    if not set_aside and (aside := sum(section.set_aside for section in sections)):
        terminal.tell(say("cli.work.set_aside", count=aside))
    if not waiting:
        terminal.tell(say("cli.work.none"))
