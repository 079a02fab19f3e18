"""Who may use the console and the API: users, their passwords, logins and tokens."""

from ..unit_of_work.roles import Role
from .logins import THROTTLE_SECONDS, Logins, log_in, log_out
from .passwords import digest_of
from .tokens import user_of_token
from .users import User, require_company, require_every_company

__all__ = [
    "THROTTLE_SECONDS",
    "Logins",
    "Role",
    "User",
    "digest_of",
    "log_in",
    "log_out",
    "require_company",
    "require_every_company",
    "user_of_token",
]
