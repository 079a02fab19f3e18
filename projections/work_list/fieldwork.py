"""Booked work whose day has passed with no result."""

from collections.abc import Sequence

from ...words import say
from .. import bookings
from .items import Found, Item, More, Sources


def overdue(ledger: Sources, companies: Sequence[str], limit: int) -> Found:
    rows, more = bookings.oldest_before(ledger.tx, companies, ledger.today, limit)
    yield More("work_overdue", more)
    for row in rows:
        why = say("work.not_done", work=say(f"booking.kind.{row.kind}"))
        about = row.customer, row.supply_point, row.contract
        yield Item("work_overdue", row.company, row.day, why, *about)
