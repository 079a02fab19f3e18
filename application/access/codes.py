"""One-time codes from an authenticator app (TOTP, RFC 6238)."""

import hmac
import re
import unicodedata

from pyotp import random_base32
from pyotp.hotp import HOTP
from pyotp.totp import TOTP

STEP_SECONDS = 30
DRIFT = 1  # In steps, either way: a telephone's clock, and the time it takes to type.


def new_key() -> str:
    return random_base32()


def is_key(text: str) -> bool:
    return re.fullmatch("[A-Z2-7]{32}", text) is not None


def address_of(key: str, user: str) -> str:
    """What an app reads from the QR code."""
    return TOTP(key).provisioning_uri(user, issuer_name="yakkan")


def step_of(key: str, code: str, now: int, after: int) -> int | None:
    """The step that the code belongs to. None if it is wrong, or no later than one already used."""
    typed = "".join(unicodedata.normalize("NFKC", code).split()).encode(errors="replace")
    present, codes = now // STEP_SECONDS, HOTP(key)
    steps = range(present + DRIFT, max(present - DRIFT - 1, after), -1)
    return next((n for n in steps if hmac.compare_digest(codes.at(n).encode(), typed)), None)
