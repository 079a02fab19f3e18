"""The users of the console and the API: their roles and companies."""

import json
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from ...domain.refusal import checked, invalid_state, not_found
from ...domain.values import CompanyId, Model
from ...words import say
from ..arguments import checking
from ..ledger import Ledger
from ..unit_of_work.records import users
from ..unit_of_work.roles import Role, may, require_role
from ..unit_of_work.store import Transaction
from ..unit_of_work.work import Work
from .passwords import digest_of, hash_password

NAME = r"^[a-z0-9][a-z0-9._@-]{0,59}$"


class User(Model):
    """`companies` is None for every company, those added later included."""

    name: Annotated[str, Field(pattern=NAME)]
    role: Role
    companies: Annotated[tuple[CompanyId, ...], Field(min_length=1)] | None
    disabled: bool = False
    second_factor: bool = False
    second_factor_required: bool = False

    @property
    def must_enrol(self) -> bool:
        return self.second_factor_required and not self.second_factor

    def at(self, ledger: Ledger) -> Ledger:
        return ledger.acting_as(self.name, self.role, self.companies)

    def may(self, role: Role) -> bool:
        return may(self.role, role)

    def require(self, role: Role) -> None:
        require_role(self.role, role)


def seconds(ledger: Ledger) -> int:
    return int(ledger.runtime.now().timestamp())


def _user(tx: Transaction, row: users.UserRow) -> User:
    factors = users.factors_of(tx, row.name)
    fields = {"name": row.name, "role": row.role, "disabled": bool(row.disabled)} | {
        "second_factor": factors.code_key is not None,
        "second_factor_required": bool(factors.code_required),
    }
    return User.model_validate(fields | {"companies": json.loads(row.companies or "null")})


def find_user(tx: Transaction, name: str) -> User | None:
    return _user(tx, row) if (row := users.user(tx, name)) else None


def require_user(tx: Transaction, name: str) -> users.UserRow:
    if row := users.user(tx, name):
        return row
    raise not_found(say("user.unknown", name=name))


def require_company(ledger: Ledger, company: str) -> None:
    with ledger.runtime.reading() as reader:
        reader.require_company(company)


def require_every_company(ledger: Ledger) -> None:
    with ledger.runtime.reading() as reader:
        reader.require_every_company()


def require_administrator(ledger: Ledger) -> None:
    ledger.runtime.require("admin")
    require_every_company(ledger)


@checking
def list_users(ledger: Ledger) -> list[User]:
    require_administrator(ledger)
    with ledger.runtime.store.read() as tx:
        return [_user(tx, row) for row in users.every_user(tx)]


def _save(work: Work, user: User, password: str) -> None:
    for company in user.companies or ():
        work.require_company(company)
    companies = json.dumps(user.companies) if user.companies else None
    users.save_user(
        work.tx, users.UserRow(user.name, user.role, companies, int(user.disabled), password)
    )
    factors = users.factors_of(work.tx, user.name)
    users.save_factors(work.tx, factors._replace(code_required=int(user.second_factor_required)))


@checking
def add_user(
    ledger: Ledger,
    name: str,
    role: str,
    companies: Sequence[str] | None,
    password: str,
    *,
    second_factor_required: bool = False,
    dry_run: bool = False,
) -> User:
    require_administrator(ledger)
    user = checked(
        User,
        {
            "name": name,
            "role": role,
            "companies": companies,
            "second_factor_required": second_factor_required,
        },
    )
    hashed = hash_password(password)
    with ledger.runtime.working(keep=not dry_run) as work:
        if find_user(work.tx, name):
            raise invalid_state(say("user.exists", name=name))
        _save(work, user, hashed)
    return user


@checking
def change_user(
    ledger: Ledger,
    name: str,
    *,
    role: Role | None = None,
    companies: Sequence[str] | Literal["same"] | None = "same",
    disabled: bool | None = None,
    second_factor_required: bool | None = None,
    dry_run: bool = False,
) -> User:
    """Holds from the user's next request. Nobody is deleted, for the log names them."""
    require_administrator(ledger)
    given = {"role": role, "disabled": disabled, "second_factor_required": second_factor_required}
    changes: dict[str, object] = {key: one for key, one in given.items() if one is not None}
    if companies != "same":
        changes["companies"] = companies
    with ledger.runtime.working(keep=not dry_run) as work:
        held = require_user(work.tx, name)
        was = _user(work.tx, held)
        user = checked(User, was.model_dump() | changes)
        is_own = ledger.runtime.role is not None and name == ledger.runtime.actor
        is_less = (
            user.disabled or user.role != was.role or user.companies not in (None, was.companies)
        )
        if is_own and is_less:
            raise invalid_state(say("user.own_rights"))
        _save(work, user, held.password)
        if user.disabled:
            users.end_logins_of(work.tx, name)
    return user


@checking
def set_password(ledger: Ledger, name: str, password: str) -> User:
    """Ends the user's logins, and lifts any wait that wrong guesses have caused."""
    require_administrator(ledger)
    hashed = hash_password(password)
    with ledger.runtime.store.write() as tx:
        held = require_user(tx, name)
        users.save_user(tx, held._replace(password=hashed))
        users.forget_attempts(tx, digest_of(name))
        users.end_logins_of(tx, name)
        users.save_factors(tx, users.factors_of(tx, name)._replace(own_password=0))
        return _user(tx, held)


def reset_second_factor(ledger: Ledger, name: str) -> User:
    """For a lost telephone. It ends the user's logins, and lifts any wait."""
    require_administrator(ledger)
    with ledger.runtime.store.write() as tx:
        held = require_user(tx, name)
        users.save_factors(tx, users.factors_of(tx, name)._replace(code_key=None))
        users.forget_attempts(tx, digest_of(name))
        users.end_logins_of(tx, name)
        return _user(tx, held)
