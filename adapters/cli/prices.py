"""`yakkan prices` and `yakkan advice`."""

from itertools import groupby
from typing import Annotated

import typer

from ...application.tariffs.advice import Advice
from ...domain.billing.working import Step
from ...domain.days import month_of
from . import terminal
from .arguments import AsOf, Facts, KnownAt, answers, day, figure
from .opening import opened
from .working import show_steps


def prices(
    company: str,
    month: Annotated[str | None, typer.Argument(help="YYYY-MM. Default: this month.")] = None,
) -> None:
    """Show the adjusted unit prices for periods that end in a month, as the company posts them."""
    with opened() as ledger:
        month = month_of(ledger.runtime.today()) if month is None else figure(month)
        found = ledger.unit_prices(company, month)
    terminal.emit(found)
    if found.subsidy_unposted:
        terminal.warn(f"warning: no subsidy is posted: `yakkan subsidy post {month} YEN`")
    terminal.say(f"{company}, {month}, on the fuel prices of {' to '.join(found.window)}")
    listed = (*found.prices, *found.exceptions)
    for (plan, version, only_for), group in groupby(
        listed, lambda p: (p.plan, p.version, p.only_for)
    ):
        rows = list(group)
        first = rows[0]
        terminal.say(
            f"\n{plan}: {terminal.words(first.name)}, version of {version}, "
            f"tax {'added' if first.tax_added else 'included'}"
            + (" (a made-up sample)" if first.sample else "")
            + (f"; only for {terminal.words(only_for)}" if only_for else "")
        )
        columns = {
            "Table": [one.table for one in rows],
            "Up to m³": [one.up_to for one in rows],
            "Basic": [one.basic for one in rows],
            "Per capacity": [one.per_capacity for one in rows],
            "Base price": [one.base_unit_price for one in rows],
            "Adjustment": [one.adjustment for one in rows],
            "Subsidy": [one.subsidy for one in rows],
            "Unit price": [one.unit_price for one in rows],
            "Basic with tax": [one.basic_with_tax for one in rows if one.tax_added],
            "Price with tax": [one.unit_price_with_tax for one in rows if one.tax_added],
        }
        used = {name: cells for name, cells in columns.items() if set(cells) - {None}}
        terminal.table(list(used), zip(*used.values(), strict=True))
    for plan in found.on_general:
        terminal.say(f"\n{plan} is billed on the general tariff this month.")
    formulas: dict[tuple[str, ...], tuple[Step, ...]] = {}
    for one in found.prices:
        formulas.setdefault(tuple(step.calculation for step in one.fuel), one.fuel)
    for steps in filter(None, formulas.values()):
        terminal.say()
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
        terminal.say(f"{customer} is not supplied anywhere on that day.")


def _show_advice(found: Advice) -> None:
    span = f" from {found.period_start} to {found.period_end}" if found.periods else ""
    periods = terminal.counted(found.periods, "period")
    terminal.say(f"{found.customer} at {found.supply_point}: {found.usage:,} m³ in {periods}{span}")
    terminal.table(
        ("Plan", "Yen", "Saving", "Eligible", "Note"),
        (
            (
                one.plan,
                one.total,
                one.saving,
                one.eligible,
                ", ".join(["current"] * one.current + ["made-up sample prices"] * one.sample),
            )
            for one in found.options
        ),
    )
    for one in found.options:
        for finding in one.findings:
            terminal.say(f"  {one.plan}: {terminal.describe_finding(finding)}")
