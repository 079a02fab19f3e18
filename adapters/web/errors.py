"""Every failure, as problem+json (RFC 9457) for the API and as a page for the console."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from http import HTTPStatus
from typing import Any, cast

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from ...application import StorageError
from ...application.access import THROTTLE_SECONDS
from ...application.results import Refused
from ...domain.refusal import Refusal, refusal
from ...words import Listed, say
from . import drafts, labels
from .rendering import HEADERS, redirect, render
from .visit import OWN_PAGE

PROBLEM = "application/problem+json"

_STATUSES = {
    "unauthenticated": 401,
    "forbidden": 403,
    "not_found": 404,
    "invalid_input": 422,
    "id_reused": 422,
    "throttled": 429,
    "storage": 503,
}
_HEADERS = {401: {"www-authenticate": "Bearer"}, 429: {"retry-after": str(THROTTLE_SECONDS)}}
HTTP_CODES = {404: "not_found", 405: "method_not_allowed", 413: "too_large"}


class Problem(Refused):
    """`code` says what was refused, and `detail` repeats `message`."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str


def status_of(fault: Refusal) -> int:
    """A rule that stands in the way is a conflict."""
    return _STATUSES.get(fault.code, 409)


def _answer(
    request: Request,
    fault: Refusal,
    status: int,
    headers: Mapping[str, str] | None = None,
    typed: Mapping[str, str] | None = None,
) -> Response:
    path: str = request.scope["path"]
    if path.startswith("/api/") or path in ("/api", "/healthz"):
        title, fields = HTTPStatus(status).phrase, dict(Refused.of(fault))
        problem = Problem(title=title, status=status, detail=fault.message, **fields)
        headers = headers or _HEADERS.get(status)
        return JSONResponse(problem.model_dump(mode="json"), status, headers, PROBLEM)
    if fault.code == "must_enrol":
        return redirect(OWN_PAGE)
    if status == 401:
        return drafts.to_the_login(request, typed)
    if typed is not None:
        return drafts.offered_again(request, typed)
    page = render(request, "error.html", status, findings=fault.findings)
    page.headers.update(headers or {})
    return page


def http_error(request: Request, error: Exception) -> Response:
    error = error if isinstance(error, HTTPException) else HTTPException(400)
    code = HTTP_CODES.get(error.status_code, "invalid_input")
    fault = refusal(code, say(f"web.http.{code}", detail=error.detail))
    return _answer(request, fault, error.status_code, error.headers)


def _refused(request: Request, error: Exception) -> Response:
    assert isinstance(error, Refusal)
    return _answer(request, error, status_of(error))


async def _refused_keeping_the_form(request: Request, error: Exception) -> Response:
    """A form that fails only for its login is not the clerk's fault."""
    assert isinstance(error, Refusal)
    status, typed = status_of(error), None
    if status == 401 or error.findings[0].sentence == "web.refused.form_expired":
        with suppress(HTTPException, ClientDisconnect):
            typed = await drafts.typed_into(request) if request.method == "POST" else None
    return await run_in_threadpool(_answer, request, error, status, None, typed)


def _bad_parameters(request: Request, error: Exception) -> Response:
    assert isinstance(error, RequestValidationError)
    faults = cast("list[dict[str, Any]]", error.errors())
    causes = {f["loc"][-1]: f["msg"].removeprefix("Value error, ") for f in faults}
    listed = "; ".join(f"{name}: {cause}" for name, cause in causes.items())
    why = say(
        "web.refused.parameters",
        causes=listed,
        names=Listed(tuple(labels.field(str(name)) for name in causes)),
    )
    return _refused(request, refusal("invalid_input", why))


def storage_refusal(error: Exception) -> Refusal:
    """The cause names the database, so only the operator sees it."""
    logging.getLogger("yakkan").error("storage: %s", error)
    return refusal("storage", say("web.refused.storage"))


def _storage_failed(request: Request, error: Exception) -> Response:
    return _refused(request, storage_refusal(error))


def unexpected_refusal() -> Refusal:
    return refusal("internal", say("web.refused.internal"))


def _unexpected(request: Request, error: Exception) -> Response:
    return _answer(request, unexpected_refusal(), 500, HEADERS)  # This one passes no middleware.


def install(app: FastAPI) -> None:
    app.add_exception_handler(Refusal, _refused_keeping_the_form)
    app.add_exception_handler(HTTPException, http_error)
    app.add_exception_handler(ClientDisconnect, http_error)
    app.add_exception_handler(RequestValidationError, _bad_parameters)
    app.add_exception_handler(StorageError, _storage_failed)
    app.add_exception_handler(Exception, _unexpected)
