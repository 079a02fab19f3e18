"""The one place where the use cases name the store that they run on."""

import os
from collections.abc import Callable

from ...adapters.store import LedgerApplication as LedgerApplication
from ...adapters.store import SqlStore
from .store import Store, Transaction, Upgrade

Address = str | os.PathLike[str]


def open_store(address: str, upgrade: Upgrade | None = None) -> Store:
    """Without `upgrade`, an older ledger is refused."""
    return SqlStore.open(address, upgrade)


def create_store(address: str, fill: Callable[[Transaction], None]) -> Store:
    """The ledger comes into being together with what `fill` writes, or not at all."""
    return SqlStore.create(address, fill)


def application_over(store: Store) -> LedgerApplication:
    assert isinstance(store, SqlStore)
    return store.eventsourcing()
