"""Who may do what."""

from typing import Literal, get_args

from ...domain.refusal import refusal

Role = Literal["auditor", "clerk", "supervisor", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)  # Each may do all that those before it may.
IN_JAPANESE = dict(zip(ROLES, ("監査", "担当者", "責任者", "管理者"), strict=True))


def may(held: Role | None, needed: Role) -> bool:
    """No role is held on the command line or in the library: the file's permissions decide."""
    return held is None or ROLES.index(held) >= ROLES.index(needed)


def require_role(held: Role | None, needed: Role) -> None:
    if not may(held, needed):
        raise refusal(
            "forbidden",
            f"this needs the {needed} role, and you have the {held} role",
            f"この操作には{IN_JAPANESE[needed]}の権限が必要です",
        )
