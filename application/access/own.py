"""What users do to their own password and second factor. Each asks for the password again."""

from contextlib import AbstractContextManager
from typing import NamedTuple

from ...domain.refusal import invalid_input, invalid_state
from ...words import say
from ..ledger import Ledger
from ..unit_of_work.records import users
from ..unit_of_work.store import Transaction
from . import codes
from .logins import proven, spend_code
from .passwords import digest_of, hash_password, is_same_password
from .users import require_user, seconds


class Asker(NamedTuple):
    """`login` is the secret of the one login that outlasts the change."""

    name: str
    password: str
    address: str
    login: str


def _proven(ledger: Ledger, asker: Asker) -> AbstractContextManager[Transaction]:
    wrong = invalid_input("password", say("login.wrong_password"))
    return proven(ledger, asker.name, asker.password, asker.address, wrong)


def change_own_password(ledger: Ledger, asker: Asker, new: str) -> None:
    if is_same_password(new, asker.password):
        raise invalid_input("new_password", say("login.same_password"))
    hashed = hash_password(new, "new_password")
    with _proven(ledger, asker) as tx:
        users.save_user(tx, require_user(tx, asker.name)._replace(password=hashed))
        users.save_factors(tx, users.factors_of(tx, asker.name)._replace(own_password=1))
        users.end_logins_of(tx, asker.name, but=digest_of(asker.login))


def enrol(ledger: Ledger, asker: Asker, key: str, code: str) -> None:
    """Nothing is stored until a code shows that the app has the key."""
    if not codes.is_key(key):
        raise invalid_input("key", say("login.bad_key"))
    with _proven(ledger, asker) as tx:
        held = users.factors_of(tx, asker.name)
        if held.code_key:
            raise invalid_state(say("login.enrolled"))
        if (step := codes.step_of(key, code, seconds(ledger), 0)) is None:
            raise invalid_input("code", say("login.wrong_code"))
        users.save_factors(tx, held._replace(code_key=key, code_step=step))
        users.end_logins_of(tx, asker.name, but=digest_of(asker.login))


def withdraw(ledger: Ledger, asker: Asker, code: str) -> None:
    """A user of whom it is required must then enrol again, as when changing telephones."""
    with _proven(ledger, asker) as tx:
        if not spend_code(tx, asker.name, code, seconds(ledger)):
            raise invalid_input("code", say("login.wrong_code"))
        users.save_factors(tx, users.factors_of(tx, asker.name)._replace(code_key=None))
        users.end_logins_of(tx, asker.name, but=digest_of(asker.login))
