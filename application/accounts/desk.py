"""What a `Ledger` says of accounts."""

from collections.abc import Iterator
from datetime import date

from ...domain.refusal import checked
from ...domain.values import Id
from ..arguments import checking
from ..results import AccountView
from ..unit_of_work.runtime import Desk, When
from . import statement
from .commands import ShowAccount
from .receivables import Overdue, Receivable, overdue, receivables


class AccountsDesk(Desk):
    @checking
    def account(
        self, customer: Id, *, as_of: date | None = None, known_at: When = None
    ) -> AccountView:
        ask = checked(ShowAccount, {"customer": customer, "as_of": as_of, "known_at": known_at})
        with self._reading() as reader:
            return ask.perform(reader).account

    @checking
    def statements(
        self,
        customer: Id,
        *,
        company: str | None = None,
        since: date | None = None,
        as_of: date | None = None,
        known_at: When = None,
    ) -> list[statement.Statement]:
        with self._reading(known_at) as reader:
            return statement.statements(reader, customer, company, since, as_of or reader.today)

    @checking
    def receivables(
        self, company: str | None = None, *, as_of: date | None = None, known_at: When = None
    ) -> Iterator[Receivable]:
        with self._reading(known_at) as reader:
            day = as_of or reader.today
            yield from receivables(self.runtime.jobs(), reader, company, day)

    @checking
    def overdue(self, company: str | None = None) -> Iterator[Overdue]:
        """The longest overdue first."""
        with self._reading() as reader:
            yield from overdue(reader, company)
