"""The record of who looked at or exported which customer's details."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

from ...domain.days import JAPAN
from ...domain.refusal import checked
from ...domain.values import Day, Id, Model
from ..ledger import Ledger
from ..unit_of_work.errors import StorageError
from ..unit_of_work.records import looks
from ..unit_of_work.witness import Witness


class Look(Model):
    """A day's looks by one person in one way. `customer` is null where it stands for several."""

    day: date
    actor: str
    way: str
    customer: str | None
    customers: int
    first_at: datetime
    last_at: datetime


class Looks(NamedTuple):
    """`waiting` are safe, but cannot be searched until another writer has finished."""

    found: list[Look]
    waiting: int


class _Asked(Model):
    customer: Id | None
    actor: Id | None
    way: Id | None
    since: Day | None
    until: Day | None


def watched(
    ledger: Ledger, way: str, unrecorded: Callable[[StorageError], None] | None = None
) -> Ledger:
    """The same ledger, which records each customer whose details are read through it."""
    runtime = ledger.runtime
    witness = Witness(runtime.store, runtime.actor, way, runtime.clock, unrecorded)
    return Ledger(replace(runtime, witness=witness))


def find_looks(
    ledger: Ledger,
    *,
    customer: str | None = None,
    actor: str | None = None,
    way: str | None = None,
    since: date | None = None,
    until: date | None = None,
    each: bool = False,
    skip: int = 0,
    limit: int | None = None,
) -> Looks:
    """The latest day first, and only at the customers of the user's companies."""
    given = {"customer": customer, "actor": actor, "way": way, "since": since, "until": until}
    wanted = looks.Filter(ledger.runtime.companies, **dict(checked(_Asked, given)))
    waiting = ledger.runtime.store.file_looks()
    with ledger.runtime.store.read() as tx:
        found = looks.find(tx, wanted, each, skip, limit)
    return Looks([_look(row, count) for row, count in found], waiting)


def _look(row: looks.Row, count: int) -> Look:
    return Look(
        day=row.day,
        actor=row.actor,
        way=row.way,
        customer=row.customer if count == 1 else None,
        customers=count,
        first_at=datetime.fromtimestamp(row.first_at, JAPAN),
        last_at=datetime.fromtimestamp(row.last_at, JAPAN),
    )
