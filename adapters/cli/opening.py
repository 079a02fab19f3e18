"""The ledger that the global options name, and the options that long work shares."""

import getpass
from collections.abc import Callable, Generator
from contextlib import contextmanager
from typing import Annotated

import typer

from ...application import Ledger, StorageError, access
from ...domain.refusal import checked
from ...domain.values import Id, Model
from ...words import Message, say
from ..workers import executor
from . import terminal

Workers = Annotated[
    int | None, typer.Option(min=1, max=60, help="Local processes. Default: one for each core.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
]
Company = Annotated[str | None, typer.Option(help="Only this company.")]


class _Actor(Model):
    actor: Id


def actor() -> str:
    if terminal.options.actor is not None:
        return checked(_Actor, {"actor": terminal.options.actor}).actor
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return "cli"


def _unrecorded(error: StorageError) -> None:
    """Whoever runs this can read the ledger anyway, and it may be a read-only copy."""
    terminal.warn(say("cli.looks.unrecorded", cause=error.args[0]))


@contextmanager
def opened(workers: int | None = 1, scheduler: str | None = None) -> Generator[Ledger]:
    with (
        executor(workers, scheduler, fork=terminal.owns_process) as pool,
        Ledger.open(terminal.options.db, actor=actor(), executor=pool) as ledger,
    ):
        yield access.watched(ledger, f"yakkan {terminal.command}", _unrecorded)


@contextmanager
def long_work(
    label: Message, workers: int | None = 1, scheduler: str | None = None
) -> Generator[tuple[Ledger, Callable[[int, int], None]]]:
    """The ledger, and a progress bar for what is done with it."""
    with opened(workers, scheduler) as ledger, terminal.progress(label) as progress:
        yield ledger, progress
