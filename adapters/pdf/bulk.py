"""A month's papers, shared over workers. They may be on other machines, so the caller writes."""

import re
from collections.abc import Callable, Sequence
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple, TypeVar

from ...application.ledger import Ledger
from ...application.printing.invoices import invoice_paper, serials_of, serials_since
from ...application.printing.letters import Kind, contracts_of, letter
from ...application.printing.notices import notice_paper, notices_of
from ...application.unit_of_work.jobs import Progress
from ...application.unit_of_work.reader import Reader
from ...domain.batches import batches
from ...domain.billing.events import document_number
from ...domain.days import Month
from ...domain.refusal import Refusal, checked
from ...domain.values import Model
from ..files.writing import replacing
from .invoice import document_sheet, notice_sheet
from .letters import letter_sheet
from .sheet import Sheet
from .typesetting import Printed, typeset

T = TypeVar("T")
PAPERS_PER_TASK = 25
# A file's name, and its content or why there is none.
Paper = tuple[str, Printed | Refusal]
_Letters = tuple[Kind, Month, list[str]]


class _Asked(Model):
    month: Month


class Written(NamedTuple):
    """Both are by file name. One unreadable history does not stop the rest from printing."""

    count_written: int
    missing_glyphs: dict[str, tuple[str, ...]]
    refused: dict[str, Refusal]

    def all_or_refusal(self) -> int:
        for refusal in self.refused.values():
            raise refusal
        return self.count_written


def write_documents(
    ledger: Ledger, company: str, month: Month, folder: Path, progress: Progress
) -> Written:
    checked(_Asked, {"month": month})
    with ledger.runtime.reading() as reader:
        serials = serials_of(reader, company, month)
    return _write(ledger, _documents, _numbered(company, serials), folder, progress)


def write_since(ledger: Ledger, number: str, folder: Path, progress: Progress) -> Written:
    with ledger.runtime.reading() as reader:
        company, serials = serials_since(reader, number)
    return _write(ledger, _documents, _numbered(company, serials), folder, progress)


def _numbered(company: str, serials: Sequence[int]) -> list[list[str]]:
    return list(batches((document_number(company, n) for n in serials), PAPERS_PER_TASK))


def write_notices(
    ledger: Ledger, company: str, month: Month, folder: Path, progress: Progress
) -> Written:
    checked(_Asked, {"month": month})
    with ledger.runtime.reading() as reader:
        numbers = notices_of(reader, company, month)
    return _write(ledger, _notices, list(batches(numbers, PAPERS_PER_TASK)), folder, progress)


def write_letters(
    ledger: Ledger, kind: Kind, company: str, month: Month, folder: Path, progress: Progress
) -> Written:
    checked(_Asked, {"month": month})
    with ledger.runtime.reading() as reader:
        names = contracts_of(reader, company)
    tasks: list[_Letters] = [(kind, month, some) for some in batches(names, PAPERS_PER_TASK)]
    return _write(ledger, _letters, tasks, folder, progress)


def _write(
    ledger: Ledger,
    job: Callable[[Reader, T], list[Paper]],
    tasks: Sequence[T],
    folder: Path,
    progress: Progress,
) -> Written:
    folder.mkdir(parents=True, exist_ok=True)
    count, missing, refused = 0, dict[str, tuple[str, ...]](), dict[str, Refusal]()
    for done, papers in enumerate(ledger.runtime.jobs().map(job, tasks), 1):
        for name, paper in papers:
            if isinstance(paper, Refusal):
                refused[name] = paper
                continue
            with replacing(folder / name) as scratch:
                scratch.write_bytes(paper.pdf)
            count += 1
            if paper.missing:
                missing[name] = paper.missing
        progress(done, len(tasks))
    return Written(count, missing, refused)


def _documents(reader: Reader, numbers: list[str]) -> list[Paper]:
    return _by_number(numbers, lambda number: document_sheet(invoice_paper(reader, number)))


def _notices(reader: Reader, numbers: list[str]) -> list[Paper]:
    return _by_number(numbers, lambda number: notice_sheet(notice_paper(reader, number)))


def _by_number(numbers: list[str], sheet: Callable[[str], Sheet]) -> list[Paper]:
    papers: list[Paper] = []
    for number in numbers:
        try:
            paper = typeset(sheet(number))
        except Refusal as refusal:
            paper = refusal
        papers.append((f"{number}.pdf", paper))
    return papers


def _letters(reader: Reader, task: _Letters) -> list[Paper]:
    kind, month, contracts = task
    papers: list[Paper] = []
    for contract in contracts:
        try:
            paper = typeset(letter_sheet(letter(reader, contract, kind, month)))
        except Refusal as refusal:
            if refusal.code == "invalid_state":  # Nothing to tell this month.
                continue
            paper = refusal
        papers.append((_file_name(kind, contract), paper))
    return papers


def _file_name(kind: Kind, contract: str) -> str:
    """An id may hold any character, and two may differ only in case, so a digest goes with it."""
    legible = re.sub("[^A-Za-z0-9-]", "_", contract)[:40]
    return f"{kind}-{legible}-{sha256(contract.encode()).hexdigest()[:10]}.pdf"
