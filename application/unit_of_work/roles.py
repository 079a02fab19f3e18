"""Who may do what."""

from typing import Literal, get_args

from ...domain.refusal import refusal
from ...words import say

Role = Literal["auditor", "clerk", "supervisor", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)  # Each may do all that those before it may.


def may(held: Role | None, needed: Role) -> bool:
    """No role is held on the command line or in the library: the file's permissions decide."""
    return held is None or ROLES.index(held) >= ROLES.index(needed)


def require_role(held: Role | None, needed: Role) -> None:
    if not may(held, needed):
        why = say("user.forbidden", needed=say(f"role.{needed}"), held=say(f"role.{held}"))
        raise refusal("forbidden", why)
