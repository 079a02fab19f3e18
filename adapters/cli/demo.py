"""`yakkan demo`."""

import os
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from ...application import Ledger, StorageError
from ...domain.days import JAPAN
from ...domain.refusal import invalid_input
from ...domain.values import Text
from ...made_up.demo import FIRST_TODAY, INVENTED, Story, build_demo, is_demo
from ...words import say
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
        raise invalid_input("today", say("cli.demo.bad_today", first=FIRST_TODAY, now=now))
    story = build(address, last)
    with Ledger.open(address) as ledger:
        explanation, replayed = ledger.explain(story.invoice), ledger.replay()
    parts = {"story": story, "explanation": explanation, "replay": replayed}
    sound = not replayed.differences
    terminal.emit({"ok": sound} | {name: p.model_dump(mode="json") for name, p in parts.items()})

    _tell(story)
    terminal.tell(say("cli.demo.invoice"))
    show_explanation(explanation)
    terminal.tell(say("cli.demo.replay"))
    show_replay(replayed)
    terminal.tell(say("cli.seal", seal=story.seal))
    where = "URL" if "://" in address else address  # A URL may hold a password.
    terminal.tell(say("cli.demo.next", where=where))
    raise typer.Exit(0 if sound else 1)


def build(address: str, today: date) -> Story:
    with terminal.progress(say("cli.demo.progress")) as progress:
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
        raise StorageError(say("cli.demo.no_folder", folder=path.parent))
    if os.path.lexists(path) and not is_demo(path):
        raise StorageError(say("cli.demo.other_ledger", path=path))


def _tell(story: Story) -> None:
    terminal.tell(say("cli.demo.title", first_month=story.first_month, last_month=story.last_month))
    terminal.tell(say("cli.demo.made_up"))
    for what in INVENTED:
        terminal.tell("  ", what)
    terminal.tell()
    rows: list[tuple[object, ...]] = []
    for one in story.scenes:
        text = terminal.words(Text(en=one.text, ja=one.text_ja), one.look and f" [{one.look}]")
        rows.append((one.on, one.company or say("cli.demo.all"), text))
    terminal.table(("", "", ""), rows)
    terminal.tell(say("cli.demo.totals", story=story))
