"""Setting up: a company, its tariffs, its users and its book, in the order of a first day."""

from fastapi import APIRouter, Response

from ....application.office import stages_done
from ..visit import Visitor
from . import book, companies, own, tariffs, users

router = APIRouter()


@router.get("/setup")
def overview(visit: Visitor) -> Response:
    done = stages_done(visit.ledger)
    coming = next((stage for stage, is_done in done.items() if not is_done), None)
    return visit.page("setup/overview.html", stages=done, coming=coming)


for _pages in (companies, tariffs, users, own, book):
    router.include_router(_pages.router)
