"""The library. `__all__` is public, here and in `commands` and `results`; the rest is not."""

from typing import TYPE_CHECKING

from ..domain.refusal import Finding, Refusal
from .unit_of_work.errors import StorageError
from .unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .access import (
        add_user,
        change_user,
        issue_token,
        list_tokens,
        list_users,
        revoke_token,
        set_password,
    )
    from .customers import call_notes, search
    from .deposits import unidentified_money
    from .ledger import Ledger
    from .supply import expiring_meters, reading_round, supply_point_view
    from .tariffs import Quoter, Scenario

__all__ = [
    "Finding",
    "Ledger",
    "Quoter",
    "Refusal",
    "Scenario",
    "StorageError",
    "add_user",
    "call_notes",
    "change_user",
    "expiring_meters",
    "issue_token",
    "list_tokens",
    "list_users",
    "reading_round",
    "revoke_token",
    "search",
    "set_password",
    "supply_point_view",
    "unidentified_money",
]
__getattr__ = on_first_use(__name__)
