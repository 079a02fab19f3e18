"""What a `Ledger` says of contracts."""

from collections.abc import Iterator
from datetime import date
from uuid import UUID

from ...domain.contracting.view import ContractView, Status, view
from ...domain.refusal import checked
from ...domain.values import Id
from ...projections import contracts
from ..accounts.commands import ShowAccount
from ..arguments import checking
from ..unit_of_work.keys import site_key
from ..unit_of_work.runtime import Desk, When
from .applications import ShowContract


class ContractsDesk(Desk):
    @checking
    def contract(
        self, contract: Id, *, as_of: date | None = None, known_at: When = None
    ) -> ContractView:
        ask = checked(ShowContract, {"contract": contract, "as_of": as_of, "known_at": known_at})
        with self._reading() as reader:
            return ask.perform(reader).contract

    @checking
    def contract_id(self, contract: Id) -> UUID:
        """Its aggregate's id in the repository of `eventsourcing()`."""
        with self._reading() as reader:
            site, _ = reader.contract(contract)
            return reader.tx.log.contract_id(site_key(site.point.id), contract)


def contracts_on(
    ledger: Desk,
    day: date,
    *,
    company: str | None = None,
    customer: str | None = None,
    plan: str | None = None,
    status: Status | None = None,
) -> Iterator[ContractView]:
    """Contracts and applications, as they stand on a day."""
    with ledger.runtime.reading() as reader:
        if plan:
            reader.book.rules(plan, day)  # Says that there is no such plan.
        companies = reader.visible_companies(company)
        if customer is None:
            found = reader.each_contract(contracts.page(reader.tx, companies, None, "", 2**31))
        else:
            sites = reader.customer(checked(ShowAccount, {"customer": customer}).customer).sites
            found = ((site, one) for site in sites for one in site.contracts.values())
        for site, contract in found:
            if site.point.company in companies and contract.application.on <= day:
                one = view(site, contract, day)
                if (
                    customer in (None, one.customer)
                    and plan in (None, one.plan)
                    and status in (None, one.status)
                ):
                    yield one
