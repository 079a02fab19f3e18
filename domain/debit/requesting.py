"""What a debit asks for, and the days on which a bank can take it."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from ..days import DAY
from ..refusal import invalid_input
from ..tariff.rulebook import Rulebook

DAYS_AHEAD = 90  # The file's date has no year, so a distant one is surely a slip.


class Owed(NamedTuple):
    """An unpaid debt. A late charge is not `shown` until a bill has carried it."""

    on: date
    unpaid: int
    shown: bool
    is_invoice: bool


def to_collect(debts: Sequence[Owed], requested: int) -> list[Owed]:
    """The debts that a new debit is for, when open requests already ask for `requested` yen.

    Money settles the oldest debt first. So the open requests stand for the oldest debts, even if
    the bills they were made for have since been paid at the counter. And a late charge that no
    bill has shown can wait only if no bill is behind it, or that bill would be left short.
    """
    wanted = sorted(debts, key=lambda debt: (debt.on, not debt.shown))
    while wanted and not wanted[-1].shown:
        wanted.pop()
    found: list[Owed] = []
    for debt in wanted:
        covered = min(requested, debt.unpaid)
        requested -= covered
        if covered < debt.unpaid:
            found.append(debt._replace(unpaid=debt.unpaid - covered))
    return found


def is_late(book: Rulebook, company: str, debt: Owed, debit_on: date) -> bool:
    """Whether paying this bill on `debit_on` brings a late price or interest."""
    settings = book.settings(company, debt.on)
    if not debt.is_invoice or settings.late_charge == "none":
        return False
    if settings.late_charge == "late_price":
        return debit_on > book.deadline(company, debt.on, settings.early_days)
    due_on = book.deadline(company, debt.on, settings.due_days)
    return debit_on > due_on + timedelta(settings.interest_grace_days)


def check_debit_day(book: Rulebook, day: date, today: date) -> None:
    """Banks keep their own calendar, whatever the company's closing days are."""
    if (day - today).days > DAYS_AHEAD:
        raise invalid_input(
            "debit_on",
            f"{day} is more than {DAYS_AHEAD} days away",
            f"振替日は {DAYS_AHEAD} 日以内の日付にしてください",
        )
    opens = day
    while (
        opens.isoweekday() > 5
        or opens in book.closing_days[None]
        or not (1, 3) < (opens.month, opens.day) < (12, 31)
    ):
        opens += DAY
    if opens != day:
        raise invalid_input(
            "debit_on",
            f"banks are closed on {day}; they next open on {opens}",
            f"{day} は銀行休業日です。翌営業日は {opens} です",
        )
