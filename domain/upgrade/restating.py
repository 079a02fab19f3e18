"""What the upgrade from format 1 does to one account."""

from collections.abc import Iterable, Iterator
from datetime import date

from ..account import events as ev
from ..account.customer import Customer
from ..account.debts import LATE, tax_in
from ..debit.events import Debit, DebitRequested
from .format_1 import OldestFirst


def as_it_was(customer: Customer, company: str, as_of: date = date.max) -> OldestFirst:
    entries = [entry for entry in customer.entries if entry[1].company == company]
    return OldestFirst(customer.issued(company), entries, as_of)


def debits_asked(
    customer: Customer, company: str, listed: Iterable[tuple[int, DebitRequested, Debit]]
) -> Iterator[ev.DebitAsked]:
    """Format 1 asked for a sum: all that was owed to a day, less what other requests covered."""
    owed_on = {p: e.on for p, e in customer.entries if type(e) is ev.BalanceOpened}
    for _, one in customer.issued(company):
        owed_on[one.position] = one.invoice.bill.period_end
        owed_on |= {position: correction.on for position, correction in one.corrections}
    failed = {entry.request for _, entry in customer.entries if type(entry) is ev.DebitFailed}
    for position, request, debit in listed:
        documents = [at for at, on in owed_on.items() if at < position and on <= debit.covers_to]
        for at in () if request.request in failed else documents:
            del owed_on[at]
        yield ev.DebitAsked(
            on=min(request.on, request.debit_on),
            customer=customer.id,
            company=company,
            request=request.request,
            debit_on=request.debit_on,
            amount=debit.amount,
            documents=tuple(sorted(documents)),
            listed_at=position,
        )


def restatement(customer: Customer, company: str, on: date) -> ev.BalanceRestated | None:
    old, new = as_it_was(customer, company), customer.account(company)
    issued = [one for _, one in customer.issued(company)]
    shown = {carried.invoice for one in issued for carried in one.invoice.carried}
    returned: list[ev.Returned] = []
    for number in (one.invoice.number for one in issued):
        was = old.late_charge(number)
        unpaid = sum(
            d.unpaid for d in old.debts if d.line.kind in LATE and d.line.invoice == number
        )
        yen = was.total - new.late_charge(number).total
        # One that the customer never saw and never paid just goes.
        if yen > 0 and (number in shown or unpaid < was.total):
            line = next(one for one in old.lines if one.kind in LATE and one.invoice == number)
            kind = "interest" if line.kind == "interest" else "late_charge"
            tax = tax_in(yen, was, line.tax_rate)
            returned.append(ev.Returned(number, kind, line.on, yen, tax, line.tax_rate))
    if old.balance == new.balance and not returned:
        return None
    return ev.BalanceRestated(
        on=max([on, *(one.charged_on for one in returned)]),
        customer=customer.id,
        company=company,
        was=old.balance,
        now=new.balance,
        returned=tuple(returned),
    )
