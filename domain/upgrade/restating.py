"""What the upgrade from format 1 does to one account."""

from collections.abc import Iterable, Iterator
from datetime import date

from ..account import events as ev
from ..account.account import Account
from ..account.customer import Customer
from ..account.debts import LATE, tax_in
from ..debit.events import Debit, DebitRequested
from ..site import Entry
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


def write_offs_kept(customer: Customer, company: str) -> Iterator[ev.WriteOffRestated]:
    """Payments now meet other debts, yet on each day as much stays given up as was then."""
    own = [
        (e.on, p) for p, e in customer.entries if type(e) is ev.WrittenOff and e.company == company
    ]
    if not own:
        return
    lines = *as_it_was(customer, company).lines, *customer.account(company).lines
    position = max(one.history[-1].position for one in (customer, *customer.sites))
    for day in sorted({line.on for line in lines if line.on >= min(own)[0]}):
        if short := _still_to_give_up(customer, company, day):
            _, latest = max(one for one in own if one[0] <= day)
            event = ev.WriteOffRestated(
                on=day, customer=customer.id, company=company, write_off=latest, amount=short
            )
            position += 1
            after = customer.after(Entry(position, event))
            if _still_to_give_up(after, company, day) != short:  # Else its bill is yet to come.
                customer = after
                yield event


def _still_to_give_up(customer: Customer, company: str, day: date) -> int:
    old, new = as_it_was(customer, company, day), customer.account(company, day)
    was, now = (-sum(one.amount for one in a.lines if one.kind == "write_off") for a in (old, new))
    void = sum(_void(old, new, one.invoice.number) for _, one in customer.issued(company))
    return was - void - now


def _void(old: OldestFirst, new: Account, number: str) -> int:
    """A late charge that was written off and is not owed was never paid, so nothing comes back."""
    dropped = old.late_charge(number).total - new.late_charge(number).total
    return max(0, min(dropped, old.late_charge_written_off(number)))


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
        yen = was.total - new.late_charge(number).total - _void(old, new, number)
        # One that the customer never saw and never paid just goes.
        if yen > 0 and (number in shown or unpaid < was.total):
            line = next(one for one in old.lines if one.kind in LATE and one.invoice == number)
            kind = "interest" if line.kind == "interest" else "late_charge"
            tax = tax_in(yen, was, line.tax_rate)
            returned.append(ev.Returned(number, kind, line.on, yen, tax, line.tax_rate))
    if old.balance == new.balance and not returned:
        return None
    return ev.BalanceRestated(
        on=on,
        customer=customer.id,
        company=company,
        was=old.balance,
        now=new.balance,
        returned=tuple(returned),
    )
