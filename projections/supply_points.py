"""Each supply point: who is there, and how far its meter has been read."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import takewhile
from typing import NamedTuple

from sqlalchemy import func, or_, select

from ..domain.batches import batches
from ..domain.days import Month, add_months, month_of
from ..domain.metering.periods import advance
from ..domain.metering.supply_point import SupplyPoint
from ..domain.rounding import ZERO
from ..domain.site import Site
from .table import IN_LIMIT, Database, View


class Row(NamedTuple):
    key: bytes
    supply_point: str
    company: str
    reading_day: int
    customer: str | None  # None while nobody is supplied.
    next_month: str | None  # The month of the next regular reading.
    vacant_usage: str | None  # Gas that passed the meter while nobody was supplied.
    vacant_read_on: date | None  # The last reading that no supply accounts for.
    read_on: date | None  # The last day of the last finished period.
    read_before: date | None  # And of the one before it.
    estimates: int  # How many in a row the supply has just had.


VIEW = View("supply_points", Row)


def rows(key: bytes, site: Site) -> Iterator[Row]:
    point, supplies = site.point, site.point.supplies()
    customer = next_month = None
    estimates = 0
    if supplies and (supply := supplies[-1]).last_day is None:
        customer = supply.customers[-1][1]
        regular = [mark for mark in supply.marks if mark.month]
        month = (regular[-1].month if regular else None) or month_of(supply.first_day)
        passed = month in point.regular or site.schedule.usual(month) <= supply.first_day
        next_month = add_months(month, 1) if passed else month
        estimates = len(list(takewhile(lambda mark: mark.reading is None, reversed(regular))))
    *_, read_before, read_on = None, None, *period_ends(point)
    vacant, vacant_read_on = vacancy(point)
    yield Row(
        key,
        point.id,
        point.company,
        point.reading_day_on(date.max),
        customer,
        next_month,
        f"{vacant}" if vacant else None,
        vacant_read_on,
        read_on,
        read_before,
        estimates,
    )


def period_ends(point: SupplyPoint) -> list[date]:
    marks = (mark for supply in point.supplies() for mark in supply.marks)
    return sorted({mark.on for mark in marks if mark.kind in ("regular", "estimate", "end")})


def vacancy(point: SupplyPoint) -> tuple[Decimal, date | None]:
    """The gas used since the last move-out, and the last vacant reading that nobody has seen to.

    Whoever enters the next move-in sees to those recorded by then.
    """
    supplies, used, read_on = point.supplies(), ZERO, None
    if sum(len(supply.marks) for supply in supplies) == len(point.regular) + len(point.irregular):
        return used, read_on
    dial = supplies[-1].marks[-1].reading if supplies else None
    for mark in point.vacant_marks():
        move_in = next((s.marks[0] for s in supplies if s.marks[0].on >= mark.on), None)
        if mark.kind == "regular" and (move_in is None or move_in.sources[0] < mark.sources[0]):
            read_on = mark.on
        if move_in is None and mark.reading is not None:
            used += ZERO if dial is None else advance(dial, mark.reading)
            dial = mark.dial
    return used, read_on


def by_key(db: Database, keys: Iterable[bytes]) -> dict[bytes, Row]:
    return {row.key: row for row in VIEW.of(db, keys)}


def keys_at(db: Database, companies: Sequence[str], keys: Iterable[bytes]) -> set[bytes]:
    query = select(VIEW.c.key).where(VIEW.c.company.in_(companies))
    lists = (query.where(VIEW.c.key.in_(some)) for some in batches(keys, IN_LIMIT))
    return {key for one in lists for key in db.connection.scalars(one).all()}


def any_exist(db: Database) -> bool:
    return bool(VIEW.where(db, limit=1))


def needing_attention(db: Database, company: str, estimates: int) -> list[Row]:
    """Estimated that often, or read while vacant."""
    c = VIEW.c
    vacant = or_(c.vacant_usage.is_not(None), c.vacant_read_on.is_not(None))
    return VIEW.where(db, c.company == company, or_(c.estimates >= estimates, vacant))


def rounds_unread(db: Database, company: str, month: Month) -> list[tuple[Month, int, int]]:
    """Each month up to that one and reading day, with how many meters wait for that reading."""
    c = VIEW.c
    query = select(c.next_month, c.reading_day, func.count())
    query = query.where(c.company == company, c.next_month <= month)
    return list(db.connection.execute(query.group_by(c.next_month, c.reading_day)).tuples())


def unread(db: Database, company: str, month: Month, day: int, limit: int) -> list[Row]:
    c = VIEW.c
    found = c.company == company, c.next_month == month, c.reading_day == day
    return VIEW.first(db, limit, [c.customer, c.supply_point], *found)[0]


def lengths_of_zero_led_ids(db: Database) -> list[int]:
    name = VIEW.c.supply_point
    query = select(func.length(name)).where(name.startswith("0")).distinct()
    return sorted(db.connection.scalars(query))
