"""A user's own password (パスワード変更) and second factor. These open before enrolment too."""

import segno
from fastapi import APIRouter, Response
from markupsafe import Markup

from ....application import access
from ....domain.refusal import invalid_input
from ....words import say
from ..rendering import link, redirect
from ..visit import LOGIN_COOKIE, OWN_PAGE, Form, Sent, Visit, Visitor
from .checking import FAULTS, Check

router = APIRouter(prefix=OWN_PAGE)


def _page(visit: Visit, check: Check, form: str = "", key: str = "") -> Response:
    """A key that has been scanned stays the same after a mistyped code."""
    key = key if access.is_key(key) else access.new_key()
    code = segno.make(access.address_of(key, visit.user.name), error="m")
    picture = Markup(code.svg_inline(omitsize=True, light="#fff"))
    return check.page(visit, "own", form=form, key=key, picture=picture)


def _asker(visit: Visit, sent: Sent) -> access.Asker:
    request = visit.request
    address = request.client.host if request.client else ""
    password = sent.values.get("password", "")
    return access.Asker(visit.user.name, password, address, request.cookies[LOGIN_COOKIE])


@router.get("")
def own(visit: Visitor) -> Response:
    return _page(visit, Check())


@router.post("/password")
def change_password(visit: Visitor, sent: Form) -> Response:
    try:
        new = sent.values.get("new_password", "")
        if new != sent.values.get("password_again", ""):
            raise invalid_input("password_again", say("web.setup.passwords_differ"))
        access.change_own_password(visit.ledger, _asker(visit, sent), new)
    except FAULTS as error:
        return _page(visit, Check.refused(error), "password")
    return redirect(link(OWN_PAGE, saved="password"))


@router.post("/enrol")
def enrol(visit: Visitor, sent: Form) -> Response:
    try:
        access.enrol(visit.ledger, _asker(visit, sent), sent["secret"], sent["code"])
    except FAULTS as error:
        return _page(visit, Check.refused(error), "factor", sent["secret"])
    return redirect(link(OWN_PAGE, saved="enrolled"))


@router.post("/withdraw")
def withdraw(visit: Visitor, sent: Form) -> Response:
    try:
        access.withdraw(visit.ledger, _asker(visit, sent), sent["code"])
    except FAULTS as error:
        return _page(visit, Check.refused(error), "factor")
    return redirect(link(OWN_PAGE, saved="reset"))
