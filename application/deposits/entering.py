"""Puts a deposit on an account, and takes it off again."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ...domain.account.events import PaymentBounced, PaymentRecorded
from ...domain.account.resuming import ResumedCustomer
from ...domain.deposits.deposit import Deposit, deposits_in, group_of
from ...domain.deposits.events import DepositAssigned, DepositReported
from ...domain.events import standing
from ...domain.refusal import not_found
from ...words import say
from ..unit_of_work.keys import customer_key, deposits_key
from ..unit_of_work.reader import Reader
from ..unit_of_work.work import Work


class Share(NamedTuple):
    """Whose some money is, and the document that it is for."""

    customer: str
    amount: int
    invoice: str | None = None


def in_group(reader: Reader, group: str) -> dict[str, Deposit]:
    return deposits_in(reader.history(deposits_key(group)))


def find_deposit(reader: Reader, deposit: str) -> Deposit:
    found = in_group(reader, group_of(deposit)).get(deposit)
    if found is None or not reader.may_see(found.first.company):
        raise not_found(say("deposit.unknown", deposit=deposit), field="deposit")
    return found


def take_report(
    work: Work, report: DepositReported, identify: Callable[[Deposit], Sequence[Share]]
) -> Deposit | None:
    """Gives the deposit if its amount has changed. Otherwise a clerk's decision about it stands."""
    before = in_group(work, group_of(report.deposit)).get(report.deposit)
    if before and before.has(report):
        return None
    work.record(report)
    deposit = find_deposit(work, report.deposit)
    if deposit.amount == (before.amount if before else 0):
        return None
    _take_back(work, deposit, report.says)
    if deposit.amount and not deposit.released:
        shares = identify(deposit)
        if shares and not _was_entered_by_hand(work, deposit, shares[0].customer):
            assign(work, deposit, shares)
    return find_deposit(work, report.deposit)


def assign(work: Work, deposit: Deposit, shares: Iterable[Share]) -> None:
    """It counts from the day it was paid, however long it has waited."""
    about = deposit.first.model_dump(include={"on", "company", "deposit"})
    for customer, amount, invoice in shares:
        work.record(DepositAssigned(customer=customer, amount=amount, **about))
        work.record(
            PaymentRecorded(
                customer=customer,
                amount=amount,
                method=deposit.first.route,
                invoice=invoice,
                **about,
            )
        )


def _take_back(work: Work, deposit: Deposit, reason: str) -> None:
    """A payment that a clerk has bounced is off the account already."""
    for entry in list(work.history(deposits_key(group_of(deposit.id)))):
        if assigned := deposit.assigned.get(entry.position):
            work.is_movable = False
            work.reverse(entry, reason)
            own = {e.position: e for e in standing(work.history(customer_key(assigned.customer)))}
            bounced = {e.event.payment for e in own.values() if type(e.event) is PaymentBounced}
            if entry.position + 1 not in bounced:
                work.reverse(own[entry.position + 1], reason)


def _was_entered_by_hand(work: Work, deposit: Deposit, customer: str) -> bool:
    """A clerk must then say whether it is the same money."""
    report = deposit.first
    payer = work.payer(customer, report.on, None)
    if isinstance(payer, ResumedCustomer) and payer.settled_to < report.on:
        return False
    routes = ("store",) if report.route == "store" else ("transfer", None)
    return any(
        type(paid := entry.event) is PaymentRecorded
        and (paid.on, paid.amount, paid.deposit) == (report.on, deposit.amount, None)
        and paid.method in routes
        for entry in standing(work.history(customer_key(customer)))
    )
