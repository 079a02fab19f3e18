"""API tokens. Each acts as its user, and is shown only when it is issued."""

import secrets
from datetime import datetime
from typing import Annotated

from pydantic import Field

from ...domain.days import JAPAN
from ...domain.refusal import checked, not_found
from ...domain.values import Id, Model
from ...words import say
from ..arguments import checking
from ..ledger import Ledger
from ..unit_of_work.records import users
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


def _token(row: users.TokenRow) -> Token:
    instants = {
        "issued_at": row.issued_at,
        "expires_at": row.expires_at,
        "revoked_at": row.revoked_at,
    }
    dated = {name: at and datetime.fromtimestamp(at, JAPAN) for name, at in instants.items()}
    return Token.model_validate(dated | {"id": row.id, "user": row.holder, "label": row.label})


@checking
def issue_token(
    ledger: Ledger, user: str, *, label: str | None = None, days: int | None = None
) -> tuple[Token, str]:
    """Gives the token and its secret."""
    require_administrator(ledger)
    checked(_Terms, {"label": label, "days": days})
    now, name = seconds(ledger), secrets.token_hex(6)
    secret = f"{PREFIX}{name}_{secrets.token_urlsafe(32)}"
    with ledger.runtime.store.write() as tx:
        require_user(tx, user)
        row = users.TokenRow(
            name, user, label, now, days and now + days * 86_400, None, digest_of(secret)
        )
        users.save_token(tx, row)
    return _token(row), secret


@checking
def list_tokens(ledger: Ledger) -> list[Token]:
    require_administrator(ledger)
    with ledger.runtime.store.read() as tx:
        return list(map(_token, users.every_token(tx)))


@checking
def revoke_token(ledger: Ledger, token: str) -> Token:
    require_administrator(ledger)
    with ledger.runtime.store.write() as tx:
        for row in users.every_token(tx):
            if row.id == token:
                revoked = row._replace(revoked_at=row.revoked_at or seconds(ledger))
                users.save_token(tx, revoked)
                return _token(revoked)
    raise not_found(say("token.unknown"))


def user_of_token(ledger: Ledger, secret: str) -> User | None:
    with ledger.runtime.store.read() as tx:
        row = users.token(tx, digest_of(secret))
        if row is None or row.revoked_at or (row.expires_at and row.expires_at <= seconds(ledger)):
            return None
        user = find_user(tx, row.holder)
    return None if user is None or user.disabled else user
