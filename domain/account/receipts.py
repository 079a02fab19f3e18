"""Receipts (領収書), and certificates of a year's payments."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date

from ...words import Message, say
from ..refusal import invalid_input, invalid_state, not_found
from . import events as ev
from .customer import Customer
from .slips import STAMPED_FROM

# The duty on a receipt for sales (印紙税法 別表第一 17): up to this many million yen, this many yen.
_DUTY = (
    (1, 200),
    (2, 400),
    (3, 600),
    (5, 1_000),
    (10, 2_000),
    (20, 4_000),
    (30, 6_000),
    (50, 10_000),
    (100, 20_000),
    (200, 40_000),
    (300, 60_000),
    (500, 100_000),
    (1_000, 150_000),
)
_MOST_DUTY = 200_000


def stamp_duty(yen: int) -> int:
    """`yen` is what a paper acknowledges, less any tax that it states."""
    if yen < STAMPED_FROM:
        return 0
    return next((duty for millions, duty in _DUTY if yen <= millions * 10**6), _MOST_DUTY)


def duty_on(*received: ev.Received) -> int:
    """A card payment is credit, and no money has changed hands."""
    return stamp_duty(sum(one.amount - one.tax for one in received if one.method != "card"))


def require_kept(
    customer: Customer, payment: int, companies: Collection[str]
) -> ev.PaymentRecorded:
    """Refuses a payment that bounced or was reversed."""
    paid = next((e.event for e in customer.history if e.position == payment), None)
    if type(paid) is not ev.PaymentRecorded or set(paid.companies).isdisjoint(companies):
        why = say("account.no_payment", payment=payment, customer=customer.id)
        raise not_found(why, field="payment")
    if payment not in dict(customer.entries):
        raise invalid_state(say("receipt.reversed", payment=payment), field="payment")
    if bounced_on := _bounced(customer).get(payment):
        raise invalid_state(say("receipt.bounced", payment=payment, on=bounced_on), field="payment")
    return paid


def _bounced(customer: Customer) -> dict[int, date]:
    return {e.payment: e.on for _, e in customer.entries if type(e) is ev.PaymentBounced}


def _received(
    customer: Customer, company: str, payment: int, paid: ev.PaymentRecorded
) -> ev.Received | None:
    """The company's share of it. Money that has met no bill yet has no tax in it."""
    account = customer.account(company)
    amount = -sum(
        one.amount for one in account.lines if (one.kind, one.event) == ("payment", payment)
    )
    tax, documents = 0, dict[str, None]()
    for debt in {id(debt): debt for debt in (*account.every_debt(), *account.passed)}.values():
        if yen := sum(lot.yen for lot in debt.paid if lot.event == payment):
            tax += debt.tax_in(yen)
            documents |= {debt.number: None} if debt.number else {}
    return (
        ev.Received(payment, paid.on, amount, tax, paid.method, (*documents,)) if amount else None
    )


def receipt(
    customer: Customer, payment: int, on: date, companies: Collection[str]
) -> ev.ReceiptIssued:
    """From one of `companies`. A later copy states what the first did, if its share is the same."""
    paid = require_kept(customer, payment, companies)
    if on < paid.on:
        raise invalid_state(say("account.before_payment", paid_on=paid.on), field="on")
    names = [name for name in paid.companies if name in companies]
    shares = {name: one for name in names if (one := _received(customer, name, payment, paid))}
    if not shares:
        raise invalid_state(say("receipt.other_company", payment=payment), field="company")
    if len(shares) > 1:
        raise invalid_input("company", say("receipt.which_company", companies=", ".join(shares)))
    ((company, received),) = shares.items()
    earlier = [
        entry
        for _, entry in customer.entries
        if type(entry) is ev.ReceiptIssued
        and (entry.company, entry.received.payment) == (company, payment)
    ]
    if earlier and earlier[-1].received.amount == received.amount:
        received = earlier[-1].received
    return ev.ReceiptIssued(
        on=on, customer=customer.id, company=company, received=received, nth=len(earlier) + 1
    )


def certificate(
    customer: Customer, company: str, year: int, on: date, unsure: Mapping[int, Message]
) -> ev.PaymentsCertified:
    """Of a calendar year, as far as `on`. Refunds are listed too, or it would overstate.

    The payments in `unsure` are left off, each for its reason.
    """
    first, last = date(year, 1, 1), min(on, date(year, 12, 31))
    kept = (one for one in _kept(customer, company, first, last) if one.payment not in unsure)
    if not (received := sorted(kept, key=lambda one: one.on)):
        none = say("receipt.no_payments", customer=customer.id, year=year)
        raise invalid_state(next(iter(unsure.values()), none))
    entries = [entry for _, entry in customer.entries if entry.company == company]
    came_back = {e.refund_file for e in entries if type(e) is ev.RefundReturned}
    paid_out = (e for e in entries if type(e) is ev.Refunded and e.refund_file not in came_back)
    refunds = (e for e in paid_out if first <= e.on <= last)
    return ev.PaymentsCertified(
        on=on,
        customer=customer.id,
        company=company,
        year=year,
        received=tuple(received),
        refunded=tuple(ev.PaidBack(one.on, one.amount) for one in refunds),
        nth=1 + sum(type(e) is ev.PaymentsCertified and e.year == year for e in entries),
    )


def _kept(customer: Customer, company: str, first: date, last: date) -> Iterator[ev.Received]:
    bounced = _bounced(customer)
    for position, paid in customer.entries:
        if (
            type(paid) is ev.PaymentRecorded
            and first <= paid.on <= last
            and position not in bounced
        ):
            yield from filter(None, [_received(customer, company, position, paid)])
