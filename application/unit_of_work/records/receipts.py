"""The first result of each command that came with an id."""

from typing import NamedTuple

from sqlalchemy import (
    Column,
    Table,
    Text,
    select,
)

from ....projections.table import Database
from .metadata import RECORDS

commands = Table(
    "commands",
    RECORDS,
    Column("id", Text, primary_key=True),
    Column("fingerprint", Text, nullable=False),
    Column("result", Text, nullable=False),
)


class Receipt(NamedTuple):
    id: str
    fingerprint: str
    result: str


def find(db: Database, id: str) -> Receipt | None:
    row = db.connection.execute(select(commands).where(commands.c.id == id)).first()
    return Receipt(*row) if row else None


def add(db: Database, receipt: Receipt) -> None:
    db.insert(commands, [receipt])
