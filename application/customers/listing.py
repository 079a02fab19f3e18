"""The customers and contracts that a reader may see, a page at a time."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from ...domain.batches import batches
from ...domain.refusal import Refusal
from ...projections import accounts, contracts, occupants, supply_points
from ..unit_of_work.reader import Reader
from ..unit_of_work.records import personal

BATCH = 200


def customer_ids(reader: Reader, after: str, limit: int) -> list[str]:
    """In the order of their ids, and without those who have been erased."""

    def everyone(after: str) -> Iterator[str]:
        while ids := personal.customer_ids(reader.tx, after, BATCH):
            yield from ids
            after = ids[-1]

    return [customer for customer, _ in islice(visible(reader, everyone(after)), limit)]


def contract_ids(
    reader: Reader, company: str | None, customer: str | None, after: str, limit: int
) -> list[str]:
    companies, holder = reader.visible_companies(company), customer and reader.customer(customer).id
    return [row.contract for row in contracts.page(reader.tx, companies, holder, after, limit)]


def homes_of(reader: Reader, customers: Iterable[str]) -> dict[str, list[str]]:
    """The supply points that the reader may see. Absent for a customer who has none at all."""
    rows = occupants.of_customers(reader.tx, customers)
    places = supply_points.by_key(reader.tx, {row.key for row in rows})
    homes: dict[str, list[str]] = {}
    for customer, point, company in sorted(
        (row.customer, places[row.key].supply_point, row.company)
        for row in rows
        if row.key in places
    ):
        homes.setdefault(customer, []).extend([point] if reader.may_see(company) else [])
    return homes


def visible(reader: Reader, customers: Iterable[str]) -> Iterator[tuple[str, list[str]]]:
    """Those whom the reader may see, each with their supply points."""
    for batch in batches(customers, BATCH):
        homes = homes_of(reader, batch)
        ours = {r.customer for r in accounts.VIEW.of(reader.tx, batch) if reader.may_see(r.company)}
        for customer in batch:
            if reader.companies is None or homes.get(customer) or customer in ours:
                yield customer, homes.get(customer, [])
            elif customer not in homes:  # Until a move-in, only the log knows whose it is.
                with suppress(Refusal):
                    yield reader.customer(customer).id, []
