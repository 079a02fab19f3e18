"""The reference of each payment that has one, so that a file's rows need no history to be told apart."""

from collections.abc import Iterable
from typing import NamedTuple

from ..domain.account.events import PaymentRecorded
from ..domain.batches import batches
from ..domain.events import Event
from .table import IN_LIMIT, Database, View


class Row(NamedTuple):
    customer: str
    reference: str


VIEW = View("payment_references", Row, key=2)


def rows(events: Iterable[Event]) -> list[Row]:
    """Reversed payments count too."""
    paid = (event for event in events if type(event) is PaymentRecorded)
    return sorted({Row(one.customer, one.reference) for one in paid if one.reference})


def known(db: Database, wanted: Iterable[Row]) -> set[Row]:
    found: set[Row] = set()
    for some in batches(wanted, IN_LIMIT):
        # With `|| ''`, it reads the customers' few rows and does not try every pair.
        references = VIEW.c.reference.concat("").in_({row.reference for row in some})
        found.update(
            VIEW.where(db, VIEW.c.customer.in_({row.customer for row in some}), references)
        )
    return found
