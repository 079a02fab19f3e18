"""Counts over the views, for the month's checklist. Each passes over its table at most once."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from sqlalchemy import exists, func, or_, select

from ..domain.days import Month, month_bounds
from . import accounts, arrangements, books, contacts, documents, holds, queue, supply_points
from .table import Database


class Overdue(NamedTuple):
    """`untold` have had no contact since their oldest due date, and have no pause or plan."""

    customers: int
    yen: int
    untold: int


def rounds(db: Database, company: str, month: Month) -> dict[int, tuple[int, int]]:
    """By reading day: the points that are supplied, and those that wait for the month's reading."""
    c = supply_points.VIEW.c
    by_round = c.next_month, c.reading_day, c.company
    query = select(*by_round, func.count()).where(c.next_month.is_not(None)).group_by(*by_round)
    supplied, unread = Counter[int](), Counter[int]()
    for next_month, day, whose, count in db.connection.execute(query).tuples():
        if whose == company:
            supplied[day] += count
            unread[day] += count if next_month <= month else 0
    return {day: (supplied[day], unread[day]) for day in sorted(supplied)}


def unread_keys(db: Database, company: str, month: Month, day: int) -> set[bytes]:
    c = supply_points.VIEW.c
    found = c.next_month <= month, c.reading_day == day, c.company == company
    return set(db.connection.scalars(select(c.key).where(*found)).all())


def unbilled(db: Database, company: str, month: Month) -> int:
    """Points with a period that had ended by the month's last day, and is neither billed nor held."""
    c = queue.c
    return queue.VIEW.count(db, c.unbilled_since <= month_bounds(month)[1], c.company == company)


def held(db: Database, company: str, month: Month) -> int:
    c = holds.VIEW.c
    return holds.VIEW.count(db, c.company == company, c.period_end <= month_bounds(month)[1])


def has_documents(db: Database, company: str, month: Month) -> bool:
    days = documents.c.period_end.between(*month_bounds(month))
    # With `|| ''`, it starts from the month and not from the company's first document.
    return bool(documents.VIEW.where(db, days, documents.c.company.concat("") == company, limit=1))


def booked(db: Database, company: str, month: Month) -> list[books.Row]:
    c = books.VIEW.c
    return books.VIEW.where(db, c.company == company, c.month == month)


def overdue(db: Database, company: str, day: date, today: date) -> Overdue:
    """Accounts with something that fell due before `day`. `yen` is all that they owe."""
    a, told, agreed = accounts.c, contacts.VIEW.c, arrangements.c
    contacted = exists().where(
        told.customer == a.customer, told.company == a.company, told.day > a.due_on
    )
    spared = exists().where(
        agreed.customer == a.customer,
        agreed.company == a.company,
        or_(agreed.paused_until >= today, agreed.plan.is_not(None)),
    )
    query = select(func.count(), func.sum(a.unpaid), func.count().filter(~contacted, ~spared))
    count, yen, untold = db.connection.execute(
        query.where(a.due_on < day, a.company == company)
    ).one()
    return Overdue(count, int(yen or 0), untold)
