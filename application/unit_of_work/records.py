"""Tables that are kept beside the log and cannot be rebuilt from it."""

from sqlalchemy import BigInteger, Column, Index, Integer, LargeBinary, MetaData, Table, Text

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
    Index("personal_data_by_position", "position"),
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

# Who may use the console and the API. Secrets are stored only as hashes, and instants as seconds
# since 1970. `companies` is a JSON list, or null for every company, present and future.
users = Table(
    "users",
    RECORDS,
    Column("name", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("companies", Text),
    Column("disabled", Integer, nullable=False),
    Column("password", Text, nullable=False),
)

tokens = Table(
    "tokens",
    RECORDS,
    Column("id", Text, primary_key=True),
    Column("holder", Text, nullable=False),
    Column("label", Text),
    Column("issued_at", BigInteger, nullable=False),
    Column("expires_at", BigInteger),
    Column("revoked_at", BigInteger),
    Column("digest", Text, nullable=False, unique=True),
)

logins = Table(
    "logins",
    RECORDS,
    Column("digest", Text, primary_key=True),
    Column("holder", Text, nullable=False),
    Column("started_at", BigInteger, nullable=False),
    Column("seen_at", BigInteger, nullable=False),
)

# Recent attempts that did not succeed. `name` is hashed: people type passwords into that box.
login_attempts = Table(
    "login_attempts",
    RECORDS,
    Column("name", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("made_at", BigInteger, nullable=False),
)

# The last document number given. It is not a view, so damage to the log cannot free a number.
serials = Table(
    "serials",
    RECORDS,
    Column("company", Text, primary_key=True),
    Column("last", BigInteger, nullable=False),
)
