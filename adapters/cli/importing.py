"""`yakkan import`."""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from ...domain.refusal import invalid_input
from ..files.decoding import Encoding
from ..files.importing import ImportResult, Kind, RowError, import_file
from . import terminal
from .opening import opened

app = typer.Typer()

_SUMMARIES: dict[Kind, str] = {
    "readings": "Record regular meter readings.",
    "customers": "Move an existing book in: customers, meters, contracts, balances and accounts.",
    "payments": "Record payments received.",
    "fuel-prices": "Post three-month average fuel prices, or monthly trade statistics.",
    "calendar": "Move reading days, and post closing days.",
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
    ) -> None:
        if rejects and rejects.exists():
            raise invalid_input(
                "rejects", f"{rejects} exists already", f"{rejects} はすでにあります"
            )
        if partial and not dry_run:
            rejects = rejects or _unused_beside(file)
        with opened() as ledger, terminal.progress("Importing") as progress:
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
    from ..files.templates import write_template

    write_template(kind, file, terminal.options.lang)
    terminal.emit({"ok": True, "file": str(file)})
    terminal.say(f"Wrote {file}.")


def _unused_beside(file: Path) -> Path:
    """An earlier rejects file may be half fixed, so it is never written over."""
    stem = file.stem.partition(".rejects")[0]
    names = (file.parent / f"{stem}.rejects{f'-{n}' if n > 1 else ''}.csv" for n in count(1))
    return next(name for name in names if not name.exists())


def _show_error(error: RowError) -> None:
    language = terminal.options.lang
    where = f"{error.row} 行目" if language == "ja" else f"row {error.row}"
    terminal.warn(f"{where}, {error.cause(language)}")


def _show(result: ImportResult, partial: bool, rejects: Path | None) -> None:
    terminal.emit(result.model_dump(mode="json") | {"rejects": rejects and str(rejects)})
    terminal.warn_all(result.warnings)
    if result.rejected and not partial:
        rest = f", or store the {result.withheld:,} good with --partial" if result.withheld else ""
        terminal.say(f"Nothing was stored: {result.rejected:,} rejected. Fix the file{rest}.")
    else:
        terminal.say(
            f"{'Would import' if result.dry_run else 'Imported'} "
            f"{terminal.counted(result.imported, 'row')} of {result.kind}; "
            f"{result.unchanged:,} unchanged, {result.rejected:,} rejected."
        )
    if rejects:
        terminal.say(f"The rejected rows are in {rejects}; fix them and import that file.")
