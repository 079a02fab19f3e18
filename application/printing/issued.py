"""Slips, receipts and certificates. Each is named by the event that issued it."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from ...domain.account import events as ev
from ...domain.account import receipts, slips
from ...domain.refusal import checked, not_found
from ...domain.values import Id, Model, Whole
from ...words import say
from ..ledger import Ledger
from ..unit_of_work.reader import Reader
from ..unit_of_work.store import Recorded
from .parties import Issuer, Particulars, Recipient, issuer
from .paying import Paying, printed_on


class _Asked(Model):
    event: Annotated[Whole, Field(ge=1)] | None = None
    customer: Id | None = None


class IssuedPaper(Model):
    """`nth` counts the papers for one document, payment or year."""

    event: int
    kind: Literal["slip", "receipt", "certificate"]
    company: str
    issued_on: date
    amount: int
    nth: int


@dataclass(frozen=True)
class SlipPaper:
    slip: ev.SlipIssued
    issuer: Issuer
    recipient: Recipient
    paying: Paying


@dataclass(frozen=True)
class ReceiptPaper:
    event: int
    issued: ev.ReceiptIssued | ev.PaymentsCertified
    issuer: Issuer
    recipient: Recipient
    stamp_duty: int


def issued_papers(ledger: Ledger, customer: str) -> list[IssuedPaper]:
    """In the order of issue."""
    checked(_Asked, {"customer": customer})
    with ledger.runtime.reading() as reader:
        entries = reader.customer(customer).entries
    return [
        _listed(position, event)
        for position, event in entries
        if isinstance(event, ev.SlipIssued | ev.ReceiptIssued | ev.PaymentsCertified)
    ]


def _listed(at: int, paper: ev.SlipIssued | ev.ReceiptIssued | ev.PaymentsCertified) -> IssuedPaper:
    if isinstance(paper, ev.SlipIssued):
        kind, nth = "slip", paper.reissue
    else:
        kind, nth = "receipt" if type(paper) is ev.ReceiptIssued else "certificate", paper.nth
    return IssuedPaper(
        event=at, kind=kind, company=paper.company, issued_on=paper.on, amount=paper.amount, nth=nth
    )


def slip_paper(ledger: Ledger, event: int) -> SlipPaper:
    with ledger.runtime.reading() as reader:
        entry = _entry(reader, event)
        if not (entry and type(slip := entry.event) is ev.SlipIssued):
            raise not_found(say("slip.unknown", event=event), field="event")
        settings = reader.book.up_to(event).settings(slip.company, printed_on(entry))
        number = slips.payment_number(event, slip.customer)
        code = slips.barcode(settings, number, slip.amount, slip.tax, slip.last_day, slip.reissue)
        paying = Paying("slip", settings, number, slip.tax, code)
        return SlipPaper(slip, *_parties(reader, event, slip, slip.parts[0].document), paying)


def receipt_paper(ledger: Ledger, event: int) -> ReceiptPaper:
    """Refused once a payment on it has bounced or been reversed."""
    with ledger.runtime.reading() as reader:
        entry = _entry(reader, event)
        issued = entry and entry.event
        if not isinstance(issued, ev.ReceiptIssued | ev.PaymentsCertified):
            raise not_found(say("receipt.unknown", event=event), field="event")
        customer = reader.customer_in_full(issued.customer)
        for one in issued.payments:
            receipts.require_kept(customer, one.payment, [issued.company])
        parties = _parties(reader, event, issued, None)
        return ReceiptPaper(event, issued, *parties, receipts.duty_on(*issued.payments))


def _entry(reader: Reader, position: int) -> Recorded | None:
    checked(_Asked, {"event": position})
    for entry in reader.tx.log.at([position] if position <= reader.last_position() else []):
        if isinstance(entry.event, ev.AccountEvent) and reader.may_see(entry.event.company):
            return entry
    return None


def _parties(
    reader: Reader, position: int, event: ev.AccountEvent, document: str | None
) -> tuple[Issuer, Recipient]:
    """With no address of their own, the customer is written to where they are supplied."""
    then, company = reader.up_to(position), event.company
    customer = then.customer_in_full(event.customer)
    debts = customer.account(company).every_debt()
    billed = [debt for debt in reversed(debts) if debt.supply_point]
    points = [
        *(debt.supply_point for debt in billed if document and debt.number == document),
        *customer.supplied_at(company),
        *(debt.supply_point for debt in billed),
    ]
    point = next(filter(None, points), "")
    known = Particulars(then, company, [(customer.id, point)])
    return issuer(reader, then.book, company, event.on), known.recipient(
        customer.id, point, position
    )
