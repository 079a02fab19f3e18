"""The ledger's database: SQLite by default, PostgreSQL by URL."""

from .sql_store import SqlStore

__all__ = ["SqlStore"]
