"""Who may use the console and the API: users, their passwords, logins and tokens."""

from ..unit_of_work.roles import Role
from .logins import THROTTLE_SECONDS, Logins, log_in, log_out
from .passwords import digest_of, new_password
from .tokens import Token, issue_token, list_tokens, revoke_token, user_of_token
from .users import (
    User,
    add_user,
    change_user,
    list_users,
    require_company,
    require_every_company,
    set_password,
)
