"""Calls whose day to follow up has come."""

from collections.abc import Sequence

from ...words import say
from .. import follow_ups
from .items import Found, Item, More, Sources


def to_follow_up(ledger: Sources, companies: Sequence[str], limit: int) -> Found:
    oldest, more = follow_ups.oldest_due(ledger.tx, companies, ledger.today, limit)
    yield More("follow_up", more)
    for row in oldest:
        why = say("work.follow_up", on=row.noted_on)
        yield Item("follow_up", row.company, row.due_on, why, row.customer)
