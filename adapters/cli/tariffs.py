"""`yakkan tariff`."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from ...application import commands as c
from ...application.results import Result
from ...application.tariffs import (
    SHIPPED,
    add_together,
    check_together,
    read_files,
    shipped_companies,
)
from ...application.upkeep import NoLedger
from ...domain.days import JAPAN
from ...domain.refusal import invalid_input
from ...domain.tariff.company import Company as Definition
from ...domain.tariff.plan import PlanVersion
from ...words import Message, say
from . import forms, terminal
from .arguments import AsOf, DryRun, day
from .opening import Company, opened
from .outcome import show_events
from .plans import show_plan

tariff = typer.Typer()


def _shipped() -> list[Path]:
    return [SHIPPED / name for name in shipped_companies()]


def _versions() -> list[PlanVersion]:
    try:
        with opened() as ledger:
            return ledger.tariffs()
    except NoLedger:
        terminal.warn(say("cli.tariff.shipped", db=terminal.options.db))
        found = [one for one in read_files(_shipped()) if isinstance(one, PlanVersion)]
        return sorted(found, key=lambda one: (one.plan, one.effective))


@tariff.command("list")
def list_(company: Company = None) -> None:
    """List every version of every plan: the ledger's or, with no ledger, the shipped ones."""
    found = [one for one in _versions() if company in (None, one.company)]
    if not found:
        raise invalid_input("company", say("cli.tariff.no_plans", company=company))
    terminal.listing(
        found,
        say("cli.tariff.headings"),
        "plan effective name note",
        note=lambda one: say("cli.tariff.sample") if one.sample else None,
    )


@tariff.command()
def show(
    plan: Annotated[str, typer.Argument(help="Such as ota/hot-plan, or a .toml file.")],
    as_of: AsOf = None,
) -> None:
    """Show a plan's prices, its rules and the facts that an application states."""
    if plan.lower().endswith(".toml"):
        found = known = [one for one in read_files([Path(plan)]) if isinstance(one, PlanVersion)]
    else:
        known = _versions()
        found = [one for one in known if one.plan == plan]
    if not found:
        others = ", ".join(dict.fromkeys(one.plan for one in known)) or say(
            "cli.tariff.none_in_file"
        )
        raise invalid_input("plan", say("cli.tariff.no_plan", plan=plan, others=others))
    on = day("as_of", as_of) or max(datetime.now(JAPAN).date(), found[0].effective)
    if on < (first := found[0].effective):
        raise invalid_input("as_of", say("cli.tariff.too_early", plan=plan, first=first))
    version = [one for one in found if one.effective <= on][-1]
    terminal.emit(version)
    show_plan(version)


def _name(content: Definition | PlanVersion) -> Message:
    if isinstance(content, Definition):
        return say("cli.tariff.company", company=content.company)
    return say("cli.tariff.version", plan=content.plan, effective=content.effective)


@tariff.command()
def check(
    files: Annotated[
        list[Path] | None, typer.Argument(help="Files or folders. Default: the shipped ones.")
    ] = None,
) -> None:
    """Check tariff files, and run their examples, without adding them. No ledger is needed."""
    checked = check_together(read_files(files or _shipped()))
    for content, proved, failures, warnings in checked:
        kind = "company" if isinstance(content, Definition) else "version"
        said = {"failures": failures, "warnings": warnings}
        terminal.emit(
            {"ok": not failures, kind: content.model_dump(mode="json"), "examples_proved": proved}
            | {name: [one.model_dump() for one in own] for name, own in said.items()}
        )
        name = _name(content)
        examples = say("cli.tariff.proved", count=proved) if proved and not failures else ""
        terminal.tell(
            say("cli.tariff.failed" if failures else "cli.tariff.valid", name=name), examples
        )
        for why in failures:
            terminal.tell("  ", why)
        for why in warnings:
            terminal.warn(say("cli.tariff.warning", name=name, why=why))
    raise typer.Exit(1 if any(one.failures for one in checked) else 0)


@tariff.command()
def add(
    files: Annotated[list[Path], typer.Argument(help="Files or folders, with any company.toml.")],
    reason: Annotated[str | None, typer.Option(help="Needed to replace a version.")] = None,
    note: Annotated[str | None, typer.Option(help="Kept in the log for ever.")] = None,
    dry_run: DryRun = False,
) -> None:
    """Add plan versions and companies: all of them, or none. The next run corrects past bills."""
    contents = read_files(files)
    with opened() as ledger:
        results = add_together(ledger, contents, reason=reason, note=note, dry_run=dry_run)
        whole = Result(
            events=tuple(event for one in results for event in one.events if not dry_run),
            warnings=tuple(warning for one in results for warning in one.warnings),
        )
        added = [
            _name(one).to("en") for one, got in zip(contents, results, strict=True) if got.events
        ]
        terminal.emit(whole.model_dump(mode="json") | {"added": added, "dry_run": dry_run})
        terminal.warn_all(whole.warnings)
        for name in map(_name, contents):
            verb = say("cli.tariff.would_add") if dry_run else say("cli.tariff.added")
            terminal.tell(
                say("cli.tariff.result", verb=verb, name=name)
                if name.to("en") in added
                else say("cli.tariff.has", name=name)
            )
        show_events(ledger, whole.events)


forms.add(tariff, "announce", c.AnnounceAmendment, "plan")
forms.add(tariff, "tax-rate", c.PostTaxRate, "rate")
