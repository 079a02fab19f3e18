"""The Act's papers that are not yet given. A renewal's rows wait here for their day."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import Index

from ..domain.disclosure.record import Disclosures
from ..domain.site import Site
from .table import Condition, Database, View

NO_CONTRACT = ""  # As `contract`: the general tariff.


class Row(NamedTuple):
    key: bytes
    number: int  # Among the site's own.
    paper: str
    purpose: str
    company: str
    supply_point: str
    customer: str
    contract: str
    plan: str
    since: date
    until: date  # Once the supply or the contract is over, a paper no longer serves.
    was_spoken: bool


_BY_AGE = Index("disclosures_by_age", "paper", "since", "until", "company")
VIEW = View("disclosures", Row, _BY_AGE, key=2)
c = VIEW.c
_ORDER = [c.since, c.customer, c.supply_point, c.contract]


def rows(key: bytes, site: Site) -> list[Row]:
    return [
        Row(
            key,
            number,
            paper,
            about.purpose,
            site.point.company,
            site.point.id,
            about.customer,
            about.contract or NO_CONTRACT,
            about.plan,
            since,
            about.until,
            was_spoken,
        )
        for number, (paper, about, since, was_spoken) in enumerate(Disclosures(site).owed())
    ]


def _owed(companies: Sequence[str], day: date) -> tuple[Condition, ...]:
    return c.since <= day, c.until >= day, c.company.in_(companies)


def owed(db: Database, companies: Sequence[str], day: date, limit: int | None) -> list[Row]:
    """The oldest first."""
    order = [*_ORDER, c.number]
    return VIEW.where(db, *_owed(companies, day), order_by=order, limit=limit)


def oldest(
    db: Database, paper: str, companies: Sequence[str], day: date, limit: int
) -> tuple[list[Row], int]:
    """And how many more there are."""
    return VIEW.first(db, limit, _ORDER, c.paper == paper, *_owed(companies, day))
