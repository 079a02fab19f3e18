"""One paper, or a folder of them. Workers may be on other machines, so the caller writes."""

import re
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from ...application import Ledger, Refusal, printing
from ...application.arguments import checking
from ...application.printing import InvoicePaper, Kind, NoticePaper, Paper, Wanted
from ...domain.days import Month
from ...domain.progress import Progress, no_progress
from ..files.writing import replacing
from .invoice import document_sheet, notice_sheet
from .letters import letter_sheet
from .receipts import receipt_sheet, slip_sheet
from .typesetting import Printed, typeset


class Written(NamedTuple):
    """Both mappings are by file name. One unreadable history does not stop the rest."""

    written: int
    missing_glyphs: dict[str, tuple[str, ...]]
    refused: dict[str, Refusal]

    def all_or_refusal(self) -> int:
        for refusal in self.refused.values():
            raise refusal
        return self.written


@checking
def print_document(ledger: Ledger, number: str) -> Printed:
    """An invoice or a correction, as it was known when it was issued."""
    return _print(printing.paper_for(ledger, Wanted("document", number)))


@checking
def print_notice(ledger: Ledger, number: str) -> Printed:
    return _print(printing.paper_for(ledger, Wanted("notice", number)))


@checking
def print_letter(ledger: Ledger, contract: str, kind: Kind) -> Printed:
    """Refused where there is no such letter to send, such as a renewal that will not happen."""
    return _print(printing.paper_for(ledger, printing.letter_about(contract, kind)))


@checking
def print_slip(ledger: Ledger, event: int) -> Printed:
    """The slip that this event issued."""
    return typeset(slip_sheet(printing.slip_paper(ledger, event)))


@checking
def print_receipt(ledger: Ledger, event: int) -> Printed:
    """The receipt or certificate that this event issued, while its payments stand."""
    return typeset(receipt_sheet(printing.receipt_paper(ledger, event)))


@checking
def write_documents(
    ledger: Ledger, company: str, month: Month, folder: Path, *, progress: Progress = no_progress
) -> Written:
    """NUMBER.pdf for each invoice and correction of a period that ends in the month."""
    return _write(ledger, printing.documents_in(ledger, company, month), folder, progress)


@checking
def write_since(
    ledger: Ledger, number: str, folder: Path, *, progress: Progress = no_progress
) -> Written:
    return _write(ledger, printing.documents_since(ledger, number), folder, progress)


@checking
def write_notices(
    ledger: Ledger, company: str, month: Month, folder: Path, *, progress: Progress = no_progress
) -> Written:
    return _write(ledger, printing.notices_in(ledger, company, month), folder, progress)


@checking
def write_letters(
    ledger: Ledger,
    kind: Kind,
    company: str,
    month: Month,
    folder: Path,
    *,
    progress: Progress = no_progress,
) -> Written:
    return _write(ledger, printing.letters_in(ledger, kind, company, month), folder, progress)


def _print(paper: Paper) -> Printed:
    if isinstance(paper, InvoicePaper):
        return typeset(document_sheet(paper))
    return typeset(notice_sheet(paper) if isinstance(paper, NoticePaper) else letter_sheet(paper))


def _write(ledger: Ledger, wanted: Sequence[Wanted], folder: Path, progress: Progress) -> Written:
    folder.mkdir(parents=True, exist_ok=True)
    count, missing, refused = 0, dict[str, tuple[str, ...]](), dict[str, Refusal]()
    for one, printed in printing.print_each(ledger, wanted, _print, progress):
        name = _file_name(one)
        if isinstance(printed, Refusal):
            refused[name] = printed
            continue
        with replacing(folder / name) as scratch:
            scratch.write_bytes(printed.pdf)
        count += 1
        if printed.missing:
            missing[name] = printed.missing
    return Written(count, missing, refused)


def _file_name(wanted: Wanted) -> str:
    if wanted.kind in ("document", "notice"):
        return f"{wanted.name}.pdf"
    # A contract's id may hold any character, and two may differ only in case.
    legible = re.sub("[^A-Za-z0-9-]", "_", wanted.name)[:40]
    return f"{wanted.kind}-{legible}-{sha256(wanted.name.encode()).hexdigest()[:10]}.pdf"
