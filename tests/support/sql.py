"""SQL by hand, for looking at a ledger's tables and for damaging them. `?` stands for a value."""

from yakkan.adapters.store.bulk import fetch

__all__ = ["execute", "fetch"]


def execute(connection, statement, rows):
    marked = statement if connection.dialect.name == "sqlite" else statement.replace("?", "%s")
    connection.exec_driver_sql(marked, rows)
