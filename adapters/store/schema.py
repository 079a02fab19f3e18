"""The stored format: creating it, recognising it, and bringing an older one up to date."""

from collections.abc import Callable

from sqlalchemy import Column, Connection, Integer, MetaData, Table, inspect

from ...application.unit_of_work.errors import NoLedger, StorageError
from ...application.unit_of_work.records import RECORDS
from ...projections.table import LAYOUT, VIEWS
from ...projections.views import BY_NAME
from ...words import say
from . import bulk
from .database import Database
from .log import recorder

FORMAT = 2
# Records that a ledger of this format may have been written without. Opening it adds them.
LATE_RECORDS = ("looks", "user_factors")

ledger_format = Table(
    "ledger_format",
    MetaData(),
    Column("version", Integer, nullable=False),
    Column("views", Integer),  # Their layout.
)


def _to_format_2(connection: Connection) -> None:
    connection.exec_driver_sql("alter table ledger_format add column views integer")
    connection.exec_driver_sql("drop table if exists debts")


# MIGRATIONS[n] takes the tables of format n to n + 1. They run under the write lock, in one
# transaction. Stored events are never rewritten: their old shapes are read through UPCASTERS.
MIGRATIONS: dict[int, Callable[[Connection], None]] = {1: _to_format_2}


def create(database: Database, connection: Connection) -> None:
    if held := inspect(connection).get_table_names():
        ours = ledger_format.name in held
        raise StorageError(
            say("storage.holds_a_ledger" if ours else "storage.holds_tables", label=database.label)
        )
    for table in (*recorder(connection).tables, ledger_format):
        table.create(connection)
    RECORDS.create_all(connection)
    VIEWS.create_all(connection)
    database.protect_log(connection)
    database.protect_personal_data(connection)
    bulk.insert(connection, ledger_format, [(FORMAT, LAYOUT)])


def format_of(database: Database, connection: Connection) -> int:
    if not inspect(connection).has_table(ledger_format.name):
        raise NoLedger(say("storage.no_ledger", label=database.label))
    version: int = bulk.fetch(connection, "select max(version) from ledger_format")[0][0] or 0
    if version > FORMAT:
        raise StorageError(
            say("storage.later_format", label=database.label, version=version, known=FORMAT)
        )
    if any(step not in MIGRATIONS for step in range(version, FORMAT)):
        raise StorageError(say("storage.unknown_format", label=database.label, version=version))
    return version


def is_current(database: Database, connection: Connection) -> bool:
    if format_of(database, connection) < FORMAT:
        return False
    layout: int = bulk.fetch(connection, "select max(views) from ledger_format")[0][0] or 0
    if layout > LAYOUT:
        raise StorageError(say("storage.later_release", label=database.label))
    return layout == LAYOUT and all(map(inspect(connection).has_table, LATE_RECORDS))


def migrate(database: Database, connection: Connection) -> int:
    """Gives the format that it had. A view whose shape has changed is left empty."""
    was = format_of(database, connection)
    for step in range(was, FORMAT):
        MIGRATIONS[step](connection)
    RECORDS.create_all(connection)
    held = inspect(connection)
    for name in set(held.get_table_names()) & set(BY_NAME):
        view = BY_NAME[name].table
        shape = [(one["name"], one["type"].python_type) for one in held.get_columns(name)]
        if shape != [(one.name, one.type.python_type) for one in view.columns]:
            view.drop(connection)
    VIEWS.create_all(connection)
    connection.execute(ledger_format.update().values(version=FORMAT, views=LAYOUT))
    return was
