"""Each call that is still to be followed up."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import Index

from ..domain.account.events import CustomerErased
from ..domain.account.notes import CallNoted, FollowedUp, calls
from ..domain.events import Logged
from .table import Database, View


class Row(NamedTuple):
    customer: str
    serial: int  # Not the note's position, which moves when a batch is stored.
    company: str
    noted_on: date
    due_on: date


VIEW = View("follow_ups", Row, Index("follow_ups_by_day", "due_on"), key=2)
EVENTS = (CallNoted, FollowedUp, CustomerErased)
c = VIEW.c


def rows(customer: str, history: Sequence[Logged]) -> Iterator[Row]:
    for serial, call in enumerate(calls(history)):
        if call.is_open and (due_on := call.noted.follow_up_on):
            yield Row(customer, serial, call.noted.company, call.noted.on, due_on)


def oldest_due(
    db: Database, companies: Sequence[str], day: date, limit: int
) -> tuple[list[Row], int]:
    """And how many more there are."""
    due = c.company.in_(companies), c.due_on <= day
    return VIEW.first(db, limit, [c.due_on, c.customer, c.serial], *due)
