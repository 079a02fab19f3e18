"""`yakkan export`. Headings follow --lang."""

from pathlib import Path
from typing import Annotated

import typer

from ..files import export
from ..files.writing import write_table
from . import terminal
from .arguments import AsOf, KnownAt, MonthOption, day
from .opening import Company, Scheduler, Workers, opened

app = typer.Typer()

File = Annotated[Path, typer.Argument(help="Ends in .csv or .xlsx.")]
SupplyPoint = Annotated[str | None, typer.Option(help="Only this supply point.")]
Customer = Annotated[str | None, typer.Option(help="Only this customer.")]


def _write(file: Path, table: export.Table) -> None:
    count = write_table(file, *table)
    terminal.emit({"file": str(file), "rows": count})
    terminal.say(f"Wrote {count:,} rows to {file}.")


@app.command()
def invoices(
    file: File,
    company: Company = None,
    month: MonthOption = None,
    supply_point: SupplyPoint = None,
    customer: Customer = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
) -> None:
    """Invoices and corrections, in the order of issue. A correction's figures are differences."""
    with opened() as ledger:
        documents = ledger.invoices(
            company=company,
            month=month,
            supply_point=supply_point,
            customer=customer,
            as_of=day("as_of", as_of),
            known_at=known_at,
        )
        _write(file, export.invoices(ledger, documents, terminal.options.lang))


@app.command()
def history(
    file: File,
    company: Company = None,
    supply_point: SupplyPoint = None,
    customer: Customer = None,
    contract: Annotated[str | None, typer.Option(help="Only this contract.")] = None,
    by: Annotated[str | None, typer.Option(help="Only what this actor recorded.")] = None,
    kind: Annotated[
        list[str] | None, typer.Option(help="Such as contract, meter.read or override.")
    ] = None,
    since: Annotated[str | None, typer.Option(metavar="DATE", help="From this day on.")] = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
) -> None:
    """Events: one subject's oldest first, or the whole ledger's newest first."""
    if sum(subject is not None for subject in (supply_point, customer, contract)) > 1:
        raise typer.BadParameter("give only one of --supply-point, --customer and --contract")
    with opened() as ledger:
        entries = ledger.history(
            company=company,
            supply_point=supply_point,
            customer=customer,
            contract=contract,
            actor=by,
            kinds=kind or (),
            since=day("since", since),
            as_of=day("as_of", as_of),
            known_at=known_at,
        )
        _write(file, export.history(entries, terminal.options.lang))


@app.command()
def receivables(
    file: File,
    company: Company = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """What each customer owes, by days past the due date."""
    with opened(workers, scheduler) as ledger:
        accounts = ledger.receivables(company, as_of=day("as_of", as_of), known_at=known_at)
        _write(file, export.receivables(ledger, accounts, terminal.options.lang))


@app.command()
def close(
    file: File,
    company: Annotated[str, typer.Option()],
    month: Annotated[str, typer.Option(metavar="YYYY-MM")],
    afresh: Annotated[
        bool, typer.Option("--afresh", help="Take in what was learned after it was closed.")
    ] = False,
    known_at: KnownAt = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """A company's monthly close: sales by plan, and the movement of receivables."""
    with opened(workers, scheduler) as ledger, terminal.progress("Adding up") as progress:
        report = ledger.monthly_close(
            company, month, afresh=afresh, known_at=known_at, progress=progress
        )
    _write(file, export.close(report, terminal.options.lang))
