"""Tables that are kept beside the log and cannot be rebuilt from it."""

from sqlalchemy import BigInteger, Column, Integer, LargeBinary, MetaData, Table, Text

RECORDS = MetaData()

# The first result of each command that came with an id.
commands = Table(
    "commands",
    RECORDS,
    Column("id", Text, primary_key=True),
    Column("fingerprint", Text, nullable=False),
    Column("result", Text, nullable=False),
)

# Outside the append-only log, so that it can be erased. `position` is the event that set it, and
# only the current version has `search`.
personal_data = Table(
    "personal_data",
    RECORDS,
    Column("kind", Text, primary_key=True),
    Column("subject", Text, primary_key=True),
    Column("position", BigInteger, primary_key=True),
    Column("data", Text, nullable=False),
    Column("search", Text),
    sqlite_with_rowid=False,
)

# The chain's digest at `last`, and a short fingerprint of each event since the seal before.
seals = Table(
    "seals",
    RECORDS,
    Column("last", BigInteger().with_variant(Integer(), "sqlite"), primary_key=True),
    Column("first", BigInteger, nullable=False),
    Column("digest", Text, nullable=False),
    Column("sealed_at", Text, nullable=False),
    Column("fingerprints", LargeBinary, nullable=False),
)
