"""The audit page's search of who looked at which customer (閲覧記録)."""

from functools import partial

from fastapi import APIRouter, Response

from ...application.access import find_looks
from ...domain.refusal import Refusal
from ...words import Worded, say
from ..files import cells
from . import labels
from .errors import status_of
from .paging import Position
from .reading import typed, typed_day
from .visit import Visitor

router = APIRouter()
SHOWN = 100


def _named(way: str) -> Worded:
    """A route or a command, by the name that an auditor knows."""
    path = way.partition(" ")[2]
    if way.startswith("yakkan "):
        return say("web.looks.command_line")
    if path.startswith("/api/"):
        return say("web.looks.api")
    return labels.known(say(f"web.way.{path.split('/')[1] or 'home'}")) or say("web.looks.console")


@router.get("/audit/looks")
def looks(
    visit: Visitor,
    customer: str = "",
    actor: str = "",
    way: str = "",
    since: str = "",
    until: str = "",
    cursor: Position = 0,
) -> Response:
    page = partial(visit.page, "looks.html", named=_named)
    try:
        found, waiting = find_looks(
            visit.ledger,
            customer=typed("customer", customer, cells.read_id),
            actor=actor.strip() or None,
            way=way or None,
            since=typed_day("since", since),
            until=typed_day("until", until),
            each=bool(way),
            skip=cursor,
            limit=SHOWN + 1,
        )
    except Refusal as fault:
        return page(status_of(fault), findings=fault.findings, found=[], waiting=0, following=None)
    following = cursor + SHOWN if found[SHOWN:] else None
    return page(findings=(), found=found[:SHOWN], waiting=waiting, following=following)
