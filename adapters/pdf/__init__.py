"""Invoices and letters as PDF, in Japanese."""

from pathlib import Path

from ...application.ledger import Ledger
from ...application.printing.invoices import invoice_paper
from ...application.printing.letters import Kind, letter
from ...application.printing.notices import notice_paper
from ...application.unit_of_work.jobs import Progress, no_progress
from ...domain.days import Month
from ...domain.refusal import checked
from ...domain.values import Id, Model
from .bulk import write_documents
from .invoice import document_sheet, notice_sheet
from .letters import letter_sheet
from .typesetting import Printed, typeset

__all__ = ["contract_pdf", "document_pdf", "write_month"]


class _Asked(Model):
    contract: Id
    kind: Kind


def print_document(ledger: Ledger, number: str) -> Printed:
    with ledger.runtime.reading() as reader:
        paper = invoice_paper(reader, number)
    return typeset(document_sheet(paper))


def print_notice(ledger: Ledger, number: str) -> Printed:
    with ledger.runtime.reading() as reader:
        paper = notice_paper(reader, number)
    return typeset(notice_sheet(paper))


def print_letter(ledger: Ledger, contract: str, kind: Kind) -> Printed:
    checked(_Asked, {"contract": contract, "kind": kind})
    with ledger.runtime.reading() as reader:
        found = letter(reader, contract, kind)
    return typeset(letter_sheet(found))


def document_pdf(ledger: Ledger, number: str) -> bytes:
    """An invoice or a correction, as it was known when it was issued."""
    return print_document(ledger, number).pdf


def contract_pdf(ledger: Ledger, contract: str, kind: Kind) -> bytes:
    """Refused where there is no such letter to send, such as a renewal that will not happen."""
    return print_letter(ledger, contract, kind).pdf


def write_month(
    ledger: Ledger, company: str, month: Month, folder: Path, progress: Progress = no_progress
) -> int:
    """Writes NUMBER.pdf for each document of a period that ends in the month, and counts them.

    If one cannot be printed, the rest are written first, and then it is refused.
    """
    return write_documents(ledger, company, month, folder, progress).all_or_refusal()
