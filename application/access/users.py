"""The users of the console and the API: their roles and companies."""

import json
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field
from sqlalchemy import Connection

from ...domain.refusal import checked, invalid_state, not_found
from ...domain.values import CompanyId, Model
from ...projections import sql
from ..ledger import Ledger
from ..unit_of_work.command import Role
from ..unit_of_work.records import users
from ..unit_of_work.work import Work
from .passwords import digest_of, hash_password

NAME = r"^[a-z0-9][a-z0-9._@-]{0,59}$"


class User(Model):
    """`companies` is None for every company, those added later included."""

    name: Annotated[str, Field(pattern=NAME)]
    role: Role
    companies: Annotated[tuple[CompanyId, ...], Field(min_length=1)] | None
    disabled: bool = False

    def at(self, ledger: Ledger) -> Ledger:
        return ledger.acting_as(self.name, self.role, self.companies)


def seconds(ledger: Ledger) -> int:
    return int(ledger.runtime.now().timestamp())


def _select(connection: Connection, where: str = "", *values: object) -> list[User]:
    query = f"select name, role, companies, disabled from users {where} order by name"
    return [
        User(name=name, role=role, companies=json.loads(companies or "null"), disabled=bool(off))
        for name, role, companies, off in sql.fetch(connection, query, *values)
    ]


def find_user(connection: Connection, name: str) -> User | None:
    found = _select(connection, "where name = ?", name) if name.isprintable() else []
    return found[0] if found else None


def require_user(connection: Connection, name: str) -> User:
    if user := find_user(connection, name):
        return user
    raise not_found(f"there is no user {name!r}", f"利用者 {name!r} は登録されていません")


def require_administrator(ledger: Ledger) -> None:
    ledger.runtime.require("admin")
    with ledger.runtime.reading() as reader:
        reader.require_every_company()


def list_users(ledger: Ledger) -> list[User]:
    require_administrator(ledger)
    with ledger.runtime.store.read() as tx:
        return _select(tx.connection)


def _rights(work: Work, user: User) -> sql.Values:
    for company in user.companies or ():
        work.require_company(company)
    return user.role, json.dumps(user.companies) if user.companies else None, int(user.disabled)


def add_user(
    ledger: Ledger, name: str, role: str, companies: Sequence[str] | None, password: str
) -> User:
    require_administrator(ledger)
    user = checked(User, {"name": name, "role": role, "companies": companies})
    hashed = hash_password(password)
    with ledger.runtime.working() as work:
        if find_user(work.connection, name):
            raise invalid_state(f"there is a user {name} already", f"利用者 {name} は登録済みです")
        sql.insert(work.connection, users, [(name, *_rights(work, user), hashed)])
    return user


def change_user(ledger: Ledger, name: str, **changes: object) -> User:
    """Holds from the user's next request. Nobody is deleted, for the log names them."""
    require_administrator(ledger)
    with ledger.runtime.working() as work:
        user = checked(User, require_user(work.connection, name).model_dump() | changes)
        update = "update users set role = ?, companies = ?, disabled = ? where name = ?"
        sql.execute(work.connection, update, [(*_rights(work, user), name)])
        if user.disabled:
            _end_logins(work.connection, name)
    return user


def set_password(ledger: Ledger, name: str, password: str) -> User:
    """Ends the user's logins, and lifts any wait that wrong guesses have caused."""
    require_administrator(ledger)
    hashed = hash_password(password)
    with ledger.runtime.store.write() as tx:
        user = require_user(tx.connection, name)
        sql.execute(tx.connection, "update users set password = ? where name = ?", [(hashed, name)])
        sql.execute(
            tx.connection, "delete from login_attempts where name = ?", [(digest_of(name),)]
        )
        _end_logins(tx.connection, name)
    return user


def _end_logins(connection: Connection, name: str) -> None:
    sql.execute(connection, "delete from logins where holder = ?", [(name,)])
