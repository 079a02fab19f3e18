"""Creating, rebuilding, copying and restoring a ledger."""

from pathlib import Path
from typing import Annotated

import typer

from ...application.ledger import Ledger
from . import terminal
from .integrity import show_replay, show_verify
from .opening import Company, Workers, actor, opened


def init(
    samples: Annotated[
        bool, typer.Option("--samples", help="Add made-up tariffs and settings where we lack real.")
    ] = False,
) -> None:
    """Create a ledger with the shipped tariffs."""
    with Ledger.create(terminal.options.db, samples=samples, actor=actor()) as ledger:
        plans = sorted({version.plan for version in ledger.tariffs()})
        companies = list(ledger.companies())
    terminal.emit({"ok": True, "plans": plans, "samples": samples})
    terminal.say(f"Created a ledger with {len(plans)} plans of {len(companies)} companies.")
    if samples:
        terminal.say(
            "Three general tariffs, a heat value and the registration numbers are made up."
        )
    elif missing := [name for name in companies if f"{name}/general" not in plans]:
        terminal.say(
            f"No general tariff is known for {', '.join(missing)}: see `yakkan tariff add`."
        )


def upgrade(company: Company = None) -> None:
    """Upgrade an older ledger, and list every balance that the upgrade moved.

    Any command upgrades the ledger that it opens. This one gives the same list each time.
    """
    with opened() as ledger:
        moved = list(ledger.moved_balances(company))
    terminal.say("The ledger is up to date.")
    terminal.listing(
        moved,
        ("Company", "Customer", "On", "Was", "Now", "Change", "Returned", "Late charges of"),
        lambda m: (
            m.company,
            m.customer,
            m.on,
            m.was,
            m.now,
            m.change,
            m.returned,
            ", ".join(m.invoices),
        ),
        "No upgrade has moved a balance.",
    )
    if moved:
        count, change = terminal.counted(len(moved), "balance"), sum(m.change for m in moved)
        terminal.say(f"{count} moved, by {change:+,} yen in all. Owed is positive.")
    terminal.say(
        "After an upgrade, `yakkan replay` names the bills that a changed rule reprices, and\n"
        "`yakkan bill --dry-run --list` shows the corrections that the next run will issue."
    )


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
    with opened(workers) as ledger, terminal.progress("Rebuilding") as progress:
        result = ledger.rebuild(
            despite_broken_seal=despite_broken_seal, reuse_numbers=reuse_numbers, progress=progress
        )
    terminal.emit(result)
    terminal.say(f"Rebuilt {sum(result.rows.values()):,} rows.")
    for message in result.unreadable:
        terminal.warn(f"unreadable: {message}")
    for message in result.warnings:
        terminal.warn(message)
    raise typer.Exit(1 if result.unreadable or result.warnings else 0)


def copy(
    to: Annotated[str, typer.Option(metavar="PATH-or-URL", help="A new file or empty database.")],
) -> None:
    """Copy the ledger to another database. Its seals stay valid."""
    with opened() as ledger, terminal.progress("Copying") as progress:
        events = ledger.copy_to(to, progress=progress)
    with Ledger.open(to) as made, terminal.progress("Verifying") as progress:
        result = made.verify(views=False, progress=progress)
    terminal.emit(result)
    terminal.say(f"Copied {events:,} events.")
    show_verify(result)
    raise typer.Exit(0 if result.ok else 1)


def backup(file: Annotated[Path, typer.Argument(help="A new file.")]) -> None:
    """Copy the ledger to a file, while it stays in use. Only its owner can read the file."""
    copy(str(file))


def restore(
    file: Annotated[Path, typer.Argument(help="A backup.")], workers: Workers = None
) -> None:
    """Make a new ledger at --db from a backup, then verify and replay it."""
    with Ledger.open(file) as kept, terminal.progress("Restoring") as progress:
        kept.copy_to(terminal.options.db, progress=progress)
    with opened(workers) as ledger, terminal.progress("Proving") as progress:
        verified, replayed = ledger.verify(progress=progress), ledger.replay(progress=progress)
    sound = verified.ok and not replayed.differences
    proofs = {"verify": verified, "replay": replayed}
    terminal.emit({"ok": sound} | {k: v.model_dump(mode="json") for k, v in proofs.items()})
    show_verify(verified)
    show_replay(replayed)
    raise typer.Exit(0 if sound else 1)
