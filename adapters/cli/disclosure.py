"""`yakkan disclosure`."""

from typing import Annotated

import typer

from ...application import commands as c
from ...application.disclosure import OwedDisclosure, Wanted, disclosures_of, owed_disclosures
from ...domain.disclosure.decisions import shortfalls
from ...domain.disclosure.events import Method, Paper, Purpose
from ...domain.refusal import checked
from ...words import Listed, say
from ..files.writing import replacing
from ..pdf import print_disclosure, write_disclosures
from . import terminal
from .arguments import Customer, day
from .forms import add
from .opening import Company, Workers, long_work, opened
from .pdf import File, Folder, warn_of_glyphs

app = typer.Typer()

add(app, "record", c.RecordDisclosure, "paper supply_point")
add(app, "consent", c.RecordConsent, "supply_point form")


@app.command("print")
def print_(
    paper: Paper,
    file: File,
    supply_point: str | None = None,
    customer: Annotated[str | None, typer.Option(help="Default: the one who is supplied.")] = None,
    contract: str | None = None,
    plan: Annotated[str | None, typer.Option(help="If it is not yet applied for.")] = None,
    purpose: Purpose = "new",
    short: Annotated[
        bool, typer.Option("--short", help="The short form, for a change or renewal.")
    ] = False,
    starts_on: Annotated[
        str | None, typer.Option(metavar="DATE", help="The planned start, before a move-in.")
    ] = None,
) -> None:
    """Print the explanation before a contract, or the document after it."""
    subject = {"supply_point": supply_point, "customer": customer, "contract": contract}
    form = {"paper": paper, "plan": plan, "purpose": purpose, "short": short}
    wanted = checked(Wanted, subject | form | {"starts_on": day("starts_on", starts_on)})
    with replacing(file) as scratch, opened() as ledger:
        printed = print_disclosure(ledger, wanted)
        scratch.write_bytes(printed.pdf)
    warn_of_glyphs(file, printed.missing)
    terminal.warn_all(shortfalls(printed.lacking, printed.assumed))
    faults = {"lacking": printed.lacking, "assumed": printed.assumed}
    terminal.emit({"file": str(file), "missing_glyphs": printed.missing} | faults)
    terminal.tell(say("cli.wrote", file=file))


@app.command()
def send(
    folder: Folder,
    company: Company = None,
    given_by: Annotated[
        Method | None, typer.Option(help="Also record each as given today, in this way.")
    ] = None,
    workers: Workers = None,
) -> None:
    """Print every paper that is owed into a folder."""
    with long_work(say("cli.pdf.progress"), workers) as (ledger, progress):
        sent = write_disclosures(ledger, company, folder, given_by=given_by, progress=progress)
    for name, codes in sent.missing_glyphs.items():
        warn_of_glyphs(name, codes)
    for name, refusal in sent.refused.items():
        terminal.warn(f"{name}: {terminal.describe(refusal)[0]}")
    terminal.warn_all(shortfalls(sent.lacking, sent.assumed))
    terminal.emit({"folder": str(folder)} | sent._asdict() | {"refused": [*sent.refused]})
    terminal.tell(say("cli.wrote_to", what=say("cli.count.pdf", count=sent.written), where=folder))
    terminal.tell(say("cli.disclosure.recorded", n=sent.recorded))
    raise typer.Exit(1 if sent.refused else 0)


def _list_owed(owed: list[OwedDisclosure]) -> None:
    terminal.listing(
        owed,
        say("cli.disclosure.owed"),
        "since paper purpose supply_point customer contract plan",
        say("cli.disclosure.none_owed"),
        paper=lambda one: say(f"disclosure.paper.{one.paper}"),
        purpose=lambda one: say(f"disclosure.purpose.{one.purpose}"),
    )


@app.command()
def owed(company: Company = None) -> None:
    """List the papers that are owed, the oldest first."""
    with opened() as ledger:
        _list_owed(owed_disclosures(ledger, company))


@app.command()
def show(supply_point: str, customer: Customer = None) -> None:
    """Show what is owed, given and consented to at a supply point."""
    with opened() as ledger:
        found = disclosures_of(ledger, supply_point, customer)
    terminal.emit(found)
    if terminal.options.json:
        return
    _list_owed([*found.owed])
    terminal.tell()
    terminal.listing(
        found.given,
        say("cli.disclosure.given"),
        "on paper purpose customer plan method",
        say("cli.disclosure.none_given"),
        paper=lambda one: say(f"disclosure.paper.{one.paper}"),
        purpose=lambda one: say(f"disclosure.purpose.{one.purpose}"),
        method=lambda one: say(f"disclosure.method.{one.method}"),
    )
    if forms := tuple(say(f"disclosure.form.{form}") for form in found.consents):
        terminal.tell(say("cli.disclosure.consents", forms=Listed(forms)))
    terminal.warn_all(found.warnings)
