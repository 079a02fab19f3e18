"""Users (利用者), and their API tokens. A new secret is shown once, in the answer that made it."""

from collections.abc import Mapping
from typing import Annotated

from fastapi import APIRouter, Depends, Response

from ....application import access
from ....application.access import User, digest_of
from ....domain.refusal import invalid_input, not_found, refusal
from ....domain.values import Id
from ....words import say
from ...files import cells
from ..reading import needed, typed, validated
from ..rendering import link, redirect
from ..visit import Form, Sent, Visit, Visitor
from .checking import FAULTS, Check, is_confirmed

router = APIRouter(prefix="/setup")


def _manager(visit: Visitor) -> Visit:
    access.require_administrator(visit.ledger)
    return visit


Manager = Annotated[Visit, Depends(_manager)]


def _named(visit: Manager, name: Id) -> User:
    for user in access.list_users(visit.ledger):
        if user.name == name:
            return user
    raise not_found(say("user.unknown", name=name))


Named = Annotated[User, Depends(_named)]


@router.get("/users")
def users(visit: Manager) -> Response:
    found = access.list_users(visit.ledger)
    return visit.page("setup/users.html", users=found)


def _values(user: User) -> dict[str, str]:
    ticked = {
        "every_company": user.companies is None,
        "second_factor_required": user.second_factor_required,
        "disabled": user.disabled,
    } | {f"company.{company}": True for company in user.companies or ()}
    return {"role": user.role} | {name: "yes" for name, is_on in ticked.items() if is_on}


def _typed(visit: Visit, sent: Sent, name: str) -> User:
    companies = [company for company in visit.companies() if sent[f"company.{company}"]]
    if bool(companies) == bool(sent["every_company"]):
        raise invalid_input("companies", say("web.setup.which_companies"))
    flags = {flag: bool(sent[flag]) for flag in ("second_factor_required", "disabled")}
    return validated(
        User, {"name": name, "role": sent["role"], "companies": companies or None} | flags
    )


def _page(
    visit: Visit, check: Check, user: User | None, values: Mapping[str, str] | None = None
) -> Response:
    tokens = [one for one in access.list_tokens(visit.ledger) if user and one.user == user.name]
    held = _values(user) if user else {"role": "clerk"}
    return check.page(
        visit,
        "user",
        user=user,
        values=held if values is None else values,
        tokens=tokens,
        roles=access.ROLES,
    )


def _secret(visit: Visit, kind: str, user: str, secret: str) -> Response:
    return visit.page("setup/secret.html", kind=kind, user=user, secret=secret)


@router.get("/new-user")
def open_new(visit: Manager) -> Response:
    return _page(visit, Check(), None)


@router.post("/new-user")
def send_new(visit: Manager, sent: Form) -> Response:
    try:
        user = _typed(visit, sent, needed("name", sent["name"], cells.read_id).lower())
        previewed, password = digest_of(user.model_dump_json()), access.new_password()
        confirmed = is_confirmed(sent, previewed)
        access.add_user(
            visit.ledger,
            user.name,
            user.role,
            user.companies,
            password,
            second_factor_required=user.second_factor_required,
            dry_run=not confirmed,
        )
    except FAULTS as error:
        return _page(visit, Check.refused(error), None, sent.values)
    if confirmed:
        return _secret(visit, "password", user.name, password)
    return _page(visit, Check(result=user, previewed=previewed), None, sent.values)


@router.get("/user")
def open_user(visit: Manager, user: Named) -> Response:
    return _page(visit, Check(), user)


@router.post("/user")
def send_user(visit: Manager, sent: Form, user: Named) -> Response:
    try:
        wanted = _typed(visit, sent, user.name)
        # With the user as they are, so that another admin's change in between is checked again.
        previewed = digest_of(user.model_dump_json() + wanted.model_dump_json())
        confirmed = is_confirmed(sent, previewed)
        changed = access.change_user(
            visit.ledger,
            user.name,
            role=wanted.role,
            companies=wanted.companies,
            disabled=wanted.disabled,
            second_factor_required=wanted.second_factor_required,
            dry_run=not confirmed,
        )
    except FAULTS as error:
        return _page(visit, Check.refused(error), user, sent.values)
    if confirmed:
        return redirect(link("/setup/users", saved="user"))
    return _page(visit, Check(result=changed, previewed=previewed), user, sent.values)


@router.post("/user/password")
def new_password(visit: Manager, sent: Form, user: Named) -> Response:
    access.set_password(visit.ledger, user.name, password := access.new_password())
    return _secret(visit, "password", user.name, password)


@router.post("/user/second-factor")
def reset_second_factor(visit: Manager, sent: Form, user: Named) -> Response:
    access.reset_second_factor(visit.ledger, user.name)
    return redirect(link("/setup/user", name=user.name, saved="reset"))


@router.post("/user/token")
def issue_token(visit: Manager, sent: Form, user: Named) -> Response:
    try:
        # Reloading the page that showed a token must not issue another.
        if sent.seen() != sum(one.user == user.name for one in access.list_tokens(visit.ledger)):
            raise refusal("outdated", say("web.setup.token_issued"))
        days = typed("days", sent["days"], cells.read_whole)
        _, secret = access.issue_token(
            visit.ledger, user.name, label=sent["label"] or None, days=days
        )
    except FAULTS as error:
        return _page(visit, Check.refused(error), user, sent.values | _values(user))
    return _secret(visit, "token", user.name, secret)


@router.post("/user/revoke")
def revoke_token(visit: Manager, sent: Form) -> Response:
    revoked = access.revoke_token(visit.ledger, sent["token"])
    return redirect(link("/setup/user", name=revoked.user, saved="revoked"))
