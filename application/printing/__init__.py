"""What printed documents say. adapters/pdf puts it into words and on paper."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .invoices import InvoicePaper
    from .issued import (
        IssuedPaper,
        ReceiptPaper,
        SlipPaper,
        issued_papers,
        receipt_paper,
        slip_paper,
    )
    from .letters import Kind, Letter
    from .notices import NoticePaper
    from .outlook import NextPeriod
    from .papers import (
        Paper,
        Wanted,
        documents_in,
        documents_since,
        letter_about,
        letters_in,
        notices_in,
        paper_for,
        print_each,
    )
    from .parties import Issuer, Recipient
    from .paying import Paying
    from .runs import month_run, print_together, recipients

__getattr__ = on_first_use(__name__)
