"""The last document number given. It is not a view, so damage to the log cannot free a number."""

from collections.abc import Mapping

from sqlalchemy import (
    BigInteger,
    Column,
    Table,
    Text,
    delete,
    select,
)

from ....projections.table import Database
from .metadata import RECORDS

serials = Table(
    "serials",
    RECORDS,
    Column("company", Text, primary_key=True),
    Column("last", BigInteger, nullable=False),
)


def read(db: Database) -> dict[str, int]:
    return dict(db.connection.execute(select(serials)).tuples().all())


def write(db: Database, last: Mapping[str, int]) -> None:
    db.upsert(serials, sorted(last.items()))


def clear(db: Database) -> None:
    serials.create(db.connection, checkfirst=True)
    db.connection.execute(delete(serials))
