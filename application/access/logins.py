"""Logins to the console. They expire, and guessing is throttled."""

import secrets
import threading
import unicodedata
from collections.abc import Generator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import Literal

from ...domain.refusal import Refusal, refusal
from ...words import say
from ..ledger import Ledger
from ..unit_of_work.errors import StorageError
from ..unit_of_work.records import users
from ..unit_of_work.store import Transaction
from . import codes
from .passwords import digest_of, password_matches
from .users import User, find_user, seconds

IDLE_SECONDS = 60 * 60
LONGEST_SECONDS = 12 * 60 * 60
STORED_EVERY_SECONDS = 5 * 60
Ending = Literal["idle", "too_long", "closed"]

THROTTLE_SECONDS = 15 * 60
# The first limit is the lowest, so that one stranger cannot lock a clerk out of her own desk.
FOR_NAME_AT_ADDRESS, FOR_NAME, FOR_ADDRESS = 5, 25, 50


def log_in(ledger: Ledger, name: str, password: str, address: str, code: str = "") -> str:
    """Gives the login's secret. The refusal does not tell a wrong code from a wrong password."""
    name, now = unicodedata.normalize("NFKC", name).strip().lower(), seconds(ledger)
    wrong = refusal("unauthenticated", say("login.wrong"))
    with proven(ledger, name, password, address, wrong) as tx:
        if not spend_code(tx, name, code, now):
            raise wrong
        secret = secrets.token_urlsafe(32)
        login = users.Login(digest_of(secret), name, now, now)
        users.start_login(tx, login, expired=now - LONGEST_SECONDS)
    return secret


@contextmanager
def proven(
    ledger: Ledger, name: str, password: str, address: str, wrong: Refusal
) -> Generator[Transaction]:
    """A write, for whoever knows the password. Unless it commits, it counts as a failed login."""
    store, now = ledger.runtime.store, seconds(ledger)
    attempt = users.Attempt(digest_of(name), address, now)
    with store.read() as tx:  # A flood of guesses must not queue for the write lock.
        _throttle(tx, attempt)
    with store.write() as tx:  # Counted before it is checked, or parallel guesses would be free.
        _throttle(tx, attempt)
        users.note_attempt(tx, attempt, expired=now - THROTTLE_SECONDS)
        stored = _password_of(tx, name)

    if not password_matches(stored, password):
        raise wrong
    with store.write() as tx:
        if _password_of(tx, name) != stored:  # It was changed meanwhile.
            raise wrong
        yield tx
        users.forget_attempts(tx, attempt.name, address)


def spend_code(tx: Transaction, name: str, code: str, now: int) -> bool:
    """Whether the code is good, or none is needed. Under the write lock, it is good only once."""
    held = users.factors_of(tx, name)
    if held.code_key is None:
        return True
    if step := codes.step_of(held.code_key, code, now, held.code_step):
        users.save_factors(tx, held._replace(code_step=step))
    return step is not None


def _password_of(tx: Transaction, name: str) -> str | None:
    row = users.user(tx, name)
    return row.password if row and not row.disabled else None


def _throttle(tx: Transaction, attempt: users.Attempt) -> None:
    recent = users.attempts_like(tx, attempt, since=attempt.made_at - THROTTLE_SECONDS)
    names = [one for one in recent if one.name == attempt.name]
    if (
        sum(one.address == attempt.address for one in names) >= FOR_NAME_AT_ADDRESS
        or len(names) >= FOR_NAME
        or sum(one.address == attempt.address for one in recent) >= FOR_ADDRESS
    ):
        minutes = THROTTLE_SECONDS // 60
        raise refusal("throttled", say("login.locked", minutes=minutes))


def log_out(ledger: Ledger, secret: str) -> None:
    with ledger.runtime.store.write() as tx:
        users.end_login(tx, digest_of(secret))


class Logins:
    """Knows users by their logins. Each use is noted in memory, so no page waits for a writer."""

    def __init__(self) -> None:
        self._unstored: dict[str, int] = {}
        self._noting, self._storing = threading.Lock(), threading.Lock()

    def user_of(self, ledger: Ledger, secret: str) -> User | None:
        now, digest = seconds(ledger), digest_of(secret)
        noted = self._unstored.get(digest, 0)  # Before the table, where it may be moving to.
        with ledger.runtime.store.read() as tx:
            login = users.login(tx, digest)
            if login is None or login.started_at <= now - LONGEST_SECONDS:
                return None
            user = find_user(tx, login.holder)
        if user is None or user.disabled or now - max(login.seen_at, noted) >= IDLE_SECONDS:
            return None
        if now - login.seen_at >= STORED_EVERY_SECONDS:
            with self._noting:
                self._unstored[digest] = now
        return user

    def ending(self, ledger: Ledger, secret: str) -> tuple[Ending, str | None]:
        """Why a login no longer holds, and whose it was, if that is still known."""
        now = seconds(ledger)
        with ledger.runtime.store.read() as tx:
            login = users.login(tx, digest_of(secret))
        if login is None:
            return "closed", None
        if login.started_at <= now - LONGEST_SECONDS:
            return "too_long", login.holder
        return "idle" if now - login.seen_at >= IDLE_SECONDS else "closed", login.holder

    def store_uses(self, ledger: Ledger) -> None:
        """For a restart, and other servers. Only one caller waits for the write lock."""
        if not self._unstored or not self._storing.acquire(blocking=False):
            return
        try:
            with suppress(StorageError):  # The next call tries again.
                with ledger.runtime.store.write() as tx:
                    uses = self._unstored.copy()
                    users.note_uses(tx, uses)
                with self._noting:
                    self._unstored = dict(self._unstored.items() - uses.items())
        finally:
            self._storing.release()


def time_at(ledger: Ledger) -> datetime:
    """By the clock that logins end by."""
    return ledger.runtime.clock()
