"""A company's customers, in shares for reports that work every account out from the log."""

from collections.abc import Iterator, Sequence

from ...domain.account.customer import Customer
from ...domain.batches import batches
from ...projections import accounts
from ..unit_of_work.reader import Reader

CUSTOMERS_PER_TASK = 500


def shares(reader: Reader, company: str) -> list[list[str]]:
    return list(batches(accounts.customers_of(reader.tx, company), CUSTOMERS_PER_TASK))


def customers_in(reader: Reader, share: Sequence[str]) -> Iterator[Customer]:
    reader.load_customers(share)
    return (customer for customer in map(reader.whole_customer, share) if customer)
