"""`yakkan replay`, `seal` and `verify`."""

from typing import Annotated

import typer

from ...application.audit import ReplayResult, VerifyResult
from ...domain.tariff.revisions import REPRICING
from ...domain.values import Text
from ...words import say
from . import terminal
from .arguments import MonthOption, SupplyPoint
from .invoices import causes_of
from .opening import Company, Scheduler, Workers, long_work, opened
from .terminal import coded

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
    with long_work(say("cli.audit.replaying"), workers, scheduler) as (ledger, progress):
        result = ledger.replay(
            company=company, month=month, supply_point=supply_point, progress=progress
        )
    terminal.emit(result)
    show_replay(result)
    raise typer.Exit(1 if result.differences else 0)


def show_replay(result: ReplayResult) -> None:
    terminal.tell(
        say(
            "cli.audit.replayed",
            documents=say("cli.count.document", count=result.checked),
            differences=say("cli.count.difference", count=result.differences),
            corrections=say("cli.count.correction", count=result.corrections_waiting),
        )
    )
    for found in result.found[:SHOWN]:
        number, why = (
            found.number or found.supply_point,
            Text(en=found.message, ja=found.message_ja),
        )
        terminal.tell(say("cli.audit.difference", number=number, message=why))
    for waiting in result.waiting[:SHOWN]:
        causes = causes_of(waiting.causes)
        terminal.tell(
            say("cli.audit.waiting", number=waiting.number, total=waiting.total, causes=causes)
        )
        for rule in waiting.rules:
            terminal.tell(say("cli.audit.rule", rule=rule, change=REPRICING[rule]))
    if max(result.differences, result.corrections_waiting) > SHOWN:
        terminal.tell(say("cli.audit.more"))


def seal() -> None:
    """Extend the SHA-256 chain over the log, and print its digest. Keep that somewhere else."""
    with opened() as ledger:
        result = ledger.seal()
    terminal.emit(result)
    terminal.tell(say("cli.audit.sealed", events=result.events, digest=result.digest))


def verify(
    seal: Annotated[
        str | None, typer.Option(metavar="DIGEST", help="A digest that you kept elsewhere.")
    ] = None,
    views: Annotated[bool, typer.Option(help="Also check the derived tables.")] = True,
    workers: Workers = None,
) -> None:
    """Find any event that was edited, removed, reordered or cut off, and any wrong view row."""
    with long_work(say("cli.audit.verifying"), workers) as (ledger, progress):
        result = ledger.verify(seal, views=views, progress=progress)
    terminal.emit(result)
    show_verify(result)
    raise typer.Exit(0 if result.ok else 1)


def show_verify(result: VerifyResult) -> None:
    verdict = say("cli.audit.intact") if result.ok else say("cli.audit.broken")
    terminal.tell(say("cli.audit.verified", verified=result, verdict=verdict))
    if result.vouched_by_your_seal:
        terminal.tell(say("cli.audit.vouched", events=result.vouched_by_your_seal))
    for fault in result.faults[:SHOWN]:
        terminal.tell(f"  {coded('fault', fault.kind)}: {terminal.words(fault)}")
    if len(result.faults) > SHOWN:
        terminal.tell(say("cli.audit.more"))
