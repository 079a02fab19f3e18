"""Every customer who was ever supplied at a site, or applied there."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from sqlalchemy import Index

from ..domain.events import Event
from ..domain.mentions import customer_in
from ..domain.site import Site
from .table import Database, View


class Row(NamedTuple):
    key: bytes
    customer: str
    company: str


VIEW = View("occupants", Row, Index("occupants_by_customer", "customer"), key=2)


def rows(key: bytes, site: Site) -> Iterator[Row]:
    return named_in(key, site.point.company, (entry.event for entry in site.history))


def named_in(key: bytes, company: str, events: Iterable[Event]) -> Iterator[Row]:
    """Reversed events count too: a customer put here by mistake may have been billed."""
    customers = sorted(filter(None, set(map(customer_in, events))))
    return (Row(key, customer, company) for customer in customers)


def of_customers(db: Database, customers: Iterable[str]) -> list[Row]:
    return VIEW.among(db, VIEW.c.customer, customers)


def sites_of(db: Database, customers: Collection[str]) -> dict[str, set[bytes]]:
    found: dict[str, set[bytes]] = {customer: set() for customer in customers}
    for row in of_customers(db, customers):
        found[row.customer].add(row.key)
    return found


def companies_of(db: Database, customers: Collection[str]) -> set[tuple[str, str]]:
    return {(row.customer, row.company) for row in of_customers(db, customers)}
