"""`yakkan fuel`, `subsidy` and `calendar`."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Annotated, get_args

import typer

from ...application import commands as c
from ...domain.days import FIRST_DAY, LAST_DAY, add_months
from ...domain.tariff.plan import Fuel
from ...domain.tariff.rulebook import Rulebook
from . import terminal
from .forms import add
from .opening import opened

fuel, subsidy, calendar = typer.Typer(), typer.Typer(), typer.Typer()

add(fuel, "post", c.PostFuelPrices, "window_end", "Posted the three months to {window_end}.")
add(fuel, "imports", c.PostFuelImports, "month fuel", "Posted the {fuel} imports of {month}.")
add(subsidy, "post", c.PostSubsidy, "month amount", "The subsidy for {month} is {amount} yen a m³.")
add(
    calendar,
    "move",
    c.MoveReadingDay,
    "company month reading_day",
    "In {month}, {company} reads the meters of day {reading_day} on {to}.",
)
add(calendar, "post", c.PostClosingDays, "", "Posted the closing days.")


def _book() -> Rulebook:
    with opened() as ledger, ledger.runtime.reading() as reader:
        return reader.book


def _list(rows: Sequence[Mapping[str, object]], headings: Sequence[str], empty: str) -> None:
    for row in rows:
        terminal.emit({name: None if value is None else str(value) for name, value in row.items()})
    if rows:
        terminal.table(headings, (list(row.values()) for row in rows))
    else:
        terminal.say(empty)


@fuel.command("list")
def list_fuel(
    imports: Annotated[bool, typer.Option("--imports", help="The monthly statistics.")] = False,
) -> None:
    """List the three-month averages, in yen a tonne."""
    book = _book()
    if imports:
        posted = (book.fuel_imports[key].value for key in sorted(book.fuel_imports))
        rows = [one.model_dump(include={"month", "fuel", "tonnes", "yen"}) for one in posted]
        _list(rows, ("Month", "Fuel", "Tonnes", "Yen"), "No imports are posted.")
        return
    prices = {key: posted.value for key, posted in book.fuel_prices.items()}
    rows = [
        {"window_end": month, "prices_month": add_months(month, 3)}
        | {name: prices.get((month, name)) for name in get_args(Fuel)}
        for month in sorted({month for month, _ in prices})
    ]
    _list(rows, ("Window to", "For bills of", "LNG", "LPG", "Propane"), "No prices are posted.")


@subsidy.command("list")
def list_subsidies() -> None:
    """List the subsidy by month of reading, in yen a m³ with tax."""
    book = _book()
    rows = [{"month": m, "amount": book.subsidies[m].value} for m in sorted(book.subsidies)]
    _list(rows, ("Month", "Yen"), "No subsidy is posted.")
    terminal.say(f"Other months to {book.subsidies_complete_to} had none. Later ones need posting.")


@calendar.command("list")
def list_calendar(
    company: str,
    year: Annotated[
        int | None, typer.Option(min=FIRST_DAY.year, max=LAST_DAY.year, help="Default: this year.")
    ] = None,
) -> None:
    """List a company's moved reading days and closing days, and the national holidays."""
    with opened() as ledger, ledger.runtime.reading() as reader:
        book, year = reader.book, year or reader.today.year
    days: list[tuple[date, str, str | None]] = [
        (to, "reading", f"day {day} of {month}")
        for (month, day), to in book.company(company).moved_readings.items()
    ]
    days += [(day, "closed", None) for day in book.closing_days.get(company, ())]
    days += [(day, "holiday", None) for day in book.closing_days[None]]
    rows = [
        {"on": on, "kind": k, "instead_of": of} for on, k, of in sorted(days) if on.year == year
    ]
    _list(rows, ("Day", "Kind", "Instead of"), f"Nothing is posted for {year}.")
