"""The ledger's database: SQLite by default, PostgreSQL by URL."""

from typing import TYPE_CHECKING, Any

from .sql_store import SqlStore

if TYPE_CHECKING:
    from .following import LedgerApplication
else:
    LedgerApplication = Any  # Only an annotation, for which `eventsourcing` is too slow to import.

__all__ = ["LedgerApplication", "SqlStore"]
