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
from .terminal import coded
from .working import show_steps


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
    terminal.tell(
        say(
            "cli.prices.title",
            company=company,
            month=month,
            first=found.window[0],
            last=found.window[-1],
        )
    )
    listed = (*found.prices, *found.exceptions)
    for (plan, version, only_for), group in groupby(
        listed, lambda p: (p.plan, p.version, p.only_for)
    ):
        rows = list(group)
        first = rows[0]
        terminal.tell(
            say(
                "cli.prices.plan",
                plan=plan,
                name=first.name,
                version=version,
                tax=coded("tax", "added" if first.tax_added else "included"),
            ),
            (say("cli.prices.sample") if first.sample else ""),
            (say("cli.prices.only_for", only_for=only_for) if only_for else ""),
        )
        columns = [
            [one.table for one in rows],
            [one.up_to for one in rows],
            [one.basic for one in rows],
            [one.per_capacity for one in rows],
            [one.base_unit_price for one in rows],
            [one.adjustment for one in rows],
            [one.subsidy for one in rows],
            [one.unit_price for one in rows],
            [one.basic_with_tax for one in rows if one.tax_added],
            [one.unit_price_with_tax for one in rows if one.tax_added],
        ]
        named = zip(terminal.split(say("cli.prices.headings")), columns, strict=True)
        used = {name: cells for name, cells in named if set(cells) - {None}}
        terminal.table(list(used), zip(*used.values(), strict=True))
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
    span = (
        say("cli.prices.span", period_start=found.period_start, period_end=found.period_end)
        if found.periods
        else ""
    )
    periods = say("cli.count.period", count=found.periods)
    terminal.tell(
        say(
            "cli.prices.usage",
            customer=found.customer,
            supply_point=found.supply_point,
            usage=found.usage,
            periods=periods,
            span=span,
        )
    )
    terminal.table(
        say("cli.prices.options"),
        (
            (
                one.plan,
                one.total,
                one.saving,
                coded("eligible", one.eligible),
                Listed(
                    (say("cli.prices.current"),) * one.current
                    + (say("cli.sample_prices"),) * one.sample
                ),
            )
            for one in found.options
        ),
    )
    for one in found.options:
        for finding in one.findings:
            terminal.tell(f"  {one.plan}: {terminal.describe_finding(finding)}")
