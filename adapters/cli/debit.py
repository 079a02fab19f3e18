"""`yakkan debit`."""

from pathlib import Path
from typing import Annotated

import typer

from ...application.audit.summaries import WORDS
from ...application.commands import EndMandate, SetConsignor, SetMandate
from ...application.debit.mandates import mandates
from ...application.debit.register import Register
from ...domain.refusal import not_found
from .. import bank
from ..bank.reading import LARGEST_FILE
from ..files.writing import replacing
from . import terminal
from .arguments import day
from .forms import add
from .opening import Company, opened

app = typer.Typer()

FAILURES_SHOWN = 20

Out = Annotated[Path, typer.Argument(help="The file to write, for the bank.")]
RequestId = Annotated[str, typer.Argument(help="As `yakkan debit list` shows it.")]


add(app, "set-consignor", SetConsignor, "company", "Set the consignor of {company}.")
add(app, "set-mandate", SetMandate, "company customer", "Set the mandate of {customer}.")
add(app, "end-mandate", EndMandate, "company customer", "Ended the mandate of {customer}.")


@app.command()
def show(company: str, customer: Annotated[str | None, typer.Argument()] = None) -> None:
    """Show a company's consignor code and account, or a customer's mandate."""
    with opened() as ledger, ledger.runtime.reading() as reader:
        consignor = Register(reader, company).consignor
        if customer is not None:
            reader.customer(customer)
            found = mandates(reader, company, [customer]).get(customer)
        else:
            found = consignor and {"code": consignor.code} | consignor.account.model_dump()
    if not found:
        raise not_found(
            f"{customer} has no mandate with {company}"
            if customer
            else f"{company} has no consignor",
            "口座振替の登録はありません",
        )
    terminal.emit(found)
    terminal.table(("", ""), [(name, value) for name, value in found.items() if value])


@app.command()
def request(
    company: str,
    file: Out,
    on: Annotated[str, typer.Option(metavar="DATE", help="The day that the bank is to debit.")],
) -> None:
    """Request what customers with a mandate owe, and write the file for the bank."""
    debit_on = day("on", on)
    assert debit_on
    # The file is opened first, so that a bad path makes no request.
    with replacing(file) as scratch, opened() as ledger:
        made = bank.request_debit(ledger, company, debit_on)
        scratch.write_bytes(bank.request_file(ledger, made.id))
    terminal.emit(made)
    terminal.warn_all(made.warnings)
    debits = terminal.counted(made.count, "debit")
    terminal.say(f"{made.id}: {debits} on {debit_on} for {made.total:,} yen, in {file}.")


@app.command()
def write(request: RequestId, file: Out) -> None:
    """Write a request's file again, exactly as it was."""
    with replacing(file) as scratch, opened() as ledger:
        scratch.write_bytes(bank.request_file(ledger, request))
    terminal.emit({"id": request, "file": str(file)})
    terminal.say(f"Wrote {file}.")


@app.command()
def cancel(request: RequestId, reason: Annotated[str, typer.Option()]) -> None:
    """Cancel a request that the bank never took, so that its bills can be requested again."""
    with opened() as ledger:
        terminal.emit(bank.cancel_request(ledger, request, reason))
    terminal.say(f"Cancelled {request}. Do not send its file.")


@app.command()
def result(file: Annotated[Path, typer.Argument(help="The result file from the bank.")]) -> None:
    """Record the payments in a result file, and put its failures on the work list."""
    with file.open("rb") as source:
        content = source.read(LARGEST_FILE + 1)
    with opened() as ledger, terminal.progress("Applying") as progress:
        outcome = bank.apply_result(ledger, content, file.name, progress)
    done = outcome.request
    terminal.emit(outcome)
    terminal.warn_all(outcome.warnings)
    terminal.say(
        f"{done.id}: collected {done.collected:,} for {done.collected_total:,} yen; "
        f"{done.failed:,} failed, for {done.failed_total:,} yen."
    )
    for one in outcome.failures[:FAILURES_SHOWN]:
        why = terminal.words(WORDS[one.reason])
        terminal.say(f"  failed: {one.customer}, {one.amount:,} yen: {why}")
    if len(outcome.failures) > FAILURES_SHOWN:
        terminal.say(f"  and {len(outcome.failures) - FAILURES_SHOWN:,} more; see `yakkan work`")
    for customer, yen in outcome.in_credit.items():
        terminal.say(f"  in credit: {customer}, {yen:,} yen")


@app.command("list")
def list_(company: Company = None) -> None:
    """List requests, newest first."""
    with opened() as ledger:
        terminal.listing(
            bank.list_requests(ledger, company),
            ("Request", "Status", "Debit day", "Debits", "Total", "Collected", "Failed"),
            lambda r: (
                r.id,
                r.status,
                r.debit_on,
                r.count,
                r.total,
                r.collected_total,
                r.failed_total,
            ),
            "No requests.",
        )
