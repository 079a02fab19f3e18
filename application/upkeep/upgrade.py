"""Brings an older ledger up to date as it is opened. No event that it stored is changed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from ...domain.account import events as ev
from ...domain.account.customer import Customer
from ...domain.days import add_months, month_bounds
from ...domain.debit.events import Debit, DebitRequested
from ...domain.office import CloseKept
from ...domain.progress import no_progress
from ...domain.refusal import Refusal
from ...domain.tariff.events import RulesRevised
from ...domain.tariff.revisions import REVISIONS
from ...domain.upgrade.restating import as_it_was, debits_asked, restatement, write_offs_kept
from ...domain.values import Model
from ..accounts.shares import shares
from ..office.closing import figures, recorded_closes
from ..unit_of_work.jobs import Jobs
from ..unit_of_work.reader import Reader
from ..unit_of_work.runtime import Clock
from ..unit_of_work.store import Signature, Store, Transaction
from ..unit_of_work.work import Work
from .views import write_views


class MovedBalance(Model):
    """`returned` is the part of the move that is late charges, shown or paid, and not owed."""

    company: str
    customer: str
    on: date
    was: int
    now: int
    change: int
    returned: int
    invoices: tuple[str, ...]


class _Listed(NamedTuple):
    position: int
    request: DebitRequested
    debit: Debit


def upgrade(clock: Clock, actor: str, store: Store, tx: Transaction, from_format: int) -> None:
    work = Work(tx, clock(), Signature(actor, "upgrade"))
    jobs = Jobs(store, work.today, within=tx)
    if from_format == 1:
        work.record(RulesRevised(on=work.today, rules=REVISIONS))
        work.flush()
    write_views(jobs, tx, no_progress)
    if from_format == 1:
        _restate_books(jobs, work)


def _restate_books(jobs: Jobs, work: Work) -> None:
    for company in sorted(work.book.companies):
        closes = recorded_closes(work, company)
        for month, closed in closes.items():
            then = work.up_to(closed.known_to)
            with suppress(Refusal):  # A damaged ledger must still open, for `verify` to say where.
                kept = figures(jobs, then, company, month, as_it_was, no_progress)
                event = CloseKept(on=closed.on, company=company, month=month, figures=kept)
                work.record(event)
        # What is returned falls in the first month that is still open, so that its close shows it.
        first_open = month_bounds(add_months(max(closes), 1))[0] if closes else work.today
        listed = _listed(work, company)
        for share in shares(work, company):
            for customer in work.readable_customers(share)[0]:
                _restate(work, customer, company, listed[customer.id], min(first_open, work.today))
            work.flush()
    work.flush()


def _listed(work: Work, company: str) -> dict[str, list[_Listed]]:
    found: dict[str, list[_Listed]] = defaultdict(list)
    for request in work.register(company).requests.values():
        for debit in work.debits(request.id) if request.status != "cancelled" else ():
            found[debit.customer].append(_Listed(request.position, request.made, debit))
    return found


def _restate(
    work: Work, customer: Customer, company: str, listed: Sequence[_Listed], on: date
) -> None:
    for asked in debits_asked(customer, company, listed):
        work.record(asked)
    customer = work.customer_in_full(customer.id)
    if kept := list(write_offs_kept(customer, company)):
        for event in kept:
            work.record(event)
        customer = work.customer_in_full(customer.id)
    if restated := restatement(customer, company, on):
        work.record(restated)


def moved_balances(reader: Reader, company: str | None) -> Iterator[MovedBalance]:
    companies = reader.visible_companies(company)
    for _, event in reader.events_of(ev.BalanceRestated):
        if event.company in companies:
            yield MovedBalance(
                **event.model_dump(include={"company", "customer", "on", "was", "now"}),
                change=event.now - event.was,
                returned=sum(one.amount for one in event.returned),
                invoices=tuple(one.invoice for one in event.returned),
            )
