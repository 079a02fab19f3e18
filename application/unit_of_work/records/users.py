"""Who may use the console and the API.

Secrets are stored only as hashes, but for a second factor's key, from which codes are worked out.
Instants are seconds since 1970.
"""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import (
    BigInteger,
    Column,
    Integer,
    Table,
    Text,
    delete,
    or_,
    select,
    update,
)

from ....projections.table import Database
from .metadata import RECORDS

# `companies` is a JSON list, or null for every company, present and future.
users = Table(
    "users",
    RECORDS,
    Column("name", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("companies", Text),
    Column("disabled", Integer, nullable=False),
    Column("password", Text, nullable=False),
)

# A user with no row has a password that someone else chose, and no second factor.
user_factors = Table(
    "user_factors",
    RECORDS,
    Column("holder", Text, primary_key=True),
    Column("own_password", Integer, nullable=False),
    Column("code_required", Integer, nullable=False),
    Column("code_key", Text),
    Column("code_step", BigInteger, nullable=False),  # Of the last code that was used.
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


class UserRow(NamedTuple):
    name: str
    role: str
    companies: str | None
    disabled: int
    password: str


class Factors(NamedTuple):
    holder: str
    own_password: int = 0
    code_required: int = 0
    code_key: str | None = None
    code_step: int = 0


class TokenRow(NamedTuple):
    id: str
    holder: str
    label: str | None
    issued_at: int
    expires_at: int | None
    revoked_at: int | None
    digest: str


class Login(NamedTuple):
    digest: str
    holder: str
    started_at: int
    seen_at: int


class Attempt(NamedTuple):
    name: str
    address: str
    made_at: int


def every_user(db: Database) -> list[UserRow]:
    return [UserRow(*row) for row in db.connection.execute(select(users).order_by(users.c.name))]


def user(db: Database, name: str) -> UserRow | None:
    query = select(users).where(users.c.name == name)
    row = db.connection.execute(query).first() if name.isprintable() else None
    return UserRow(*row) if row else None


def save_user(db: Database, row: UserRow) -> None:
    db.upsert(users, [row])


def factors_of(db: Database, holder: str) -> Factors:
    query = select(user_factors).where(user_factors.c.holder == holder)
    row = db.connection.execute(query).first()
    return Factors(*row) if row else Factors(holder)


def save_factors(db: Database, row: Factors) -> None:
    db.upsert(user_factors, [row])


def every_token(db: Database) -> list[TokenRow]:
    query = select(tokens).order_by(tokens.c.issued_at, tokens.c.id)
    return [TokenRow(*row) for row in db.connection.execute(query)]


def token(db: Database, digest: str) -> TokenRow | None:
    row = db.connection.execute(select(tokens).where(tokens.c.digest == digest)).first()
    return TokenRow(*row) if row else None


def save_token(db: Database, row: TokenRow) -> None:
    db.upsert(tokens, [row])


def login(db: Database, digest: str) -> Login | None:
    row = db.connection.execute(select(logins).where(logins.c.digest == digest)).first()
    return Login(*row) if row else None


def start_login(db: Database, row: Login, expired: int) -> None:
    db.connection.execute(delete(logins).where(logins.c.started_at <= expired))
    db.insert(logins, [row])


def note_uses(db: Database, seen_at: Mapping[str, int]) -> None:
    for digest, at in seen_at.items():
        db.connection.execute(update(logins).where(logins.c.digest == digest).values(seen_at=at))


def end_login(db: Database, digest: str) -> None:
    db.delete(logins, [(digest,)])


def end_logins_of(db: Database, holder: str, but: str = "") -> None:
    db.connection.execute(delete(logins).where(logins.c.holder == holder, logins.c.digest != but))


def attempts_like(db: Database, attempt: Attempt, since: int) -> list[Attempt]:
    """For the same name, or from the same address."""
    c = login_attempts.c
    alike = or_(c.name == attempt.name, c.address == attempt.address)
    found = db.connection.execute(select(login_attempts).where(c.made_at > since, alike))
    return [Attempt(*row) for row in found]


def note_attempt(db: Database, attempt: Attempt, expired: int) -> None:
    db.connection.execute(delete(login_attempts).where(login_attempts.c.made_at <= expired))
    db.insert(login_attempts, [attempt])


def forget_attempts(db: Database, name: str, address: str | None = None) -> None:
    own = delete(login_attempts).where(login_attempts.c.name == name)
    db.connection.execute(own.where(login_attempts.c.address == address) if address else own)
