"""The pages that answer a call: search, a customer, a site and an invoice."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from ...application.customers import Match, bill_file, customer_file, dossier_of, matches
from ...application.printing import Kind, issued_papers
from ...application.supply import premises_of
from ...domain.refusal import Refusal
from ...domain.values import Id
from .. import pdf
from .charts import usage_and_cost
from .errors import status_of
from .reading import typed_day
from .rendering import disposition, link, redirect
from .visit import Visitor

router = APIRouter()
MATCHES_SHOWN = 30
# By section of the work list, the step that takes a task off it.
CLEARED_BY = {
    "missing_reading": "record_reading",
    "restart_due": "resume_supply",
    "plan_broken": "agree_instalments",
    "meter_expired": "exchange_meter",
    "meter_expiring": "exchange_meter",
    "meter_wrong": "exchange_meter",
    "follow_up": "complete_follow_up",
}


def _page_of(match: Match) -> str:
    if match.invoice:
        return link("/invoice", number=match.invoice)
    if match.customer:
        return link("/customer", id=match.customer)
    return link("/supply-point", id=match.supply_point)


@router.get("/search")
def find(visit: Visitor, q: Annotated[str, Query(max_length=200)] = "") -> Response:
    found = matches(visit.ledger, visit.request.app.state.index, q, MATCHES_SHOWN + 1)
    pages = set(map(_page_of, found))
    # Even a whole number opens nothing by itself if it is also part of somebody's telephone.
    if len(pages) == 1 and len(found) <= MATCHES_SHOWN:
        return redirect(pages.pop())
    rows = [(match, _page_of(match)) for match in found[:MATCHES_SHOWN]]
    return visit.page("search.html", rows=rows, more=len(found) > MATCHES_SHOWN)


@router.get("/customer")
def customer(visit: Visitor, id: Id, as_of: str = "", known_at: str = "") -> Response:
    try:
        day, known = typed_day("as_of", as_of), typed_day("known_at", known_at)
        found = dossier_of(visit.ledger, id, day, known)
    except Refusal as fault:  # The day is mistyped, or before the customer was known.
        name = customer_file(visit.ledger, id).name or id
        status = status_of(fault)
        return visit.page("customer_unknown.html", status, name=name, findings=fault.findings)
    own = [one for one in found.documents if one.customer == found.id]
    charts = {
        place.id: usage_and_cost([d for d in own if d.supply_point == place.id], place.carried)
        for place in found.places
    }
    holders = [stay.customer for place in found.places for stay in place.situation.stays]
    names = visit.names([*holders, *found.debtors.values()])
    papers = issued_papers(visit.ledger, id)
    return visit.page(
        "customer.html", c=found, known=known, charts=charts, names=names, papers=papers
    )


@router.get("/supply-point")
def supply_point(visit: Visitor, id: Id) -> Response:
    point = premises_of(visit.ledger, id)
    names = visit.names(stay.customer for stay in point.situation.stays)
    return visit.page("supply_point.html", point=point, names=names)


@router.get("/invoice")
def invoice(visit: Visitor, number: Id) -> Response:
    found = visit.ledger.explain(number)
    file = bill_file(visit.ledger, found.document)
    return visit.page("invoice.html", e=found, d=found.document, file=file)


def _pdf(content: bytes, name: str) -> Response:
    return Response(content, 200, disposition(f"{name}.pdf", "inline"), "application/pdf")


@router.get("/invoice.pdf")
def invoice_pdf(visit: Visitor, number: Id) -> Response:
    return _pdf(pdf.print_document(visit.ledger, number).pdf, number)


@router.get("/notice.pdf")
def notice_pdf(visit: Visitor, number: Id) -> Response:
    return _pdf(pdf.print_notice(visit.ledger, number).pdf, number)


@router.get("/contract.pdf")
def contract_pdf(visit: Visitor, id: Id, kind: Kind) -> Response:
    return _pdf(pdf.print_letter(visit.ledger, id, kind).pdf, f"{id}-{kind}")
