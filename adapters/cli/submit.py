"""`yakkan submit`."""

from typing import Annotated, Any

import typer

from ...application.commands import parse
from ...words import say
from . import terminal
from .batch import answer_each
from .opening import opened


def submit(file: Annotated[str, typer.Argument(help="JSON Lines; - is standard input.")]) -> None:
    """Run one command a line, each in its own transaction, going on after a refusal."""
    with opened(workers=None) as ledger:

        def answer(number: int, fields: dict[str, Any]) -> None:
            result = ledger.execute(parse(fields))
            terminal.emit(result)
            terminal.warn_all(result.warnings)
            shown = result.model_dump_json(exclude={"ok", "events", "warnings"})
            command, more = fields["command"], "" if shown == "{}" else shown
            terminal.tell(say("cli.submit.done", number=number, command=command, result=more))

        answer_each(file, answer)
