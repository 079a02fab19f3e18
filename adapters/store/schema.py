"""The stored format: creating it, recognising it, and bringing an older one up to date."""

from collections.abc import Callable

from sqlalchemy import Column, Connection, Integer, MetaData, Table, inspect

from ...application.records import RECORDS
from ...application.store import NoLedger, StorageError
from ...projections import sql
from ...projections.tables import VIEWS
from .database import Database
from .log import recorder

FORMAT = 1

# MIGRATIONS[n] takes format n to n + 1. They run under the write lock, in one transaction.
# Stored events are never rewritten: their old shapes are read through UPCASTERS.
MIGRATIONS: dict[int, Callable[[Connection], None]] = {}

ledger_format = Table("ledger_format", MetaData(), Column("version", Integer, nullable=False))


def create(database: Database, connection: Connection) -> None:
    if held := inspect(connection).get_table_names():
        what = "a ledger" if ledger_format.name in held else "other tables"
        raise StorageError(f"{database.label} already holds {what}; nothing was changed")
    for table in (*recorder(connection).tables, ledger_format):
        table.create(connection)
    RECORDS.create_all(connection)
    VIEWS.create_all(connection)
    database.protect_log(connection)
    sql.insert(connection, ledger_format, [(FORMAT,)])


def format_of(database: Database, connection: Connection) -> int:
    if not inspect(connection).has_table(ledger_format.name):
        raise NoLedger(database.label)
    version: int = sql.fetch(connection, "select max(version) from ledger_format")[0][0] or 0
    if version > FORMAT:
        raise StorageError(
            f"{database.label} is in format {version}, and this yakkan reads up to format "
            f"{FORMAT}; upgrade yakkan"
        )
    if any(step not in MIGRATIONS for step in range(version, FORMAT)):
        raise StorageError(f"{database.label} is in format {version}, which no release wrote")
    return version


def migrate(database: Database, connection: Connection) -> None:
    for step in range(format_of(database, connection), FORMAT):
        MIGRATIONS[step](connection)
    connection.execute(ledger_format.update().values(version=FORMAT))
