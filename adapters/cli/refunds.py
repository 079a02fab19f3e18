"""`yakkan refund`."""

from typing import Annotated

import typer

from ...application import commands as c
from ...domain.refusal import checked
from ...words import say
from .. import bank
from ..files.writing import replacing
from . import terminal
from .arguments import day
from .debit import Out
from .forms import add
from .opening import Company, opened
from .outcome import show_events
from .terminal import coded

app = typer.Typer()

FileId = Annotated[str, typer.Argument(help="As `yakkan refund list` shows it.")]

add(app, "set-remitter", c.SetRemitter, "company")
add(app, "order", c.OrderRefund, "customer")
add(app, "order-due", c.OrderRefundsDue, "company")
add(app, "withdraw", c.WithdrawRefund, "customer")
add(app, "sent", c.RecordRefundFileSent, "refund_file")
add(app, "cancel", c.CancelRefundFile, "refund_file")
add(app, "return", c.ReturnRefund, "refund_file customer")


@app.command()
def pending(company: Company = None) -> None:
    """List the refunds that wait for a file, and credit left with those who have gone."""
    with opened() as ledger:
        terminal.listing(
            bank.pending_refunds(ledger, company),
            say("cli.refund.pending_headings"),
            "company customer status since amount obstacle",
            say("cli.refund.none_pending"),
            status=lambda one: coded("refund", one.status),
        )


@app.command()
def pay(
    company: str,
    file: Out,
    on: Annotated[str, typer.Option(metavar="DATE", help="The day that the bank is to pay.")],
) -> None:
    """Pay the refunds that are waiting, and write the file for the bank."""
    command = checked(c.MakeRefundFile, {"company": company, "pay_on": day("on", on)})
    with opened() as ledger:
        with replacing(file) as scratch:  # It is opened first, so that a bad path pays nothing.
            result = ledger.execute(command)
            scratch.write_bytes(bank.refund_file(ledger, result.refund_file.id))
        terminal.emit(result)
        terminal.warn_all(result.warnings)
        terminal.tell(say("cli.refund.made", file=file, **dict(result.refund_file)))
        show_events(ledger, result.events)


@app.command()
def write(refund_file: FileId, file: Out) -> None:
    """Write a file of refunds again, exactly as it was."""
    with replacing(file) as scratch, opened() as ledger:
        scratch.write_bytes(bank.refund_file(ledger, refund_file))
        status = bank.show_refund_file(ledger, refund_file).status
    terminal.emit({"id": refund_file, "status": status, "file": str(file)})
    if status == "sent":
        terminal.warn_all([say("cli.refund.sent_already", id=refund_file)])
    terminal.tell(say("cli.wrote", file=file))


@app.command()
def show(refund_file: FileId) -> None:
    """Show whom a file pays, and which transfers came back."""
    with opened() as ledger:
        found = bank.show_refund_file(ledger, refund_file)
    terminal.emit(found)
    terminal.tell(found.id, ": ", coded("refund", found.status))
    rows = terminal.rows_of(found.transfers, "customer amount returned_on")
    terminal.table(say("cli.refund.transfer_headings"), rows)


@app.command("list")
def list_(company: Company = None) -> None:
    """List files of refunds, newest first."""
    with opened() as ledger:
        terminal.listing(
            bank.list_refund_files(ledger, company),
            say("cli.refund.headings"),
            "id status pay_on count total",
            say("cli.refund.none"),
            status=lambda one: coded("refund", one.status),
        )
