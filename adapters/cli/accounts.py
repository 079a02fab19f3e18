"""`yakkan account`."""

import typer

from ...application import commands as c
from ...application.accounts.receivables import AGES
from ...application.accounts.statement import KINDS, OpenItem, Statement
from . import terminal
from .arguments import AsOf, KnownAt, Since, day
from .forms import add
from .opening import Company, Workers, opened
from .outcome import account_sentence

app = typer.Typer()

_YEN = "customer amount"
add(app, "pay", c.RecordPayment, _YEN, "{customer} paid {amount:,} yen on {on}.")
add(app, "bounce", c.BouncePayment, "customer payment", "Payment {payment} bounced on {on}.")
add(app, "refund", c.Refund, _YEN, "Refunded {amount:,} yen to {customer} on {on}.")
add(app, "write-off", c.WriteOff, _YEN, "Wrote off {amount:,} yen for {customer} on {on}.")
add(app, "credit", c.CreditInvoice, "invoice amount", "Took {amount:,} yen off {invoice} on {on}.")
add(app, "extend", c.ExtendDeadline, "invoice", "{invoice} can be paid until {until}.")
add(app, "remind", c.RecordReminder, "customer", "Reminded {customer} by {method} on {on}.")
add(app, "carry-over", c.OpenBalance, _YEN, "Brought in {amount:,} yen for {customer} on {on}.")


@app.command()
def show(customer: str, as_of: AsOf = None, known_at: KnownAt = None) -> None:
    """Show a customer's balance."""
    with opened() as ledger:
        account = ledger.account(customer, as_of=day("as_of", as_of), known_at=known_at)
    terminal.emit({"ok": True, "account": account.model_dump(mode="json")})
    terminal.say(account_sentence(account))
    if len(account.by_company) > 1:
        terminal.table(("Company", "Balance"), account.by_company.items())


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
        terminal.say(f"{customer} has no account yet.")


def _show_statement(found: Statement) -> None:
    terminal.say(f"{found.customer} with {found.company}, to {found.as_of}")
    forward = [(found.since, "Brought forward", None, None, found.opening, None)]
    lines = [
        (
            line.on,
            terminal.words(KINDS[line.kind]),
            line.number or line.invoice,
            line.amount,
            line.balance,
            line.event and str(line.event),
        )
        for line in found.lines
    ]
    headings = ("Day", "What", "Document", "Yen", "Balance", "Event")
    terminal.table(headings, [*(forward if found.since else ()), *lines])
    terminal.say(f"Balance {found.closing:,} yen, of which {found.overdue:,} is overdue.")
    for item in found.unpaid:
        terminal.say(f"  unpaid: {_open_item(item)}")


def _open_item(item: OpenItem) -> str:
    what = f"{terminal.words(KINDS[item.kind])} {item.invoice or item.number or ''}".strip()
    said = [what, f"{item.unpaid:,} yen"]
    if item.invoice and item.number not in (None, item.invoice):
        said.append(f"asked for on {item.number}")
    said.append(f"due {item.due_on}" if item.due_on else "not asked for yet")
    if item.overdue:
        said.append("overdue")
    if item.early_until and item.late_charge:
        said.append(f"{item.late_charge:,} yen more if paid after {item.early_until}")
    if item.debit_on:
        said.append(f"to be debited on {item.debit_on}")
    return ", ".join(said)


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
    total = ("Total", "", *(sum(getattr(one, n) for one in found) for n in columns))
    ages = ("Not due", "1-30", "31-60", "61-90", "Over 90")
    terminal.table(("Company", "Customer", *ages, "Credit", "Balance"), [*rows, total])


@app.command()
def overdue(company: Company = None) -> None:
    """List the accounts in arrears, the longest overdue first."""
    with opened() as ledger:
        terminal.listing(
            ledger.overdue(company),
            ("Company", "Customer", "Yen", "Bills", "Oldest due", "Days", "Reminders", "Last"),
            lambda one: (
                one.company,
                one.customer,
                one.overdue,
                one.bills,
                one.oldest_due_on,
                one.days,
                one.reminders,
                one.last_reminded_on,
            ),
            "Nothing is overdue.",
        )
