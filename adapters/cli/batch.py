"""One answer for each line of a file, going on after a refusal."""

import sys
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import typer

from ...domain.refusal import Refusal
from ...words import say
from ..json_lines import read_lines
from . import terminal


def answer_each(file: str, answer: Callable[[int, dict[str, Any]], None]) -> None:
    """Exits with the worst status of any line."""
    status = number = 0
    with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as source:
        for number, fields in read_lines(source):
            try:
                if isinstance(fields, Refusal):
                    raise fields
                answer(number, fields)
            except Refusal as refusal:
                status = max(status, terminal.status_of(refusal.code))
                terminal.emit_refusal(refusal, line=number)
                where = "" if refusal is fields else say("cli.batch.line", number=number)
                for line in terminal.describe(refusal):
                    terminal.tell(where, line)
            sys.stdout.flush()
    if not number:
        terminal.warn(say("cli.batch.empty", file=say("cli.batch.stdin") if file == "-" else file))
    raise typer.Exit(status)
