"""Secrets, and the hashes that are stored in their place."""

import secrets
import threading
import unicodedata
from hashlib import sha256

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from ...domain.refusal import invalid_input
from ...words import say

SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 200
HASHER = PasswordHasher()
_HASHING = threading.Semaphore(4)  # Each hash takes 64 MB.


def digest_of(secret: str) -> str:
    """Enough for a secret that is itself long and random."""
    return sha256(secret.encode(errors="replace")).hexdigest()


def new_password() -> str:
    """About 79 bits, with no letters that look alike."""
    letters = "abcdefghjkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _ in range(4)) for _ in range(4))


def _as_typed(password: str) -> bytes:
    """The same whether or not the keyboard was in full-width mode."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


def is_same_password(one: str, other: str) -> bool:
    return _as_typed(one) == _as_typed(other)


def hash_password(password: str, field: str = "password") -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise invalid_input(
            field,
            say("login.password_length", shortest=SHORTEST_PASSWORD, longest=LONGEST_PASSWORD),
        )
    with _HASHING:
        return HASHER.hash(_as_typed(password))


def password_matches(stored: str | None, password: str) -> bool:
    """Takes as long with no user as with one, so that the time gives no name away."""
    with _HASHING:
        if stored is None:
            HASHER.hash(_as_typed(password))
            return False
        try:
            return HASHER.verify(stored, _as_typed(password))
        except (VerificationError, InvalidHashError):
            return False
