"""Creating, rebuilding, copying and restoring a ledger."""

from pathlib import Path
from typing import Annotated

import typer

from ...application import Ledger
from ...application.upkeep import database_warnings
from ...words import say
from . import terminal
from .integrity import show_replay, show_verify
from .opening import Company, Workers, actor, long_work, opened


def init(
    samples: Annotated[
        bool, typer.Option("--samples", help="Add made-up tariffs and settings where we lack real.")
    ] = False,
) -> None:
    """Create a ledger with the shipped tariffs."""
    with Ledger.create(terminal.options.db, samples=samples, actor=actor()) as ledger:
        plans = sorted({version.plan for version in ledger.tariffs()})
        companies = list(ledger.companies())
        terminal.warn_all(database_warnings(ledger))
    terminal.emit({"ok": True, "plans": plans, "samples": samples})
    terminal.tell(say("cli.upkeep.created", plans=len(plans), companies=len(companies)))
    if samples:
        terminal.tell(say("cli.upkeep.samples"))
    elif missing := [name for name in companies if f"{name}/general" not in plans]:
        terminal.tell(say("cli.upkeep.no_general", missing=", ".join(missing)))


def upgrade(company: Company = None) -> None:
    """Upgrade an older ledger, and list every balance that the upgrade moved.

    Any command upgrades the ledger that it opens. This one gives the same list each time.
    """
    with opened() as ledger:
        moved = list(ledger.moved_balances(company))
    terminal.tell(say("cli.upkeep.up_to_date"))
    terminal.listing(
        moved,
        say("cli.upkeep.balances"),
        "company customer on was now change returned invoices",
        say("cli.upkeep.none_moved"),
        invoices=lambda one: ", ".join(one.invoices),
    )
    if moved:
        count, change = say("cli.count.balance", count=len(moved)), sum(m.change for m in moved)
        terminal.tell(say("cli.upkeep.moved", balances=count, change=change))
    terminal.tell(say("cli.upkeep.after"))


def rebuild(
    despite_broken_seal: Annotated[
        bool,
        typer.Option(
            "--despite-broken-seal",
            help="Only if no backup verifies: take the log as it is. `verify` still reports it.",
        ),
    ] = False,
    reuse_numbers: Annotated[
        bool,
        typer.Option(
            "--reuse-numbers",
            help="Number on from the log's last document. Only if no later one was ever sent.",
        ),
    ] = False,
    workers: Workers = None,
) -> None:
    """Recreate every derived table from the events. Other writers wait until it is done."""
    with long_work(say("cli.upkeep.rebuilding"), workers) as (ledger, progress):
        result = ledger.rebuild(
            despite_broken_seal=despite_broken_seal, reuse_numbers=reuse_numbers, progress=progress
        )
    terminal.emit(result)
    terminal.tell(say("cli.upkeep.rebuilt", rows=sum(result.rows.values())))
    for message in result.unreadable_said:
        terminal.warn(say("cli.upkeep.unreadable", message=terminal.words(message)))
    for message in result.warnings_said:
        terminal.warn(message)
    raise typer.Exit(1 if result.unreadable or result.warnings else 0)


def copy(
    to: Annotated[str, typer.Option(metavar="PATH-or-URL", help="A new file or empty database.")],
) -> None:
    """Copy the ledger to another database. Its seals stay valid."""
    with long_work(say("cli.upkeep.copying")) as (ledger, progress):
        events = ledger.copy_to(to, progress=progress)
    with Ledger.open(to) as made, terminal.progress(say("cli.audit.verifying")) as progress:
        result = made.verify(views=False, progress=progress)
    terminal.emit(result)
    terminal.tell(say("cli.upkeep.copied", events=events))
    show_verify(result)
    raise typer.Exit(0 if result.ok else 1)


def backup(file: Annotated[Path, typer.Argument(help="A new file.")]) -> None:
    """Copy the ledger to a file, while it stays in use. Only its owner can read the file."""
    copy(str(file))


def restore(
    file: Annotated[Path, typer.Argument(help="A backup.")], workers: Workers = None
) -> None:
    """Make a new ledger at --db from a backup, then verify and replay it."""
    with Ledger.open(file) as kept, terminal.progress(say("cli.upkeep.restoring")) as progress:
        kept.copy_to(terminal.options.db, progress=progress)
    with long_work(say("cli.upkeep.proving"), workers) as (ledger, progress):
        verified, replayed = ledger.verify(progress=progress), ledger.replay(progress=progress)
    sound = verified.ok and not replayed.differences
    proofs = {"verify": verified, "replay": replayed}
    terminal.emit({"ok": sound} | {k: v.model_dump(mode="json") for k, v in proofs.items()})
    show_verify(verified)
    show_replay(replayed)
    raise typer.Exit(0 if sound else 1)
