"""Who owes what: receivables by age, and the overdue list."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from datetime import date

from ...domain.account.account import Account
from ...domain.account.arrangements import reminded_on
from ...domain.batches import batches
from ...domain.values import Model
from ...projections import accounts
from ..unit_of_work.jobs import Jobs
from ..unit_of_work.keys import customer_key
from ..unit_of_work.reader import BATCH, Reader
from .shares import customers_in, shares

AGES = ("not_due", "days_1_30", "days_31_60", "days_61_90", "over_90")
_LAST_DAY_OF_AGE = (0, 30, 60, 90)

# A customer, the due date and the amount. Credit is a negative amount.
Item = tuple[str, date | None, int]


class Receivable(Model):
    """By days past the due date. A late charge that nothing has shown counts as not due."""

    company: str
    customer: str
    not_due: int = 0
    days_1_30: int = 0
    days_31_60: int = 0
    days_61_90: int = 0
    over_90: int = 0
    credit: int = 0
    balance: int = 0


class Overdue(Model):
    company: str
    customer: str
    overdue: int
    bills: int
    oldest_due_on: date
    days: int
    reminders: int
    last_reminded_on: date | None


def receivables(
    jobs: Jobs, reader: Reader, company: str | None, as_of: date
) -> Iterator[Receivable]:
    """Today's come from the views. Any other day's are worked out from the log."""
    for name in reader.visible_companies(company):
        if as_of >= reader.today and reader.upto is None:
            items = _items_now(reader, name)
        else:
            upto = reader.last_position()
            tasks = [(share, name, as_of, upto) for share in shares(reader, name)]
            items = (item for found in jobs.map(_items_then, tasks) for item in found)
        yield from _aged(name, items, as_of)


def _items(customer: str, account: Account) -> Iterator[Item]:
    yield from ((customer, debt.due_on, debt.unpaid) for debt in account.unpaid)
    if account.credit:
        yield customer, None, -account.credit


def _items_now(reader: Reader, company: str) -> Iterable[Item]:
    for customer, account in accounts.with_a_balance(reader.tx, reader.book, company):
        yield from _items(customer, account)


def _items_then(reader: Reader, task: tuple[list[str], str, date, int]) -> list[Item]:
    share, company, as_of, upto = task
    customers = customers_in(reader.up_to(upto), share)
    return [item for one in customers for item in _items(one.id, one.account(company, as_of))]


def _aged(company: str, items: Iterable[Item], as_of: date) -> Iterator[Receivable]:
    rows: dict[str, dict[str, int]] = {}
    for customer, due_on, amount in items:
        row = rows.setdefault(customer, {"balance": 0})
        late = (as_of - due_on).days if due_on else 0
        column = "credit" if amount < 0 else AGES[bisect_left(_LAST_DAY_OF_AGE, late)]
        row[column] = row.get(column, 0) + abs(amount)
        row["balance"] += amount
    for customer in sorted(rows):
        yield Receivable(company=company, customer=customer, **rows[customer])


def overdue(reader: Reader, company: str | None) -> Iterator[Overdue]:
    """The longest overdue first."""
    names, today = reader.visible_companies(company), reader.today
    found = [one for name in names for one in accounts.arrears(reader.tx, reader.book, name, today)]
    for batch in batches(sorted(found), BATCH):
        reader.load(customer_key(one.customer) for one in batch)
        for one in batch:
            history = reader.history(customer_key(one.customer))
            reminded = reminded_on(history, one.company, one.since)
            yield Overdue(
                company=one.company,
                customer=one.customer,
                overdue=one.yen,
                bills=one.bills,
                oldest_due_on=one.since,
                days=(today - one.since).days,
                reminders=len(reminded),
                last_reminded_on=max(reminded, default=None),
            )
        reader.forget()
