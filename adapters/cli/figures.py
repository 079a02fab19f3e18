"""`yakkan fuel`, `subsidy` and `calendar`."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Annotated

import typer

from ...application import commands as c
from ...application.tariffs import rulebook_of
from ...domain.days import FIRST_DAY, LAST_DAY, add_months
from ...domain.refusal import invalid_input
from ...domain.tariff.fuel import USUAL_FUELS
from ...domain.tariff.plan import company_of
from ...domain.tariff.rulebook import Rulebook
from ...words import Message, say
from . import terminal
from .forms import add
from .opening import opened
from .terminal import Headings, coded

fuel, subsidy, calendar = typer.Typer(), typer.Typer(), typer.Typer()

add(fuel, "post", c.PostFuelPrices, "window_end")
add(fuel, "imports", c.PostFuelImports, "month fuel")
add(fuel, "adjustment", c.PostAdjustment, "company month amount")
add(subsidy, "post", c.PostSubsidy, "month amount")
add(calendar, "move", c.MoveReadingDay, "company month reading_day")
add(calendar, "post", c.PostClosingDays, "")


def _book() -> Rulebook:
    with opened() as ledger:
        return rulebook_of(ledger)


def _list(rows: Sequence[Mapping[str, object]], headings: Headings, empty: Message) -> None:
    for row in rows:
        terminal.emit({name: None if value is None else str(value) for name, value in row.items()})
    if rows:
        cells = ([coded("day", v) if k == "kind" else v for k, v in row.items()] for row in rows)
        terminal.table(headings, cells)
    else:
        terminal.tell(empty)


@fuel.command("list")
def list_fuel(
    imports: Annotated[bool, typer.Option("--imports", help="The monthly statistics.")] = False,
    monthly: Annotated[
        bool, typer.Option("--monthly", help="The figures posted for single months.")
    ] = False,
    adjustments: Annotated[
        bool, typer.Option("--adjustments", help="The adjustments that companies have posted.")
    ] = False,
) -> None:
    """List the three-month averages, in yen a tonne."""
    if imports + monthly + adjustments > 1:
        raise invalid_input("imports" if imports else "monthly", say("cli.figures.one_list"))
    book = _book()
    if imports:
        posted = (book.fuel_imports[key].value for key in sorted(book.fuel_imports))
        rows = [one.model_dump(include={"month", "fuel", "tonnes", "yen"}) for one in posted]
        _list(rows, say("cli.figures.imports"), say("cli.figures.no_imports"))
    elif monthly:
        prices = book.monthly_prices
        rows = [{"month": m, "fuel": f, "price": prices[m, f].value} for m, f in sorted(prices)]
        _list(rows, say("cli.figures.monthly"), say("cli.figures.no_fuel"))
    elif adjustments:
        _list_adjustments(book)
    else:
        _list_averages(book)


def _list_averages(book: Rulebook) -> None:
    prices = {key: posted.value for key, posted in book.fuel_prices.items()}
    others = sorted({name for _, name in prices}.difference(USUAL_FUELS))
    rows = [
        {"window_end": month, "prices_month": add_months(month, 3)}
        | {name: prices.get((month, name)) for name in (*USUAL_FUELS, *others)}
        for month in sorted({month for month, _ in prices})
    ]
    _list(rows, [*terminal.split(say("cli.figures.fuel")), *others], say("cli.figures.no_fuel"))


def _list_adjustments(book: Rulebook) -> None:
    rows = [
        {
            "month": month,
            "company": company_of(of),
            "plan": None if of == company_of(of) else of,
            "district": district,
            "amount": book.adjustments[month, of, district].value,
        }
        for month, of, district in sorted(book.adjustments, key=lambda k: (*k[:2], k[2] or ""))
    ]
    _list(rows, say("cli.figures.adjustments"), say("cli.figures.no_adjustments"))


@subsidy.command("list")
def list_subsidies() -> None:
    """List the subsidy by month of reading, in yen a m³ with tax."""
    book = _book()
    rows = [{"month": m, "amount": book.subsidies[m].value} for m in sorted(book.subsidies)]
    _list(rows, say("cli.figures.subsidy"), say("cli.figures.no_subsidy"))
    terminal.tell(say("cli.figures.complete_to", month=book.subsidies_complete_to))


@calendar.command("list")
def list_calendar(
    company: str,
    year: Annotated[
        int | None, typer.Option(min=FIRST_DAY.year, max=LAST_DAY.year, help="Default: this year.")
    ] = None,
) -> None:
    """List a company's moved reading days and closing days, and the national holidays."""
    with opened() as ledger:
        book, year = rulebook_of(ledger), year or ledger.today().year
    days: list[tuple[date, str, object]] = [
        (to, "reading", say("cli.figures.moved", day=day, month=month))
        for (month, day), to in book.company(company).moved_readings.items()
    ]
    days += [(day, "closed", None) for day in book.closing_days.get(company, ())]
    days += [(day, "holiday", None) for day in book.closing_days[None]]
    days.sort(key=lambda one: (*one[:2], str(one[2])))
    rows = [{"on": on, "kind": k, "instead_of": of} for on, k, of in days if on.year == year]
    _list(rows, say("cli.figures.calendar"), say("cli.figures.no_days", year=year))
