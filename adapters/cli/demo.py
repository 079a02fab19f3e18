"""`yakkan demo`."""

import os
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from ...application.ledger import Ledger
from ...application.unit_of_work.store import StorageError
from ...domain.days import JAPAN
from ...domain.refusal import invalid_input
from ...made_up.demo import FIRST_TODAY, Story, build_demo, is_demo
from . import terminal
from .arguments import day, is_typed
from .integrity import show_replay
from .invoices import show_explanation

DEFAULT = "yakkan-demo.db"


def demo(
    context: typer.Context,
    today: Annotated[
        str | None, typer.Option(metavar="DATE", help="Make the demo of this earlier day.")
    ] = None,
) -> None:
    """Run two made-up years at five companies, explain one invoice, and replay them all.

    It writes yakkan-demo.db, or --db. It replaces an earlier demo, and never any other file.
    """
    address = terminal.options.db if is_typed(context, "db") else DEFAULT
    now = datetime.now(JAPAN).date()
    last = day("today", today) or now
    if not FIRST_TODAY <= last <= now:
        raise invalid_input(
            "today",
            f"give a day from {FIRST_TODAY} to {now}",
            f"{FIRST_TODAY}〜{now} の日付にしてください",
        )
    story = _build(address, last)
    with Ledger.open(address) as ledger:
        explanation, replayed = ledger.explain(story.invoice), ledger.replay()
    parts = {"story": story, "explanation": explanation, "replay": replayed}
    sound = not replayed.differences
    terminal.emit({"ok": sound} | {name: p.model_dump(mode="json") for name, p in parts.items()})

    _tell(story)
    terminal.say("\nONE INVOICE, WITH ITS WORKING\n")
    show_explanation(explanation)
    terminal.say("\nEVERY BILL, RECOMPUTED FROM THE EVENTS ALONE\n")
    show_replay(replayed)
    terminal.say(f"Seal: {story.seal}")
    where = "URL" if "://" in address else address  # A URL may hold a password.
    terminal.say(
        f"\nNext, try `yakkan --db {where} work`, or that --db with any command in brackets."
    )
    raise typer.Exit(0 if sound else 1)


def _build(address: str, today: date) -> Story:
    with terminal.progress("Running two years") as progress:
        if "://" in address:  # Refused unless the database is empty.
            return build_demo(address, today, progress)
        path = Path(address).expanduser()
        _require_replaceable(path)
        # Built aside, so that an interrupted run leaves the earlier demo as it was.
        with TemporaryDirectory(prefix=".yakkan-demo-", dir=path.parent) as folder:
            built = Path(folder, DEFAULT)
            story = build_demo(built, today, progress)
            _require_replaceable(path)
            for suffix in ("-wal", "-shm"):
                Path(f"{path}{suffix}").unlink(missing_ok=True)
            built.replace(path)
        return story


def _require_replaceable(path: Path) -> None:
    if not path.parent.is_dir():
        raise StorageError(f"there is no folder {path.parent}")
    if os.path.lexists(path) and not is_demo(path):
        raise StorageError(f"{path} is not a demo ledger, so it stays as it is; give another --db")


def _tell(story: Story) -> None:
    terminal.say(f"FIVE GAS COMPANIES, {story.first_month} TO {story.last_month}\n")
    terminal.say("The five optional tariffs and the companies' names are real. Made up:")
    for what in story.made_up:
        terminal.say(f"  {what}")
    terminal.say()
    terminal.table(
        ("", "", ""),
        (
            (one.on, one.company or "all", one.text + (f" [{one.look}]" if one.look else ""))
            for one in story.scenes
        ),
    )
    terminal.say(
        f"\nIn all: {story.invoices:,} invoices and {story.corrections:,} corrections, "
        f"in {story.events:,} events."
    )
