"""The library. What is exported here and in `commands` and `results` is public; the rest is not."""

from typing import TYPE_CHECKING

from ..domain.refusal import Finding, Refusal

if TYPE_CHECKING:
    from .ledger import Ledger
    from .store import StorageError

__all__ = ["Finding", "Ledger", "Refusal", "StorageError"]


def __getattr__(name: str) -> object:
    # Loaded on first use: `yakkan quote` needs no database, and SQLAlchemy is slow to import.
    if name == "Ledger":
        from .ledger import Ledger

        return Ledger
    if name == "StorageError":
        from .store import StorageError

        return StorageError
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
