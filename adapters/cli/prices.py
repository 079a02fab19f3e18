"""`yakkan prices` and `yakkan advice`."""

from itertools import groupby
from typing import Annotated

import typer

from ...application.tariffs import Advice
from ...domain.billing.working import Step
from ...domain.days import month_of
from ...words import Listed, say
from . import terminal
from .arguments import AsOf, Facts, KnownAt, answers, day, figure
from .opening import opened
from .plans import block_bound, per_quantity
from .terminal import coded
from .working import show_steps, show_used


def prices(
    company: str,
    month: Annotated[str | None, typer.Argument(help="YYYY-MM. Default: this month.")] = None,
) -> None:
    """Show the adjusted unit prices for periods that end in a month, as the company posts them."""
    with opened() as ledger:
        month = month_of(ledger.today()) if month is None else figure(month)
        found = ledger.unit_prices(company, month)
    terminal.emit(found)
    if found.subsidy_unposted:
        terminal.warn(say("cli.prices.no_subsidy", month=month))
    start, end = found.window[0], found.window[-1]
    averages = [step for one in found.prices for step in one.fuel if step.step == "fuel_average"]
    if averages and all(f"{start}…{end}" in step.calculation for step in averages):
        terminal.tell(say("cli.prices.title", company=company, month=month, first=start, last=end))
    else:
        terminal.tell(say("cli.prices.bare_title", company=company, month=month))
    listed = (*found.prices, *found.exceptions)
    for (plan, version, district, only_for), group in groupby(
        listed, lambda p: (p.plan, p.version, p.district, p.only_for)
    ):
        rows = list(group)
        first = rows[0]
        tax = coded("tax", "added" if first.tax_added else "included")
        terminal.tell(
            say("cli.prices.plan", plan=plan, name=first.name, version=version, tax=tax),
            (say("cli.prices.district", district=district) if district else ""),
            (say("cli.prices.sample") if first.sample else ""),
            (say("cli.prices.only_for", only_for=only_for) if only_for else ""),
        )
        cells = terminal.rows_of(
            rows,
            "table up_to load_factor basic per_capacity per_quantity equipment block "
            "base_unit_price adjustment subsidy unit_price basic_with_tax price_with_tax",
            up_to=lambda one: None if one.by_load_factor else one.up_to,
            load_factor=lambda one: one.up_to if one.by_load_factor else None,
            per_quantity=lambda one: per_quantity(one.per_quantity),
            block=lambda one: block_bound(one.block_up_to) if one.is_block else None,
            basic_with_tax=lambda one: one.basic_with_tax if one.tax_added else None,
            price_with_tax=lambda one: one.unit_price_with_tax if one.tax_added else None,
        )
        show_used(say("cli.prices.headings"), cells)
    for plan in found.on_general:
        terminal.tell(say("cli.prices.on_general", plan=plan))
    formulas: dict[tuple[str, ...], tuple[Step, ...]] = {}
    for one in found.prices:
        formulas.setdefault(tuple(step.calculation for step in one.fuel), one.fuel)
    for steps in filter(None, formulas.values()):
        terminal.tell()
        show_steps(steps)


def advice(customer: str, fact: Facts = None, as_of: AsOf = None, known_at: KnownAt = None) -> None:
    """Price a customer's last twelve months under each of the company's plans."""
    with opened() as ledger:
        found = ledger.advice(
            customer, facts=answers(fact), as_of=day("as_of", as_of), known_at=known_at
        )
    for one in found:
        terminal.emit(one)
        _show_advice(one)
    if not found:
        terminal.tell(say("cli.prices.not_supplied", customer=customer))


def _show_advice(found: Advice) -> None:
    span = say("cli.prices.span", advice=found) if found.periods else ""
    periods = say("cli.count.period", count=found.periods)
    terminal.tell(say("cli.prices.usage", advice=found, periods=periods, span=span))
    if found.at_base_prices:
        terminal.tell(say("advice.at_base_prices", count=found.at_base_prices))
    rows = terminal.rows_of(
        found.options,
        "plan total saving eligible note",
        eligible=lambda one: coded("eligible", one.eligible),
        note=lambda one: Listed(
            (say("cli.prices.current"),) * one.current + (say("cli.sample_prices"),) * one.sample
        ),
    )
    terminal.table(say("cli.prices.options"), rows)
    for one in found.options:
        for finding in one.findings:
            terminal.tell(f"  {one.plan}: {terminal.describe_finding(finding)}")
