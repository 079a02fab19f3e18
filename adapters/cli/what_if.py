"""`yakkan what-if`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from ...application.tariffs import Change, Scenario, WhatIfResult, read_files
from ...domain.refusal import checked, invalid_input
from ...domain.tariff.plan import PlanVersion
from ...words import say
from ..files.writing import write_table
from . import terminal
from .arguments import Price, figures, pairs
from .opening import Company, Scheduler, Workers, long_work
from .quote import Series

Bound = Annotated[str | None, typer.Option(metavar="YYYY-MM", help="By the period's last day.")]
_FIGURES = "bills before after change"


def what_if(
    drafts: Annotated[list[Path] | None, typer.Argument(help="Tariff files or folders.")] = None,
    as_dated: Annotated[
        bool, typer.Option("--as-dated", help="Apply a draft only from its own date.")
    ] = False,
    lng: Price = None,
    lpg: Price = None,
    propane: Price = None,
    price: Series = None,
    fuel_percent: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="Move every fuel price, such as 10 or -5.")
    ] = None,
    company: Company = None,
    first_month: Bound = None,
    last_month: Bound = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a row for each customer.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Price the real meter history under draft tariffs or other fuel prices. Nothing is stored."""
    versions = [one for one in read_files(drafts or []) if isinstance(one, PlanVersion)]
    if drafts and not versions:
        raise invalid_input(str(drafts[0]), say("cli.what_if.no_plan"))
    scenario = checked(
        Scenario,
        {"drafts": versions, "as_dated": as_dated, "company": company}
        | {
            "fuel_prices": figures(**pairs("price", price))
            | figures(lng=lng, lpg=lpg, propane=propane)
        }
        | figures(fuel_percent=fuel_percent, first_month=first_month, last_month=last_month),
    )
    with long_work(say("cli.what_if.progress"), workers, scheduler) as (ledger, progress):
        result = ledger.what_if(scenario, progress=progress)
    if csv:
        write_table(csv, ("customer", *_FIGURES.split()), _rows(result.customers))
    terminal.emit(result.model_dump(mode="json", exclude={"customers"}))
    _show(result)
    if csv:
        customers = say("cli.count.customer", count=len(result.customers))
        terminal.tell("\n", say("cli.wrote_to", what=customers, where=csv))


def _rows(changes: Sequence[Change]) -> Sequence[Sequence[object]]:
    return terminal.rows_of(changes, f"name {_FIGURES}")


def _show(result: WhatIfResult) -> None:
    share = f" ({result.change / result.before:+.2%})" if result.before else ""
    bills = say("cli.count.bill", count=result.bills)
    terminal.tell(say("cli.what_if.result", what_if=result, bills=bills, share=share))
    if result.unpriced:
        periods = say("cli.count.period", count=result.unpriced)
        terminal.tell(say("cli.what_if.unpriced", periods=periods))
    for heading, changes in (
        (say("cli.label.plan"), result.by_plan),
        (say("cli.label.most_affected"), result.most_affected),
    ):
        if changes:
            terminal.tell()
            terminal.table((heading, *terminal.split(say("cli.what_if.headings"))), _rows(changes))
    if bands := [(band.label, band.customers) for band in result.spread if band.customers]:
        terminal.tell()
        terminal.table(say("cli.what_if.spread"), bands)
