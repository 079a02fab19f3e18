"""What a `Ledger` says of contracts."""

from datetime import date
from uuid import UUID

from ...domain.refusal import checked
from ..results import ContractView
from ..unit_of_work.keys import site_key
from ..unit_of_work.runtime import Desk, When
from .applications import ShowContract


class ContractsDesk(Desk):
    def contract(
        self, contract: str, *, as_of: date | None = None, known_at: When = None
    ) -> ContractView:
        ask = checked(ShowContract, {"contract": contract, "as_of": as_of, "known_at": known_at})
        with self._reading() as reader:
            return ask.perform(reader).contract

    def contract_id(self, contract: str) -> UUID:
        """Its aggregate's id in the repository of `eventsourcing()`."""
        with self._reading(contract=contract) as reader:
            site, _ = reader.contract(contract)
            return reader.tx.log.contract_id(site_key(site.point.id), contract)
