"""`yakkan export`. Headings follow --lang."""

from pathlib import Path
from typing import Annotated

import typer

from ...application.supply import expiring_meters, reading_round
from ...words import say
from .. import files
from . import terminal
from .arguments import Afresh, AsOf, Customer, KnownAt, MonthOption, Since, SupplyPoint, day, figure
from .history import Contract, Kinds, RecordedSince, matching
from .opening import Company, Scheduler, Workers, long_work, opened
from .supply import ExpiringBy

app = typer.Typer()

File = Annotated[Path, typer.Argument(help="Ends in .csv or .xlsx.")]


def _wrote(file: Path, count: int) -> None:
    terminal.emit({"file": str(file), "rows": count})
    terminal.tell(say("cli.wrote_to", what=say("cli.count.row", count=count), where=file))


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
        _wrote(file, files.export_invoices(ledger, documents, file, language=terminal.options.lang))


@app.command()
def history(
    context: typer.Context,
    file: File,
    contract: Contract = None,
    supply_point: SupplyPoint = None,
    customer: Customer = None,
    company: Company = None,
    kind: Kinds = None,
    since: Since = None,
    as_of: AsOf = None,
    recorded_since: RecordedSince = None,
    known_at: KnownAt = None,
) -> None:
    """Events, chosen as `yakkan history` chooses them. --actor NAME keeps only NAME's."""
    with opened() as ledger:
        entries = matching(context, ledger)
        _wrote(file, files.export_history(entries, file, language=terminal.options.lang))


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
        count = files.export_receivables(ledger, accounts, file, language=terminal.options.lang)
    _wrote(file, count)


@app.command()
def meters(file: File, company: Company = None, by: ExpiringBy = None) -> None:
    """Meters whose verification expires soon, or has expired."""
    with opened() as ledger:
        found = expiring_meters(ledger, company, by=by)
        _wrote(file, files.export_meters(found, file, language=terminal.options.lang))


@app.command("round")
def round_(
    file: File,
    company: Annotated[str, typer.Option()],
    month: Annotated[str, typer.Option(metavar="YYYY-MM", parser=figure)],
    reading_day: Annotated[int, typer.Option(help="The day of the month, 1 to 31.")],
) -> None:
    """A reading round in walking order. Fill it in, and import it as readings."""
    with opened() as ledger:
        found = reading_round(ledger, company, month, reading_day)
        _wrote(file, files.export_round(found, file, language=terminal.options.lang))


@app.command()
def close(
    file: File,
    company: Annotated[str, typer.Option()],
    month: Annotated[str, typer.Option(metavar="YYYY-MM", parser=figure)],
    afresh: Afresh = False,
    known_at: KnownAt = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """A company's monthly close: sales by plan, and the movement of receivables."""
    with long_work(say("cli.export.progress"), workers, scheduler) as (ledger, progress):
        report = ledger.monthly_close(
            company, month, afresh=afresh, known_at=known_at, progress=progress
        )
    _wrote(file, files.export_close(report, file, language=terminal.options.lang))


@app.command()
def journal(
    file: File,
    company: Annotated[str, typer.Option()],
    month: Annotated[str, typer.Option(metavar="YYYY-MM", parser=figure)],
    yayoi: Annotated[
        bool, typer.Option("--yayoi", help="In the layout that 弥生 imports.")
    ] = False,
) -> None:
    """The journal entries of a recorded close."""
    with opened() as ledger:
        found = ledger.journal(company, month)
    _wrote(file, files.export_journal(found, file, yayoi=yayoi, language=terminal.options.lang))
