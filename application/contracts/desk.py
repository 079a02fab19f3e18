"""What a `Ledger` says of contracts."""

from datetime import date

from ...domain.refusal import checked
from ..results import ContractView
from ..unit_of_work.runtime import Desk, When
from .applications import ShowContract


class ContractsDesk(Desk):
    def contract(
        self, contract: str, *, as_of: date | None = None, known_at: When = None
    ) -> ContractView:
        ask = checked(ShowContract, {"contract": contract, "as_of": as_of, "known_at": known_at})
        with self._reading() as reader:
            return ask.perform(reader).contract
