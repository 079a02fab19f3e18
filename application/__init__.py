"""The library. What is exported here and in `commands` and `results` is public; the rest is not."""

from importlib import import_module
from typing import TYPE_CHECKING

from ..domain.refusal import Finding, Refusal
from .unit_of_work.errors import StorageError

if TYPE_CHECKING:
    from .ledger import Ledger
    from .tariffs.what_if import Scenario

__all__ = ["Finding", "Ledger", "Refusal", "Scenario", "StorageError"]

# Loaded on first use: `yakkan quote` needs no database, and SQLAlchemy is slow to import.
_LATE = {"Ledger": ".ledger", "Scenario": ".tariffs.what_if"}


def __getattr__(name: str) -> object:
    if name not in _LATE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LATE[name], __name__), name)
