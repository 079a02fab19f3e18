"""Templates to pages, in the visitor's language."""

import re
import tomllib
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...application.accounts.statement import KINDS
from ...domain.billing.plausibility import IMPLAUSIBLE
from ...domain.billing.working import ROUNDINGS
from ...domain.days import DAY, JAPAN
from ...domain.tariff.revisions import REPRICING
from ...domain.values import Language, Text

HERE = Path(__file__).parent
LANGUAGE_COOKIE = "yakkan_language"
HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
}
_WORDS: dict[str, dict[str, list[str]]] = tomllib.loads((HERE / "words.toml").read_text("utf-8"))


def words(group: str, *names: str) -> Text | None:
    """From words.toml, under the first of `names` that it has."""
    pair = next((_WORDS[group][name] for name in names if name in _WORDS[group]), None)
    return Text(ja=pair[0], en=pair[1]) if pair else None


def language_of(request: Request) -> Language:
    chosen = request.query_params.get("lang") or request.cookies.get(LANGUAGE_COOKIE)
    return "en" if chosen == "en" else "ja"


def link(path: str, /, **query: object) -> str:
    """Ids go in the query, where a slash or a dot in one is only text."""
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"{path}?{urlencode(given)}" if given else path


def _figure(value: int | Decimal | None, sign: str = "") -> str:
    return "—" if value is None else format(value, f"{sign if value else ''},").replace("-", "−")


def _grouped(text: str) -> str:
    return _figure(Decimal(text)) if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text) else text


def _next_day(day: date) -> date:
    return day + DAY


def _blank(value: object) -> object:
    if isinstance(value, datetime):
        return f"{value.astimezone(JAPAN):%Y-%m-%d %H:%M}"
    return "" if value is None else value


_TEMPLATES = Environment(
    loader=FileSystemLoader(HERE / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=_blank,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_FILTERS: dict[str, Any] = {"figure": _figure, "grouped": _grouped, "next_day": _next_day}
_TEMPLATES.filters.update(_FILTERS)


def has_address(request: Request) -> bool:
    """A page that answers a POST may have none of its own to return to."""
    return request.method == "GET" or request.scope["path"].startswith(("/steps/", "/login"))


def render(request: Request, template: str, status: int = 200, **values: object) -> Response:
    language = language_of(request)

    def t(ja: str, en: str) -> str:
        return ja if language == "ja" else en

    def word(group: str, name: str) -> str:
        found = words(group, name)
        return found.to(language) if found else name

    is_page = has_address(request)
    here = quote("/" + request.scope["path"].lstrip("/")) if is_page else "/"
    query = dict(request.query_params) if is_page else {}
    page = _TEMPLATES.get_template(template).render(
        lang=language,
        t=t,
        word=word,
        link=link,
        path=here,
        query=query,
        other_language=link(here, **query | {"lang": t("en", "ja")}),
        visit=getattr(request.state, "visit", None),
        line_kinds=KINDS,
        roundings=ROUNDINGS,
        releasable=IMPLAUSIBLE,
        changed_rules=REPRICING,
        **values,
    )
    response = HTMLResponse(page, status)
    if "lang" in request.query_params:
        set_cookie(request, response, LANGUAGE_COOKIE, language, max_age=365 * 86_400)
    return response


def set_cookie(
    request: Request, response: Response, name: str, value: str, max_age: int | None = None
) -> None:
    secure = request.scope["scheme"] == "https"
    response.set_cookie(name, value, max_age, httponly=True, samesite="lax", secure=secure)


def redirect(to: str) -> Response:
    return RedirectResponse(to, 303)


def disposition(name: str, how: str = "attachment") -> dict[str, str]:
    return {"content-disposition": f"{how}; filename*=UTF-8''{quote(name, safe='')}"}
