"""Each account's latest pause in collection and its instalment plan. A mandate alone has no row."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import exists

from ..domain.account import arrangements as ev
from ..domain.account.account import Account
from ..domain.account.arrangements import Agreed, Standing
from ..domain.account.events import MandateEnded, MandateSet
from ..domain.events import Logged
from ..domain.tariff.rulebook import Rulebook
from . import accounts
from .accounts import Owner
from .table import Database, View


class Row(NamedTuple):
    customer: str
    company: str
    paused_until: date | None
    plan: str | None  # As JSON.
    mandate: int | None  # A position. It bears on whether the plan is kept.

    def agreed(self) -> Agreed:
        plan = ev.InstalmentsAgreed.model_validate_json(self.plan) if self.plan else None
        return Agreed(self.paused_until, plan, self.mandate)


VIEW = View("arrangements", Row, key=2)
EVENTS = (
    ev.CollectionPaused,
    ev.CollectionResumed,
    ev.InstalmentsAgreed,
    ev.InstalmentsEnded,
    MandateSet,
    MandateEnded,
)
c = VIEW.c


def rows(customer: str, history: Sequence[Logged]) -> Iterator[Row]:
    own = (one.event for one in history if isinstance(one.event, ev.ArrangementEvent))
    for company in sorted({event.company for event in own}):
        until, plan, mandate = ev.agreed(history, company)
        if until or plan:
            yield Row(customer, company, until, plan.model_dump_json() if plan else None, mandate)


def with_a_plan(db: Database, company: str, customers: Collection[str]) -> dict[str, Agreed]:
    found = VIEW.of(db, sorted(customers))
    return {row.customer: row.agreed() for row in found if row.plan and row.company == company}


def owing_under_a_plan(db: Database, companies: Sequence[str]) -> list[Owner]:
    a = accounts.c
    owing = exists().where(a.customer == c.customer, a.company == c.company, a.unpaid > 0)
    found = VIEW.where(db, c.company.in_(companies), c.plan.is_not(None), owing)
    return [(row.customer, row.company) for row in found]


def standings(
    db: Database, book: Rulebook, today: date, owners: Collection[Owner]
) -> dict[Owner, Standing]:
    """From the views alone."""
    customers = {customer for customer, _ in owners}
    owed = accounts.of(db, book, customers)
    agreed = {(row.customer, row.company): row.agreed() for row in VIEW.of(db, sorted(customers))}
    return {
        (customer, company): Standing(
            today,
            owed.get((customer, company)) or Account(company, book),
            agreed.get((customer, company), Agreed()),
            book.settings(company, today).instalment_grace_days,
        )
        for customer, company in owners
    }
