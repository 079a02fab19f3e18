"""What a debit asks for, and the days on which a bank can take it."""

from collections.abc import Callable, Collection, Iterable
from datetime import date
from itertools import count

from ...words import say
from ..account.debts import Debt
from ..account.lateness import late_charge
from ..days import DAY, add_months, day_in, month_of, months_after
from ..refusal import invalid_input
from ..tariff.paying import WaysToPay
from ..tariff.rulebook import Rulebook

DAYS_AHEAD = 90  # The file's date has no year, so a distant one is surely a slip.


def says_in_time(book: Rulebook, company: str, event: int, issued_on: date) -> bool:
    """Whether the document at `event` says that its first debit is in time, on any day."""
    return book.up_to(event).settings(company, issued_on).debit_is_in_time


def was_promised(book: Rulebook, debt: Debt) -> bool:
    return debt.demand is not None and says_in_time(book, debt.company, debt.demand.event, debt.on)


def is_late(debt: Debt, debit_on: date, in_time: bool) -> bool:
    """Whether collecting this bill on `debit_on` brings a late price or interest."""
    if debt.demand is None or debt.debit_excuses(in_time):
        return False
    return late_charge(debt.late_terms, debt.demand.pay_by, debit_on).total > 0


def kept_in_time(
    debts: Iterable[Debt], debit_on: date, in_time: Callable[[Debt], bool]
) -> set[int]:
    """The documents that a debit on that day would have paid in time."""
    return {
        debt.demand.event
        for debt in debts
        if debt.demand and (debit_on <= debt.demand.pay_by or debt.debit_excuses(in_time(debt)))
    }


def put_off_until(book: Rulebook, company: str, debit_on: date, today: date) -> date:
    """Long enough for next month's debit, whose day holidays may move."""
    return book.deadline(company, months_after(max(debit_on, today), 1), 7)


def bank_day(book: Rulebook, day: date) -> date:
    """The first from `day`. Banks keep their own calendar, whatever the company's closing days."""
    opens = day
    while (
        opens.isoweekday() > 5
        or opens in book.closing_days[None]
        or not (1, 3) < (opens.month, opens.day) < (12, 31)
    ):
        opens += DAY
    return opens


def usual_debit_day(
    book: Rulebook, ways: WaysToPay, billed_on: date, requested: Collection[date] = ()
) -> date | None:
    """The first whose request can still be sent in time. None if the company has no such day."""
    if ways.debit_day is None:
        return None
    earliest = billed_on + ways.debit_lead_days * DAY
    months = (add_months(month_of(earliest), step) for step in count(-1))
    days = (bank_day(book, day_in(month, ways.debit_day)) for month in months)
    return next(day for day in days if day >= earliest and day not in requested)


def check_debit_day(book: Rulebook, day: date, today: date) -> None:
    check_banking_day(book, "debit_on", day, today, DAYS_AHEAD)


def check_banking_day(book: Rulebook, field: str, day: date, today: date, ahead: int) -> None:
    if (day - today).days > ahead:
        raise invalid_input(field, say("debit.too_far_ahead", day=day, days=ahead))
    if (opens := bank_day(book, day)) != day:
        raise invalid_input(field, say("debit.banks_closed", day=day, opens=opens))
