"""`yakkan import`."""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from ...application.importing import ImportResult, Kind, RowError
from ...domain.refusal import invalid_input
from ...words import say
from ..files import import_file, write_template
from ..files.decoding import Encoding
from . import mappings, terminal
from .opening import Scheduler, Workers, long_work
from .terminal import coded

app = typer.Typer()
app.add_typer(mappings.app, name="mapping")

_SUMMARIES: dict[Kind, str] = {
    "readings": "Record regular meter readings.",
    "customers": "Move an existing book in: customers, meters, contracts, balances and accounts.",
    "meters": "Put plates, added meters and the walking order on existing supply points.",
    "payments": "Record payments received.",
    "store-payments": "Record payments by slip, from a collection agent's results.",
    "transfers": "Record bank transfers, from a Zengin advice or statement or the bank's CSV.",
    "fuel-prices": "Post three-month average fuel prices, or monthly trade statistics.",
    "calendar": "Move reading days, and post closing days.",
    "work-results": "Enter the results of booked work.",
}
_RULES = (
    "FILE is CSV, TSV or xlsx; `yakkan import template` writes an empty one. If a row is bad, "
    "nothing is stored and every bad row is listed. Importing a file again changes nothing."
)


def _add(kind: Kind) -> None:
    @app.command(kind, help=f"{_SUMMARIES[kind]}\n\n{_RULES}")
    def _(
        file: Annotated[Path, typer.Argument(metavar="FILE")],
        dry_run: Annotated[bool, typer.Option("--dry-run", help="Store nothing.")] = False,
        partial: Annotated[
            bool, typer.Option("--partial", help="Store the good rows, and write out the rest.")
        ] = False,
        rejects: Annotated[
            Path | None,
            typer.Option(metavar="FILE", help="For the bad rows. Default: NAME.rejects.csv."),
        ] = None,
        encoding: Annotated[
            Encoding | None, typer.Option(help="Needed only where the file could be either.")
        ] = None,
        company: Annotated[str | None, typer.Option(help="For rows that name none.")] = None,
        mapping: Annotated[
            str | None,
            typer.Option(metavar="NAME", help="A saved mapping, or none. Default: one that fits."),
        ] = None,
        workers: Workers = None,
        scheduler: Scheduler = None,
    ) -> None:
        if rejects and rejects.exists():
            raise invalid_input("rejects", say("cli.import.rejects_exist", rejects=rejects))
        if partial and not dry_run:
            rejects = rejects or _unused_beside(file)
        with long_work(say("cli.import.progress"), workers, scheduler) as (ledger, progress):
            result = import_file(
                ledger,
                kind,
                file,
                dry_run=dry_run,
                partial=partial,
                rejects=rejects,
                progress=progress,
                encoding=encoding,
                on_error=_show_error,
                company=company,
                mapping=mapping,
            )
        _show(result, partial, rejects if result.rejected else None)
        if result.rejected:
            raise typer.Exit(1)


for _kind in _SUMMARIES:
    _add(_kind)


@app.command()
def template(
    kind: Kind,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A new .xlsx, .csv or .tsv file.")],
) -> None:
    """Write an empty file to fill in. With --lang ja, its headings are Japanese."""
    write_template(kind, file, language=terminal.options.lang)
    terminal.emit({"ok": True, "file": str(file)})
    terminal.tell(say("cli.wrote", file=file))


def _unused_beside(file: Path) -> Path:
    """An earlier rejects file may be half fixed, so it is never written over."""
    stem = file.stem.partition(".rejects")[0]
    names = (file.parent / f"{stem}.rejects{f'-{n}' if n > 1 else ''}.csv" for n in count(1))
    return next(name for name in names if not name.exists())


def _show_error(error: RowError) -> None:
    column = error.column and f"{error.column}: "
    cause = terminal.words(column, terminal.message(error))
    terminal.warn(say("cli.import.row", row=error.row, cause=cause))


def _show(result: ImportResult, partial: bool, rejects: Path | None) -> None:
    terminal.emit(result.model_dump(mode="json") | {"rejects": rejects and str(rejects)})
    terminal.warn_all(result.warnings)
    if result.rejected and not partial:
        rest = say("cli.import.or_partial", withheld=result.withheld) if result.withheld else ""
        terminal.tell(say("cli.import.refused", rejected=result.rejected, rest=rest))
    else:
        verb = say("cli.import.would_import") if result.dry_run else say("cli.import.imported")
        rows, kind = say("cli.count.row", count=result.imported), coded("file", result.kind)
        terminal.tell(say("cli.import.result", file=result, verb=verb, rows=rows, kind=kind))
    if rejects:
        terminal.tell(say("cli.import.rejects", rejects=rejects))
