"""Logins to the console. They expire, and guessing is throttled."""

import re
import secrets
import threading
import unicodedata
from contextlib import suppress

from sqlalchemy import Connection

from ...domain.refusal import refusal
from ...projections import sql
from ..ledger import Ledger
from ..unit_of_work.records import login_attempts, logins
from ..unit_of_work.store import StorageError
from .passwords import digest_of, password_matches
from .users import NAME, User, find_user, seconds

IDLE_SECONDS = 60 * 60
LONGEST_SECONDS = 12 * 60 * 60
STORED_EVERY_SECONDS = 5 * 60

THROTTLE_SECONDS = 15 * 60
# The first limit is the lowest, so that one stranger cannot lock a clerk out of her own desk.
FOR_NAME_AT_ADDRESS, FOR_NAME, FOR_ADDRESS = 5, 25, 50


def log_in(ledger: Ledger, name: str, password: str, address: str) -> str:
    """Gives the login's secret."""
    store, now = ledger.runtime.store, seconds(ledger)
    name = unicodedata.normalize("NFKC", name).strip().lower()
    attempt = digest_of(name), address
    with store.read() as tx:  # A flood of guesses must not queue for the write lock.
        _throttle(tx.connection, *attempt, now)
    with store.write() as tx:  # Counted before it is checked, or parallel guesses would be free.
        _throttle(tx.connection, *attempt, now)
        old = "delete from login_attempts where made_at <= ?"
        sql.execute(tx.connection, old, [(now - THROTTLE_SECONDS,)])
        sql.insert(tx.connection, login_attempts, [(*attempt, now)])
        stored = _password_of(tx.connection, name)

    if password_matches(stored, password):
        with store.write() as tx:
            if _password_of(tx.connection, name) == stored:  # It may have been changed meanwhile.
                own = "delete from login_attempts where name = ? and address = ?"
                sql.execute(tx.connection, own, [attempt])
                old = "delete from logins where started_at <= ?"
                sql.execute(tx.connection, old, [(now - LONGEST_SECONDS,)])
                secret = secrets.token_urlsafe(32)
                sql.insert(tx.connection, logins, [(digest_of(secret), name, now, now)])
                return secret
    raise refusal(
        "unauthenticated", "the name or the password is wrong", "利用者名かパスワードが違います"
    )


def _password_of(connection: Connection, name: str) -> str | None:
    query = "select password from users where name = ? and disabled = 0"
    rows = sql.fetch(connection, query, name) if re.fullmatch(NAME, name) else []
    return rows[0][0] if rows else None


def _throttle(connection: Connection, name: str, address: str, now: int) -> None:
    query = (
        "select name, address from login_attempts where made_at > ? and (name = ? or address = ?)"
    )
    recent = sql.fetch(connection, query, now - THROTTLE_SECONDS, name, address)
    if (
        recent.count((name, address)) >= FOR_NAME_AT_ADDRESS
        or sum(row[0] == name for row in recent) >= FOR_NAME
        or sum(row[1] == address for row in recent) >= FOR_ADDRESS
    ):
        minutes = THROTTLE_SECONDS // 60
        raise refusal(
            "throttled",
            f"too many failed attempts; try again in {minutes} minutes",
            f"失敗が続いたため、ログインを止めています。{minutes} 分後にお試しください",
        )


def log_out(ledger: Ledger, secret: str) -> None:
    with ledger.runtime.store.write() as tx:
        sql.execute(tx.connection, "delete from logins where digest = ?", [(digest_of(secret),)])


class Logins:
    """Knows users by their logins. Each use is noted in memory, so no page waits for a writer."""

    def __init__(self) -> None:
        self._unstored: dict[str, int] = {}
        self._noting, self._storing = threading.Lock(), threading.Lock()

    def user_of(self, ledger: Ledger, secret: str) -> User | None:
        now, digest = seconds(ledger), digest_of(secret)
        noted = self._unstored.get(digest, 0)  # Before the table, where it may be moving to.
        query = "select holder, seen_at from logins where digest = ? and started_at > ?"
        with ledger.runtime.store.read() as tx:
            rows = sql.fetch(tx.connection, query, digest, now - LONGEST_SECONDS)
            user = find_user(tx.connection, rows[0][0]) if rows else None
        if user is None or user.disabled or now - max(rows[0][1], noted) >= IDLE_SECONDS:
            return None
        if now - rows[0][1] >= STORED_EVERY_SECONDS:
            with self._noting:
                self._unstored[digest] = now
        return user

    def store_uses(self, ledger: Ledger) -> None:
        """For a restart, and other servers. Only one caller waits for the write lock."""
        if not self._unstored or not self._storing.acquire(blocking=False):
            return
        try:
            with suppress(StorageError):  # The next call tries again.
                with ledger.runtime.store.write() as tx:
                    uses = self._unstored.copy()
                    update = "update logins set seen_at = ? where digest = ?"
                    sql.execute(tx.connection, update, [(at, one) for one, at in uses.items()])
                with self._noting:
                    self._unstored = dict(self._unstored.items() - uses.items())
        finally:
            self._storing.release()
