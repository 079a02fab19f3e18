"""API tokens. Each acts as its user, and is shown only when it is issued."""

import secrets
from datetime import datetime
from typing import Annotated

from pydantic import Field
from sqlalchemy import Connection

from ...domain.days import JAPAN
from ...domain.refusal import checked, not_found
from ...domain.values import Id, Model
from ...projections import sql
from ..ledger import Ledger
from ..unit_of_work.records import tokens
from .passwords import digest_of
from .users import User, find_user, require_administrator, require_user, seconds

PREFIX = "yakkan_"  # So that a scanner for leaked secrets can know one.


class Token(Model):
    id: str
    user: str
    label: str | None
    issued_at: datetime
    expires_at: datetime | None
    revoked_at: datetime | None


class _Terms(Model):
    label: Id | None
    days: Annotated[int, Field(ge=1, le=3660)] | None


def _select(connection: Connection, where: str = "", *values: object) -> list[Token]:
    query = f"select * from tokens {where} order by issued_at, id"
    found: list[Token] = []
    for row in sql.fetch(connection, query, *values):
        instants = [at and datetime.fromtimestamp(at, JAPAN) for at in row[3:6]]
        fields = zip(Token.model_fields, [*row[:3], *instants], strict=True)
        found.append(Token.model_validate(dict(fields)))
    return found


def issue_token(
    ledger: Ledger, user: str, *, label: str | None = None, days: int | None = None
) -> tuple[Token, str]:
    """Gives the token and its secret."""
    require_administrator(ledger)
    checked(_Terms, {"label": label, "days": days})
    now, name = seconds(ledger), secrets.token_hex(6)
    secret = f"{PREFIX}{name}_{secrets.token_urlsafe(32)}"
    with ledger.runtime.store.write() as tx:
        require_user(tx.connection, user)
        row = name, user, label, now, days and now + days * 86_400, None, digest_of(secret)
        sql.insert(tx.connection, tokens, [row])
        return _select(tx.connection, "where id = ?", name)[0], secret


def list_tokens(ledger: Ledger) -> list[Token]:
    require_administrator(ledger)
    with ledger.runtime.store.read() as tx:
        return _select(tx.connection)


def revoke_token(ledger: Ledger, token: str) -> Token:
    require_administrator(ledger)
    with ledger.runtime.store.write() as tx:
        if not (token.isprintable() and _select(tx.connection, "where id = ?", token)):
            raise not_found("there is no token with that id", "このIDのトークンはありません")
        update = "update tokens set revoked_at = ? where id = ? and revoked_at is null"
        sql.execute(tx.connection, update, [(seconds(ledger), token)])
        return _select(tx.connection, "where id = ?", token)[0]


def user_of_token(ledger: Ledger, secret: str) -> User | None:
    query = (
        "select holder from tokens where digest = ? and revoked_at is null "
        "and (expires_at is null or expires_at > ?)"
    )
    with ledger.runtime.store.read() as tx:
        rows = sql.fetch(tx.connection, query, digest_of(secret), seconds(ledger))
        user = find_user(tx.connection, rows[0][0]) if rows else None
    return None if user is None or user.disabled else user
