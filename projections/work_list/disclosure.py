"""The Act's papers that are owed."""

from collections.abc import Sequence

from ...domain.disclosure.record import PAPERS
from ...words import say
from .. import disclosures
from .items import Found, Item, More, Sources


def owed(ledger: Sources, companies: Sequence[str], limit: int) -> Found:
    for paper in PAPERS:
        kind = f"{paper}_owed"
        rows, more = disclosures.oldest(ledger.tx, paper, companies, ledger.today, limit)
        yield More(kind, more)
        for row in rows:
            why = say(
                f"work.disclosure.{'spoken' if row.was_spoken else row.purpose}", plan=row.plan
            )
            about = row.customer, row.supply_point, row.contract or None
            yield Item(kind, row.company, row.since, why, *about)
