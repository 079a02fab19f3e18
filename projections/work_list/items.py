"""What each source of the work list reads, and what it gives."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple, Protocol

from ...domain.debit.refunding import Refunds
from ...domain.site import Site
from ...domain.tariff.rulebook import Rulebook
from ...words import Worded
from ..debit_register import Register
from ..table import Database


class Sources(Protocol):
    """The views say where to look, and a site's history says the rest."""

    @property
    def tx(self) -> Database: ...
    @property
    def book(self) -> Rulebook: ...
    @property
    def today(self) -> date: ...

    def each_site(self, keys: Iterable[bytes]) -> Iterator[Site]:
        """An unreadable site is left out, since it is on the list as a hold."""
        ...

    def register(self, company: str) -> Register: ...

    def refunds(self, company: str) -> Refunds: ...


class Item(NamedTuple):
    """A task before it is worth building: most of a long list is only counted."""

    kind: str
    company: str
    on: date | None
    why: Worded
    customer: str | None = None
    supply_point: str | None = None
    contract: str | None = None
    amount: int | None = None

    def age(self) -> tuple[date, str, str, str]:
        return self.on or date.min, str(self.customer), str(self.supply_point), str(self.contract)


class More(NamedTuple):
    """Tasks that are only counted, since enough older ones were found."""

    kind: str
    tasks: int


Found = Iterator[Item | More]
