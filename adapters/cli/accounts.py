"""`yakkan account`."""

import typer

from ...application import commands as c
from ...application import printing
from ...application.accounts import AGES, KINDS, OpenItem, Statement
from ...words import Listed, say
from . import terminal
from .arguments import AsOf, KnownAt, Since, day
from .forms import add
from .opening import Company, Workers, opened
from .outcome import account_sentence

app = typer.Typer()

_YEN = "customer amount"
add(app, "pay", c.RecordPayment, _YEN)
add(app, "bounce", c.BouncePayment, "customer payment")
add(app, "refund", c.Refund, _YEN)
add(app, "write-off", c.WriteOff, _YEN)
add(app, "credit", c.CreditInvoice, "invoice amount")
add(app, "extend", c.ExtendDeadline, "invoice")
add(app, "remind", c.RecordReminder, "customer")
add(app, "carry-over", c.OpenBalance, _YEN)
add(app, "slip", c.ReissueSlip, "invoice")
add(app, "receipt", c.IssueReceipt, "customer payment")
add(app, "certificate", c.CertifyPayments, "customer year")


@app.command()
def show(customer: str, as_of: AsOf = None, known_at: KnownAt = None) -> None:
    """Show a customer's balance."""
    with opened() as ledger:
        account = ledger.account(customer, as_of=day("as_of", as_of), known_at=known_at)
    terminal.emit({"ok": True, "account": account.model_dump(mode="json")})
    terminal.tell(account_sentence(account))
    if len(account.by_company) > 1:
        terminal.table(say("cli.account.balances"), account.by_company.items())


@app.command()
def statement(
    customer: str,
    company: Company = None,
    since: Since = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
) -> None:
    """List every movement on a customer's account, with the running balance."""
    first, last = day("since", since), day("as_of", as_of)
    with opened() as ledger:
        found = ledger.statements(
            customer, company=company, since=first, as_of=last, known_at=known_at
        )
    for one in found:
        terminal.emit(one)
        _show_statement(one)
    if not found:
        terminal.tell(say("cli.account.none", customer=customer))


def _show_statement(found: Statement) -> None:
    terminal.tell(say("cli.account.statement", statement=found))
    rows = terminal.rows_of(
        found.lines,
        "on kind document amount balance event",
        kind=lambda line: KINDS[line.kind],
        document=lambda line: line.number or line.invoice,
        event=lambda line: line.event and str(line.event),
    )
    if found.since:
        rows.insert(0, [found.since, say("cli.account.forward"), None, None, found.opening, None])
    terminal.table(say("cli.account.lines"), rows)
    terminal.tell(say("cli.account.closing", closing=found.closing, overdue=found.overdue))
    for item in found.unpaid:
        terminal.tell(say("cli.account.unpaid", item=_open_item(item)))


def _open_item(item: OpenItem) -> Listed:
    what = terminal.words(KINDS[item.kind], " ", item.invoice or item.number).strip()
    said: list[object] = [what, say("cli.yen", yen=item.unpaid)]
    if item.invoice and item.number not in (None, item.invoice):
        said.append(say("cli.account.asked_on", number=item.number))
    said.append(
        say("cli.account.due", due_on=item.due_on) if item.due_on else say("cli.account.not_asked")
    )
    if item.overdue:
        said.append(say("cli.account.overdue"))
    if item.early_until and item.late_charge:
        said.append(say("cli.account.late", item=item))
    if item.debit_on:
        said.append(say("cli.account.debit_on", debit_on=item.debit_on))
    return Listed(tuple(said))


@app.command()
def papers(customer: str) -> None:
    """List the slips, receipts and certificates that were issued to a customer."""
    with opened() as ledger:
        found = printing.issued_papers(ledger, customer)
    for one in found:
        terminal.emit(one)
    rows = terminal.rows_of(
        found,
        "event issued_on company kind amount nth",
        event=lambda one: str(one.event),
        kind=lambda one: say(f"paper.{one.kind}"),
    )
    if rows:
        terminal.table(say("cli.account.papers"), rows)
    else:
        terminal.tell(say("cli.account.no_papers", customer=customer))


@app.command()
def receivables(
    company: Company = None, as_of: AsOf = None, known_at: KnownAt = None, workers: Workers = None
) -> None:
    """List what each customer owes, by days past the due date."""
    with opened(workers) as ledger:
        found = list(ledger.receivables(company, as_of=day("as_of", as_of), known_at=known_at))
    for one in found:
        terminal.emit(one)
    columns = (*AGES, "credit", "balance")
    rows = [(one.company, one.customer, *(getattr(one, n) for n in columns)) for one in found]
    totals = [sum(getattr(one, n) for one in found) for n in columns]
    terminal.table(say("cli.account.ages"), [*rows, (say("cli.account.total"), "", *totals)])


@app.command()
def overdue(company: Company = None) -> None:
    """List the accounts in arrears, the longest overdue first."""
    with opened() as ledger:
        terminal.listing(
            ledger.overdue(company),
            say("cli.account.arrears"),
            "company customer overdue bills oldest_due_on days reminders last_reminded_on",
            say("cli.account.none_overdue"),
        )
