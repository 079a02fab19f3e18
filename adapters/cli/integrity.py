"""`yakkan replay`, `seal` and `verify`."""

from typing import Annotated

import typer

from ...application.audit.replay import ReplayResult
from ...application.audit.verify import VerifyResult
from ...domain.tariff.revisions import REPRICING
from . import terminal
from .arguments import MonthOption, SupplyPoint
from .opening import Company, Scheduler, Workers, opened
from .terminal import counted

SHOWN = 20


def replay(
    company: Company = None,
    month: MonthOption = None,
    supply_point: SupplyPoint = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Recompute every issued bill from the events alone. Nothing is written.

    A difference is a bill that was wrong on what was known when it was issued. A correction
    waiting is one that later facts or an upgrade have changed, and the next run will issue it.
    """
    with opened(workers, scheduler) as ledger, terminal.progress("Replaying") as progress:
        result = ledger.replay(
            company=company, month=month, supply_point=supply_point, progress=progress
        )
    terminal.emit(result)
    show_replay(result)
    raise typer.Exit(1 if result.differences else 0)


def show_replay(result: ReplayResult) -> None:
    terminal.say(
        f"Checked {counted(result.checked, 'document')}: "
        f"{counted(result.differences, 'difference')}, "
        f"{counted(result.corrections_waiting, 'correction')} waiting."
    )
    for found in result.found[:SHOWN]:
        terminal.say(f"  difference: {found.number or found.supply_point}: {found.message}")
    for waiting in result.waiting[:SHOWN]:
        causes = ", ".join(waiting.causes)
        terminal.say(f"  waiting: {waiting.number}: {waiting.total:+,} yen ({causes})")
        for rule in waiting.rules:
            terminal.say(f"    changed rule {rule}: {REPRICING[rule].en}")
    if max(result.differences, result.corrections_waiting) > SHOWN:
        terminal.say("  --json lists more.")


def seal() -> None:
    """Extend the SHA-256 chain over the log, and print its digest. Keep that somewhere else."""
    with opened() as ledger:
        result = ledger.seal()
    terminal.emit(result)
    terminal.say(f"Sealed {result.events:,} events: {result.digest}")


def verify(
    seal: Annotated[
        str | None, typer.Option(metavar="DIGEST", help="A digest that you kept elsewhere.")
    ] = None,
    views: Annotated[bool, typer.Option(help="Also check the derived tables.")] = True,
    workers: Workers = None,
) -> None:
    """Find any event that was edited, removed, reordered or cut off, and any wrong view row."""
    with opened(workers) as ledger, terminal.progress("Verifying") as progress:
        result = ledger.verify(seal, views=views, progress=progress)
    terminal.emit(result)
    show_verify(result)
    raise typer.Exit(0 if result.ok else 1)


def show_verify(result: VerifyResult) -> None:
    verdict = "Intact" if result.ok else "NOT intact"
    terminal.say(f"{verdict}: {result.events:,} events, of which {result.sealed:,} are sealed.")
    if result.vouched_by_your_seal:
        terminal.say(f"Your seal vouches for the first {result.vouched_by_your_seal:,}.")
    for fault in result.faults[:SHOWN]:
        terminal.say(f"  {fault.kind}: {fault.message}")
    if len(result.faults) > SHOWN:
        terminal.say("  --json lists more.")
