"""The chain's digest at `last`, and a short fingerprint of each event since the seal before."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import (
    BigInteger,
    Column,
    Integer,
    LargeBinary,
    Table,
    Text,
    select,
)

from ....projections.table import Database
from .metadata import RECORDS

seals = Table(
    "seals",
    RECORDS,
    Column("last", BigInteger().with_variant(Integer(), "sqlite"), primary_key=True),
    Column("first", BigInteger, nullable=False),
    Column("digest", Text, nullable=False),
    Column("sealed_at", Text, nullable=False),
    Column("fingerprints", LargeBinary, nullable=False),
)


class Block(NamedTuple):
    last: int
    first: int
    digest: str
    sealed_at: str
    fingerprints: bytes


def latest(db: Database) -> tuple[str, int] | None:
    """Its digest, and the last event that it covers."""
    query = select(seals.c.digest, seals.c.last).order_by(seals.c.last.desc()).limit(1)
    return db.connection.execute(query).tuples().first()


def each(db: Database) -> Iterator[Block]:
    for last in db.connection.scalars(select(seals.c.last).order_by(seals.c.last)).all():
        yield Block(*db.connection.execute(select(seals).where(seals.c.last == last)).one())


def add(db: Database, block: Block) -> None:
    db.insert(seals, [block])
