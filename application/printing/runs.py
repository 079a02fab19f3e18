"""A month's invoices and corrections, gathered many at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

from ...domain.batches import batches
from ...domain.billing.events import CorrectionIssued, InvoiceIssued, document_number
from ...domain.days import Month, add_months, month_bounds, month_of
from ...domain.metering.events import ReadingEstimated, ReadingRecorded
from ...domain.refusal import Refusal
from ...domain.site import site_from
from ...projections import documents
from ..ledger import Ledger
from ..results import DocumentView
from ..unit_of_work.reader import BATCH, Reader
from ..unit_of_work.store import Subject
from .invoices import CHART_MONTHS, InvoicePaper, invoice_paper, paper_at
from .papers import serials_in
from .parties import Particulars, Recipient
from .paying import Payers

R = TypeVar("R")
_DOCUMENTS = frozenset({InvoiceIssued.topic, CorrectionIssued.topic})
_ROUTINE = _DOCUMENTS | {ReadingRecorded.topic, ReadingEstimated.topic}


class Run(NamedTuple):
    """No document before the position `charted_from` is in any of these papers' charts."""

    company: str
    serials: Sequence[int]
    charted_from: int


def month_run(ledger: Ledger, company: str, month: Month) -> Run:
    serials = serials_in(ledger, company, month)
    if not serials:
        return Run(company, serials, 0)
    first_day, _ = month_bounds(add_months(month, 1 - CHART_MONTHS))
    with ledger.runtime.reading() as reader:
        return Run(company, serials, documents.last_before(reader.tx, company, first_day) + 1)


def recipients(ledger: Ledger, run: Run) -> Iterator[tuple[int, Recipient]]:
    """By serial, as each paper is addressed. It reads no history."""
    for some in batches(run.serials, BATCH):
        with ledger.runtime.reading() as reader:
            rows = documents.numbered(reader.tx, run.company, some)
            known = Particulars(reader, run.company, [(r.customer, r.supply_point) for r in rows])
        yield from (
            (r.serial, known.recipient(r.customer, r.supply_point, r.position)) for r in rows
        )


def print_together(
    ledger: Ledger,
    run: Run,
    tasks: Iterable[tuple[int, list[int]]],
    printer: Callable[[list[InvoicePaper]], R],
) -> Iterator[tuple[int, R, dict[str, Refusal]]]:
    """A task is a label and serials. Each gives its label, its printing, and what was refused."""
    shares = ((label, run._replace(serials=serials), printer) for label, serials in tasks)
    return ledger.runtime.jobs().map(_print, shares)


def _print(
    reader: Reader, task: tuple[int, Run, Callable[[list[InvoicePaper]], R]]
) -> tuple[int, R, dict[str, Refusal]]:
    label, run, printer = task
    rows = {row.serial: row for row in documents.numbered(reader.tx, run.company, run.serials)}
    known = Particulars(reader, run.company, [(r.customer, r.supply_point) for r in rows.values()])
    payers = Payers(reader, (row.customer for row in rows.values()))
    keys = sorted({row.key for row in rows.values()})
    stored = {subject.key: subject for subject in reader.tx.log.subjects(keys)}
    papers, refused = list[InvoicePaper](), dict[str, Refusal]()
    for serial in run.serials:
        row, number = rows[serial], document_number(run.company, serial)
        try:
            subject = stored.get(row.key)
            paper = _from_recent(reader, subject, row, run, known, payers) if subject else None
            papers.append(paper or invoice_paper(reader, number))
        except Refusal as refusal:
            refused[number] = refusal
    return label, printer(papers), refused


def _from_recent(
    reader: Reader,
    subject: Subject,
    row: documents.Row,
    run: Run,
    known: Particulars,
    payers: Payers,
) -> InvoicePaper | None:
    """Without decoding the documents and readings that were recorded before the chart's first.

    None where it takes the whole history, as when an older invoice has since been corrected.
    """
    since = run.charted_from
    # Format 1's readings are refiled by their neighbours, however old those are.
    routine = _DOCUMENTS if reader.book.predates("reading_month", since) else _ROUTINE
    with suppress(Refusal):
        history = subject.history(
            lambda at, topic: at <= row.position and (at >= since or topic not in routine)
        )
        event = history[-1].event if history and history[-1].position == row.position else None
        if not isinstance(event, InvoiceIssued | CorrectionIssued):
            return None
        document = DocumentView.of(event, row.company, row.supply_point, row.position)
        site = site_from(history, reader.book.up_to(row.position))
        paper = paper_at(reader, site, history[-1], document, known, payers)
        if paper.metering.period and history[0].position < since:
            return None  # Its working may reach back to a reading that was left out.
        # The month of use rests on these readings, and one may have been entered long ago.
        months = {add_months(month_of(row.period_end), -1), month_of(row.period_end)}
        if history[0].position >= since or {*months, paper.month_of_use} <= {*site.point.regular}:
            return paper
    return None
