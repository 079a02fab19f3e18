"""A change of name."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from ...domain.site import Site
from ...domain.supplying import stops, transfers
from ...domain.values import Id, Words
from ..results import Result
from ..unit_of_work.work import Work
from .base import (
    AtTheMeter,
)
from .recording import record_checked, renew_due

WithDebts = Annotated[bool, Field(description="Pass its unpaid bills, and any credit, too.")]


def pass_debts(work: Work, site: Site, former: str, successor: str, on: date) -> None:
    for event in transfers.pass_debts(site, work.customer_in_full(former), successor, on):
        work.record(event)


class TransferSupply(AtTheMeter):
    """Change the name on a supply. Periods that end from `on` are billed to the successor."""

    command: Literal["transfer_supply"] = "transfer_supply"
    customer: Annotated[Id, Field(description="The successor.")]
    reason: Words
    with_debts: WithDebts = True

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        work.customer(self.customer)
        for contract in site.contracts:
            site = renew_due(work, site, contract, self.on)
        record_checked(work, site, *transfers.transfer(site, self.on, self.customer, self.reason))
        if self.with_debts:
            pass_debts(work, site, stops.holder(site, self.on), self.customer, self.on)
        return Result()
