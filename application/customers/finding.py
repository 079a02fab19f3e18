"""Finding customers and their contracts: by id, a page at a time, or from the search box."""

from collections.abc import Iterable
from datetime import date, datetime

from ...domain.contracting.view import ContractView, view
from ...domain.values import Model
from ..accounts.commands import account_view
from ..ledger import Ledger
from ..results import AccountView
from ..unit_of_work.records import personal
from . import matching
from .index import SearchIndex
from .listing import contract_ids, customer_ids
from .matching import Match


class CustomerView(Model):
    """The details are null once they have been erased."""

    customer: str
    name: str | None = None
    kana: str | None = None
    telephone: str | None = None
    postal_code: str | None = None
    address: str | None = None
    email: str | None = None


class CustomerFile(CustomerView):
    account: AccountView
    supply_points: list[str]


def customer_file(
    ledger: Ledger, customer: str, as_of: date | None = None, known_at: datetime | None = None
) -> CustomerFile:
    with ledger.runtime.reading(known_at) as reader:
        found = reader.customer(customer)
        return CustomerFile(
            customer=customer,
            account=account_view(reader, found, as_of or reader.today, None),
            supply_points=sorted(site.point.id for site in found.sites),
            **reader.details("customer", customer),
        )


def names_of(ledger: Ledger, customers: Iterable[str]) -> dict[str, str]:
    """For ids that another use case gave, since it does not ask whose they are."""
    with ledger.runtime.reading() as reader:
        people = personal.read(reader.tx, "customer", set(customers))
    return {customer: found["name"] for customer, found in people.items() if "name" in found}


def customers_after(ledger: Ledger, after: str, limit: int) -> list[CustomerView]:
    with ledger.runtime.reading() as reader:
        ids = customer_ids(reader, after, limit)
        details = personal.read(reader.tx, "customer", ids)
    return [CustomerView(customer=name, **details[name]) for name in ids]


def contracts_after(
    ledger: Ledger, company: str | None, customer: str | None, after: str, limit: int
) -> list[ContractView]:
    with ledger.runtime.reading() as reader:
        ids = contract_ids(reader, company, customer, after, limit)
        return [view(*reader.contract(name), reader.today) for name in ids]


def matches(ledger: Ledger, index: SearchIndex, query: str, limit: int) -> list[Match]:
    with ledger.runtime.reading() as reader:
        return matching.search(reader, index, query, limit)


def search(ledger: Ledger, query: str, *, limit: int = 30) -> list[Match]:
    """By name, kana, telephone, address or number. Each call reads every name afresh."""
    return matches(ledger, SearchIndex(), query, limit)
