"""`yakkan invoice`."""

from collections.abc import Iterable
from textwrap import shorten

import typer

from ...application.audit import Explanation
from ...application.results import Bill, Carried, DocumentView, NoticeView, Unpaid
from ...domain.values import Text
from ...words import Listed, say
from . import terminal
from .arguments import AsOf, Customer, KnownAt, MonthOption, SupplyPoint, day
from .opening import Company, opened
from .terminal import coded
from .working import show_lines, show_steps

app = typer.Typer()


def causes_of(causes: Iterable[str]) -> str:
    return terminal.words(Listed(tuple(coded("cause", one) for one in causes)))


def list_documents(documents: Iterable[DocumentView]) -> None:
    terminal.listing(
        documents,
        say("cli.invoice.headings"),
        "number kind supply_point customer period_start period_end usage total tax amount_due note",
        say("cli.invoice.none"),
        kind=lambda d: coded("document", d.kind),
        note=_note,
    )


def _note(d: DocumentView) -> str:
    corrects = d.corrects and say(
        "cli.invoice.corrects", number=d.corrects, causes=causes_of(d.causes)
    )
    return "; ".join(
        map(terminal.words, filter(None, (corrects, d.sample and say("cli.sample_prices"))))
    )


def list_notices(found: Iterable[NoticeView]) -> None:
    terminal.listing(
        found,
        say("cli.invoice.notices"),
        "number customer issued_on due_on amount_due carried",
        say("cli.invoice.no_notices"),
        carried=lambda notice: ", ".join(one.invoice for one in notice.carried),
    )


@app.command("list")
def list_(
    company: Company = None,
    month: MonthOption = None,
    supply_point: SupplyPoint = None,
    customer: Customer = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
) -> None:
    """List invoices and corrections, in the order of issue."""
    with opened() as ledger:
        list_documents(
            ledger.invoices(
                company=company,
                month=month,
                supply_point=supply_point,
                customer=customer,
                as_of=day("as_of", as_of),
                known_at=known_at,
            )
        )


@app.command()
def notices(company: Company = None, customer: Customer = None) -> None:
    """List the notices of late charges that no invoice will carry, in the order of issue."""
    with opened() as ledger:
        list_notices(ledger.notices(company=company, customer=customer))


@app.command()
def show(number: str, known_at: KnownAt = None) -> None:
    """Show one invoice or correction, as it was issued."""
    with opened() as ledger:
        document = ledger.invoice(number, known_at=known_at)
    terminal.emit(document)
    _show_document(document)
    if document.bill:
        terminal.tell()
        columns = "plan start end usage table basic unit_price charge"
        terminal.table(say("cli.invoice.parts"), terminal.rows_of(document.bill.parts, columns))
        _show_lines(document.bill)


def _show_lines(bill: Bill) -> None:
    """The parts' table says all that there is of a plain bill."""
    if bill.lines or any(part.lines for part in bill.parts):
        terminal.tell()
        show_lines(bill.charge_lines())
        terminal.tell()
        rows = terminal.rows_of(bill.by_rate(), "tax_rate total tax")
        terminal.table(say("cli.invoice.by_rate"), rows)


@app.command()
def explain(number: str) -> None:
    """Show each step from the readings and fuel prices to the total. --lang ja is Japanese."""
    with opened() as ledger:
        explanation = ledger.explain(number)
    terminal.emit(explanation)
    show_explanation(explanation)
    raise typer.Exit(0 if explanation.agrees else 1)


def _brief(summary: Text) -> str:
    """The shipped subsidies are one event that lists years of them."""
    return shorten(terminal.words(summary), 80, placeholder=" ...")


def _carried(one: Carried) -> str:
    tax = say("cli.invoice.carried_tax", tax=one.tax) if one.tax else None
    return terminal.words(f"{one.amount:,} ({one.invoice}", tax, ")")


def _unpaid(one: Unpaid) -> str:
    early = one.early_until and say("cli.invoice.early_until", early_until=one.early_until)
    about = filter(None, (one.number, early, say("cli.invoice.due_on", due_on=one.due_on)))
    return terminal.words(f"{one.amount:,} (", Listed(tuple(about)), ")")


def _show_document(d: DocumentView) -> None:
    sign = "+" if d.corrects else ""
    terminal.facts(
        invoice=None if d.corrects else d.number,
        correction=d.number if d.corrects else None,
        corrects=d.corrects and f"{d.corrects} ({causes_of(d.causes)})",
        issued=d.issued_on,
        customer=d.customer,
        supply_point=d.supply_point,
        period=say("cli.span", first=d.period_start, last=d.period_end),
        usage=f"{d.usage:{sign},} m³",
        total=terminal.words("+" if sign and d.total >= 0 else None, say("cli.yen", yen=d.total)),
        not_gas=d.bill.total - d.bill.gas.total if d.bill and d.bill.not_gas and not sign else None,
        of_which_tax=f"{d.tax:{sign},}",
        carried=[_carried(one) for one in d.carried],
        credit_used=d.credit_used or None,
        to_pay=say("cli.yen", yen=d.amount_due),
        if_late=d.late_amount_due and say("cli.invoice.late", document=d),
        due=d.due_on if d.amount_due else None,
        unpaid=[_unpaid(one) for one in d.unpaid],
        note=say("cli.sample_prices") if d.sample else None,
    )


def show_explanation(found: Explanation) -> None:
    document = found.document
    _show_document(document)
    terminal.tell()
    if found.steps:
        show_steps(found.steps)
    if document.corrects:
        rows = [(say("cli.invoice.should_cost"), document.bill.total if document.bill else 0)]
        rows += [(say("cli.invoice.less", number=one.number), -one.total) for one in found.earlier]
        if kept := document.late_charge_kept:
            rows.append((say("cli.invoice.less_late_charge"), -kept))
        terminal.tell()
        terminal.table(("", ""), [*rows, (say("cli.invoice.this_correction"), document.total)])
    terminal.tell()
    terminal.table(
        say("cli.invoice.events"),
        (
            (str(e.event), f"{e.recorded_at:%Y-%m-%d %H:%M}", e.actor, _brief(e.summary))
            for e in sorted(found.events, key=lambda e: e.event)
        ),
    )
    for one in found.later:
        terminal.tell(say("cli.invoice.corrected_since", number=one.number, total=one.total))
    if not found.agrees:
        terminal.warn(say("cli.invoice.disagrees"))
