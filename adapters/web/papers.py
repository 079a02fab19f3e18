"""Slips, receipts and certificates as PDF. Issuing one is a command, with a step of its own."""

from typing import Any

from fastapi import APIRouter, Response

from ...application.printing import IssuedPaper, issued_papers
from ...domain.values import Id
from .. import pdf
from ..pdf.typesetting import Printed
from .api import Caller
from .paging import Position
from .rendering import disposition
from .visit import Visitor

router = APIRouter()
api = APIRouter(prefix="/api", generate_unique_id_function=lambda route: route.name)
_AS_PDF: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"content": {"application/pdf": {}}}},
}


def _sent(printed: Printed, name: str) -> Response:
    return Response(printed.pdf, 200, disposition(f"{name}.pdf", "inline"), "application/pdf")


@router.get("/slip.pdf")
def slip_pdf(visit: Visitor, event: Position) -> Response:
    return print_slip(visit.ledger, event)


@router.get("/receipt.pdf")
def receipt_pdf(visit: Visitor, event: Position) -> Response:
    return print_receipt(visit.ledger, event)


@api.get("/papers")
def list_papers(ledger: Caller, customer: Id) -> list[IssuedPaper]:
    """The slips, receipts and certificates that were issued to a customer."""
    return issued_papers(ledger, customer)


@api.get("/invoice.pdf", **_AS_PDF)
def print_invoice(ledger: Caller, number: Id) -> Response:
    """An invoice or a correction, as issued."""
    return _sent(pdf.print_document(ledger, number), number)


@api.get("/notice.pdf", **_AS_PDF)
def print_notice(ledger: Caller, number: Id) -> Response:
    """A notice of late charges, as issued."""
    return _sent(pdf.print_notice(ledger, number), number)


@api.get("/slip.pdf", **_AS_PDF)
def print_slip(ledger: Caller, event: Position) -> Response:
    """The slip that an event issued."""
    return _sent(pdf.print_slip(ledger, event), f"slip-{event}")


@api.get("/receipt.pdf", **_AS_PDF)
def print_receipt(ledger: Caller, event: Position) -> Response:
    """The receipt, or the certificate of payments, that an event issued."""
    return _sent(pdf.print_receipt(ledger, event), f"receipt-{event}")
