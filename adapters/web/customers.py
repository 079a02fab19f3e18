"""The pages that answer a call: the work list, search, a customer, a site and an invoice."""

from datetime import date, datetime, time
from typing import Annotated

from fastapi import APIRouter, Query, Response

from ...application.audit import history
from ...application.billing.drafting import outstanding
from ...application.customers.matching import Match, search
from ...application.printing.letters import Kind
from ...application.unit_of_work.records import personal
from ...domain.days import JAPAN
from ...domain.refusal import Refusal
from ...domain.values import Id
from .. import pdf
from .dossier import dossier
from .errors import status_of
from .reading import typed_day
from .rendering import disposition, link, redirect
from .visit import Visitor

router = APIRouter()
TASKS_SHOWN, TASKS_IN_FULL, MATCHES_SHOWN = 8, 500, 30


@router.get("/")
def work_list(visit: Visitor, company: str = "", kind: str = "") -> Response:
    found = visit.ledger.work_list(company or None, limit=TASKS_IN_FULL if kind else TASKS_SHOWN)
    shown = [section for section in found if section.count and kind in ("", section.kind)]
    tasks = [task for section in shown for task in section.tasks]
    customers = {task.customer for task in tasks if task.customer}
    points = {task.supply_point for task in tasks if task.supply_point and not task.customer}
    with visit.ledger.runtime.reading() as reader:
        people = personal.read(reader.tx, "customer", customers)
        places = personal.read(reader.tx, "supply_point", points)
    return visit.page("work.html", sections=found, shown=shown, people=people, places=places)


def _page_of(match: Match) -> str:
    if match.invoice:
        return link("/invoice", number=match.invoice)
    if match.customer:
        return link("/customer", id=match.customer)
    return link("/supply-point", id=match.supply_point)


@router.get("/search")
def find(visit: Visitor, q: Annotated[str, Query(max_length=200)] = "") -> Response:
    with visit.ledger.runtime.reading() as reader:
        matches = search(reader, visit.request.app.state.index, q, MATCHES_SHOWN + 1)
    pages = set(map(_page_of, matches))
    # Even a whole number opens nothing by itself if it is also part of somebody's telephone.
    if len(pages) == 1 and len(matches) <= MATCHES_SHOWN:
        return redirect(pages.pop())
    rows = [(match, _page_of(match)) for match in matches[:MATCHES_SHOWN]]
    return visit.page("search.html", rows=rows, more=len(matches) > MATCHES_SHOWN)


@router.get("/customer")
def customer(visit: Visitor, id: Id, as_of: str = "", known_at: str = "") -> Response:
    with visit.ledger.runtime.reading() as now:
        now.customer(id)
        try:
            day, known = typed_day("as_of", as_of), typed_day("known_at", known_at)
            reader = now.known_at(datetime.combine(known, time.max, JAPAN) if known else None)
            day = day or min(known or date.max, now.today)
            found = dossier(reader, id, day)
        except Refusal as fault:  # The day is mistyped, or before the customer was known.
            details = now.details("customer", id)
            return visit.page(
                "customer_unknown.html", status_of(fault), details=details, findings=fault.findings
            )
        live = day == now.today and known is None
        seen = now.last_position()
    return visit.page("customer.html", c=found, day=day, known=known, live=live, seen=seen)


@router.get("/supply-point")
def supply_point(visit: Visitor, id: Id) -> Response:
    with visit.ledger.runtime.reading() as reader:
        site = reader.site(id)
        point = site.point
        occupants = [name for supply in point.supplies() for _, name in supply.customers]
        return visit.page(
            "supply_point.html",
            point=point,
            holds=outstanding(reader, site, reader.today).holds,
            today=reader.today,
            address=reader.details("supply_point", id).get("address"),
            people=personal.read(reader.tx, "customer", occupants),
            timeline=history.of_site(reader, id, history.Filter())[::-1],
            seen=reader.last_position(),
        )


@router.get("/invoice")
def invoice(visit: Visitor, number: Id) -> Response:
    explanation = visit.ledger.explain(number)
    with visit.ledger.runtime.reading() as reader:
        details = reader.details("customer", explanation.document.customer)
        seen = reader.last_position()
    document = explanation.document
    return visit.page("invoice.html", e=explanation, d=document, details=details, seen=seen)


def _pdf(content: bytes, name: str) -> Response:
    return Response(content, 200, disposition(f"{name}.pdf", "inline"), "application/pdf")


@router.get("/invoice.pdf")
def invoice_pdf(visit: Visitor, number: Id) -> Response:
    return _pdf(pdf.document_pdf(visit.ledger, number), number)


@router.get("/notice.pdf")
def notice_pdf(visit: Visitor, number: Id) -> Response:
    return _pdf(pdf.print_notice(visit.ledger, number).pdf, number)


@router.get("/contract.pdf")
def contract_pdf(visit: Visitor, id: Id, kind: Kind) -> Response:
    return _pdf(pdf.contract_pdf(visit.ledger, id, kind), f"{id}-{kind}")
