"""Keeps a form that was sent after its login had ended, and offers it again after the next."""

import secrets
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from urllib.parse import quote, urlsplit

from fastapi import APIRouter, Request, Response

from ...application.access import Logins, time_at
from ...domain.refusal import not_found
from ...words import say
from . import labels
from .rendering import has_address, link, redirect, render, set_cookie
from .visit import LOGIN_COOKIE, Sent, Visitor, ledger_of

router = APIRouter()

BROWSER_COOKIE = "yakkan_draft"
MOST_DRAFTS, MOST_BYTES, KEPT_FOR = 200, 200_000, timedelta(hours=1)
_SECRET = ("csrf", "password", "secret", "token")  # Parts of the names of boxes that are not kept.


@dataclass(frozen=True)
class Draft:
    """`user` is unknown once the ledger has forgotten the login."""

    to: str
    values: Mapping[str, str]
    user: str | None
    at: datetime


class Drafts:
    """In memory only, since they hold personal data. A key holds its browser's secret."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], Draft] = {}
        self._lock = threading.Lock()

    def keep(self, browser: str, draft: Draft) -> str:
        name = secrets.token_hex(8)
        with self._lock:
            fresh = [one for one in self._kept.items() if draft.at - one[1].at < KEPT_FOR]
            self._kept = dict(fresh[1 - MOST_DRAFTS :]) | {(browser, name): draft}
        return name

    def take(self, browser: str, name: str, user: str, now: datetime) -> Draft | None:
        with self._lock:
            draft = self._kept.get((browser, name))
            if draft and draft.user in (None, user) and now - draft.at < KEPT_FOR:
                return self._kept.pop((browser, name))
        return None


async def typed_into(request: Request) -> dict[str, str] | None:
    """What one of our own pages sent. Another site must not plant a form for a clerk to send."""
    headers, size = request.headers, request.headers.get("content-length", "")
    site, origin = headers.get("sec-fetch-site"), headers.get("origin", "")
    is_ours = site == "same-origin" if site else origin.partition("://")[2] == headers.get("host")
    is_plain = headers.get("content-type", "").startswith("application/x-www-form-urlencoded")
    is_small = size.isdecimal() and int(size) <= MOST_BYTES
    if request.scope["path"] == "/logout" or not (is_ours and is_plain and is_small):
        return None
    values = (await Sent.of(request)).values
    return {name: text for name, text in values.items() if not any(s in name for s in _SECRET)}


def _address(request: Request) -> str:
    return link(quote("/" + request.scope["path"].lstrip("/")), **request.query_params)


def to_the_login(request: Request, typed: Mapping[str, str] | None) -> Response:
    """Says why the login ended, and leads back to the page or the form."""
    ledger, secret = ledger_of(request), request.cookies.get(LOGIN_COOKIE)
    logins: Logins = request.app.state.logins
    why, user = logins.ending(ledger, secret) if secret else (None, None)
    if typed is None:
        wanted = _address(request) if has_address(request) else "/"
        return redirect(link("/login", next=None if wanted == "/" else wanted, ended=why))
    browser = request.cookies.get(BROWSER_COOKIE, "")[:100] or secrets.token_urlsafe(24)
    drafts: Drafts = request.app.state.drafts
    name = drafts.keep(browser, Draft(_address(request), typed, user, time_at(ledger)))
    response = redirect(link("/login", next=link("/resume", draft=name), ended=why or "closed"))
    set_cookie(request, response, BROWSER_COOKIE, browser)
    return response


def offered_again(request: Request, typed: Mapping[str, str]) -> Response:
    """For a page that was opened under an earlier login of this browser."""
    return _offer(request, _address(request), typed, 403)


def _offer(request: Request, to: str, typed: Mapping[str, str], status: int) -> Response:
    """A step goes back to its check, so that nothing is recorded unseen."""
    step = urlsplit(to).path.removeprefix("/steps/")
    is_step = step in labels.STEPS
    shown = [
        (label, text)
        for name, text in typed.items()
        if text
        and (label := labels.known(say(f"web.field.{step}.{name}"), say(f"web.field.{name}")))
    ]
    values = {**typed, "action": "preview"} if is_step else typed
    about = {"to": to, "values": values, "step": is_step and step, "shown": shown}
    return render(request, "resume.html", status, **about)


@router.get("/resume")
def resume(visit: Visitor, draft: str = "") -> Response:
    request = visit.request
    drafts: Drafts = request.app.state.drafts
    browser, now = request.cookies.get(BROWSER_COOKIE, ""), time_at(visit.ledger)
    if not (found := drafts.take(browser, draft, visit.user.name, now)):
        raise not_found(say("web.resume.gone"))
    return _offer(request, found.to, found.values, 200)
