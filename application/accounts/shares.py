"""A company's customers, in shares for reports that work every account out from the log."""

from collections.abc import Iterator, Sequence

from ...domain.account.customer import Customer
from ...projections import sql
from ..unit_of_work.reader import Reader

CUSTOMERS_PER_TASK = 500


def shares(reader: Reader, company: str) -> list[list[str]]:
    query = (
        "select customer from occupants where company = ? "
        "union select customer from accounts where company = ?"
    )
    names = sorted(name for (name,) in sql.fetch(reader.connection, query, company, company))
    return list(sql.batches(names, CUSTOMERS_PER_TASK))


def customers_in(reader: Reader, share: Sequence[str]) -> Iterator[Customer]:
    reader.load_customers(share)
    return (customer for customer in map(reader.whole_customer, share) if customer)
