"""Rows in and out of tables as plain tuples. SQLAlchemy's per-row work would double a bill run."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, TypeVar

from sqlalchemy import Connection, Table

T = TypeVar("T")
Values = tuple[Any, ...]
IN_LIMIT = 500
ROWS_PER_STATEMENT = 250


def batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def marks(values: Sequence[object]) -> str:
    """The placeholders of an `in (...)`."""
    return ",".join("?" * len(values)) or "null"


def _native(connection: Connection, statement: str) -> str:
    return statement if connection.dialect.name == "sqlite" else statement.replace("?", "%s")


def fetch(connection: Connection, statement: str, *values: object) -> list[Values]:
    """`statement` is the project's own text, with `?` for each value."""
    result = connection.exec_driver_sql(_native(connection, statement), values)
    with result:
        assert result.cursor
        return list(result.cursor.fetchall())  # pyright: ignore[reportReturnType]


def fetch_in(
    connection: Connection, statement: str, among: Iterable[object], *values: object
) -> list[Values]:
    """`statement` ends in `in`, and the list `among` is added."""
    return [
        row
        for batch in batches(among, IN_LIMIT)
        for row in fetch(connection, f"{statement} ({marks(batch)})", *values, *batch)
    ]


def execute(connection: Connection, statement: str, rows: Sequence[Values]) -> None:
    if rows:
        connection.exec_driver_sql(_native(connection, statement), list(rows))


def execute_all(
    connection: Connection, before: str, rows: Sequence[Values], after: str = ""
) -> None:
    """`before` ends in `values`. Many rows to a statement take half the time of one each."""
    for start in range(0, len(rows), ROWS_PER_STATEMENT):
        batch = rows[start : start + ROWS_PER_STATEMENT]
        values = ",".join([f"({marks(batch[0])})"] * len(batch))
        statement = _native(connection, f"{before} {values} {after}")
        connection.exec_driver_sql(statement, tuple(chain.from_iterable(batch)))


def insert(connection: Connection, table: Table, rows: Sequence[Values]) -> None:
    """Each row has the table's columns, in their order."""
    if len(rows) > 100 and connection.dialect.name == "postgresql":
        _copy(connection, table, rows)
    else:
        execute_all(connection, f"insert into {table.name} values", rows)


def _copy(connection: Connection, table: Table, rows: Sequence[Values]) -> None:
    driver: Any = connection.connection.driver_connection
    with driver.cursor() as cursor, cursor.copy(f"copy {table.name} from stdin") as copy:
        for row in rows:
            copy.write_row(row)


def replace(
    connection: Connection, table: Table, owners: Iterable[object], rows: Iterable[Values]
) -> None:
    """Makes `rows` the only ones whose first column is among `owners`, writing just the changes."""
    keys = [column.name for column in table.primary_key]
    held = set(fetch_in(connection, f"select * from {table.name} where {keys[0]} in", owners))
    wanted = dict.fromkeys(rows)
    match = " and ".join(f"{key} = ?" for key in keys)
    gone = [row[: len(keys)] for row in held.difference(wanted)]
    execute(connection, f"delete from {table.name} where {match}", gone)
    insert(connection, table, [row for row in wanted if row not in held])
