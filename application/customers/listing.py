"""The customers and contracts that a reader may see, a page at a time."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from ...domain.refusal import Refusal
from ...projections import sql
from ..unit_of_work.reader import Reader

BATCH = 200


def customer_ids(reader: Reader, after: str, limit: int) -> list[str]:
    """In the order of their ids, and without those who have been erased."""
    query = (
        "select subject from personal_data where kind = 'customer' and search is not null "
        "and subject > ? order by subject limit ?"
    )

    def everyone(after: str) -> Iterator[str]:
        while rows := sql.fetch(reader.connection, query, after, BATCH):
            yield from (customer for (customer,) in rows)
            after = rows[-1][0]

    return [customer for customer, _ in islice(visible(reader, everyone(after)), limit)]


def contract_ids(
    reader: Reader, company: str | None, customer: str | None, after: str, limit: int
) -> list[str]:
    companies = reader.visible_companies(company)
    where, values = f"company in ({sql.marks(companies)})", [*companies]
    if customer:
        where += " and customer = ? and key in (select key from occupants where customer = ?)"
        values += [reader.customer(customer).id] * 2
    query = f"select contract from contracts where {where} and contract > ? order by 1 limit ?"
    return [name for (name,) in sql.fetch(reader.connection, query, *values, after, limit)]


def homes_of(reader: Reader, customers: Iterable[str]) -> dict[str, list[str]]:
    """The supply points that the reader may see. Absent for a customer who has none at all."""
    query = (
        "select o.customer, s.supply_point, s.company from occupants o "
        "join supply_points s on s.key = o.key where o.customer in"
    )
    homes: dict[str, list[str]] = {}
    for customer, point, company in sorted(sql.fetch_in(reader.connection, query, customers)):
        homes.setdefault(customer, []).extend([point] if reader.may_see(company) else [])
    return homes


def visible(reader: Reader, customers: Iterable[str]) -> Iterator[tuple[str, list[str]]]:
    """Those whom the reader may see, each with their supply points."""
    for batch in sql.batches(customers, BATCH):
        homes = homes_of(reader, batch)
        query = "select customer, company from accounts where customer in"
        accounts = sql.fetch_in(reader.connection, query, batch)
        ours = {customer for customer, company in accounts if reader.may_see(company)}
        for customer in batch:
            if reader.companies is None or homes.get(customer) or customer in ours:
                yield customer, homes.get(customer, [])
            elif customer not in homes:  # Until a move-in, only the log knows whose it is.
                with suppress(Refusal):
                    yield reader.customer(customer).id, []
