"""Contracts and applications, as they stand on a day."""

from collections.abc import Iterator
from datetime import date

from ...domain.contracting.view import ContractView, Status, view
from ...domain.refusal import checked
from ...projections import contracts
from ..commands import ShowAccount
from ..ledger import Ledger


def contracts_on(
    ledger: Ledger,
    day: date,
    *,
    company: str | None = None,
    customer: str | None = None,
    plan: str | None = None,
    status: Status | None = None,
) -> Iterator[ContractView]:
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
