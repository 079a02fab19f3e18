"""Who owes what: receivables by age, and the overdue list."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from datetime import date

from ...domain.account.account import Account
from ...domain.account.events import Reminded
from ...domain.events import standing
from ...domain.values import Model
from ...projections import accounts, log, sql
from ..unit_of_work.jobs import Jobs
from ..unit_of_work.reader import Reader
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
    for customer, account in accounts.where(
        reader.connection, reader.book, company, "with_balance"
    ):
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


def overdue_rows(reader: Reader, company: str | None) -> list[sql.Values]:
    """The oldest due date, the company, the customer, the yen and the number of bills."""
    rows: list[sql.Values] = []
    for name in reader.visible_companies(company):
        for customer, account in accounts.overdue(
            reader.connection, reader.book, name, reader.today
        ):
            late = [
                (d.due_on, d.number)
                for d in account.unpaid
                if (d.due_on or date.max) < reader.today
            ]
            oldest = min(str(due_on) for due_on, _ in late)
            rows.append((oldest, name, customer, account.overdue(reader.today), len(set(late))))
    return sorted(rows)


def with_reminders(reader: Reader, rows: Iterable[sql.Values]) -> Iterator[Overdue]:
    """Reminders count from the oldest due date that is still unpaid."""
    for batch in sql.batches(rows, sql.IN_LIMIT):
        reader.load(log.customer_key(row[2]) for row in batch)
        for due, company, customer, amount, bills in batch:
            oldest = date.fromisoformat(due)
            reminded = [
                event.on
                for _, event, _ in standing(reader.history(log.customer_key(customer)))
                if type(event) is Reminded and event.company == company and event.on > oldest
            ]
            yield Overdue(
                company=company,
                customer=customer,
                overdue=int(amount),
                bills=bills,
                oldest_due_on=oldest,
                days=(reader.today - oldest).days,
                reminders=len(reminded),
                last_reminded_on=max(reminded, default=None),
            )
        reader.forget()
