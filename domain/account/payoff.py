"""What it takes to leave nothing owing on a day, and what waiting adds to that."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from ..days import DAY
from ..tariff.rulebook import Rulebook
from .debts import Debt, Money
from .items import OpenItems
from .lateness import DailyInterest


class Rise(NamedTuple):
    """Paid after the day `after`, it comes to `total`."""

    after: date
    total: int


class Payoff(NamedTuple):
    """`late` is what settling on `day` adds, which no balance holds until then."""

    day: date
    unpaid: int
    late: int
    rises: Sequence[Rise]
    interest_after: date | None  # From then on it grows by the day.

    @property
    def total(self) -> int:
        return self.unpaid + self.late


def late_if_settled(book: Rulebook, debts: Iterable[Debt], day: date) -> int:
    """Found by paying copies of the debts, so it cannot differ from what a payment brings."""
    copies = [replace(debt) for debt in debts if debt.unpaid]
    items = OpenItems("", book, day, copies)
    for debt in copies:
        items.meet(debt, Money(debt.unpaid, day, 0))
    return items.balance


def payoff(book: Rulebook, debts: Iterable[Debt], day: date) -> Payoff:
    owed = [debt for debt in debts if debt.unpaid]
    unpaid, late = sum(debt.unpaid for debt in owed), late_if_settled(book, owed, day)
    last_days = [(last, debt.late_terms) for debt in owed if (last := _last_day_in_time(debt))]
    rises, total = list[Rise](), unpaid + late
    for after in sorted({last for last, _ in last_days if last >= day}):
        if (then := unpaid + late_if_settled(book, owed, after + DAY)) > total:
            rises.append(Rise(after, total := then))
    daily = (last for last, terms in last_days if isinstance(terms, DailyInterest))
    return Payoff(day, unpaid, late, rises, min(daily, default=None))


def _last_day_in_time(debt: Debt) -> date | None:
    """None if waiting costs nothing."""
    if not (debt.demand and debt.late_terms) or debt.late_charge_kept is not None:
        return None
    grace = debt.late_terms.grace_days if isinstance(debt.late_terms, DailyInterest) else 0
    last = debt.demand.pay_by + timedelta(grace)
    return max(last, debt.debit.debit_on) if debt.debit and debt.debit.in_time else last
