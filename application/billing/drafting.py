"""The reading half of a run: what each due supply point needs, encoded and ready to number."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from ...domain.account.asking import Charge
from ...domain.account.deadlines import as_issued
from ...domain.batches import batches
from ...domain.billing.bill import Amount
from ...domain.billing.events import CorrectionIssued, Document, Hold, HoldsChanged, InvoiceIssued
from ...domain.billing.record import Issued
from ...domain.refusal import Refusal, unreadable_history
from ...domain.site import Site
from ...domain.upgrade.restating import as_it_was
from ...projections import holds, queue, supply_points
from ...projections.billing.assessment import assess
from ...projections.billing.checkpoint import Checkpoint, checkpoint
from ...projections.billing.difference import Difference, LateCharge, difference
from ...projections.books import Postings
from ...words import say
from ..unit_of_work.reader import Reader
from ..unit_of_work.store import Packed, Signature, Subject

HISTORIES_AT_ONCE = 200
# Work done under one write lock, counted in plain invoices, so that a clerk never waits long.
LOCK_BUDGET, CORRECTION_COST = 2500, 40


class Order(NamedTuple):
    """One task of a run. `keys` are in order."""

    keys: Sequence[bytes]
    through: date
    by: Signature


class Paper(NamedTuple):
    """A document without its number, and the few figures that the views need."""

    packed: Packed
    customer: str
    period_end: date
    total: int
    tax: int
    charge: Charge | None  # None for a correction.


class Draft(NamedTuple):
    """Good only while the site's last position is still `queued.changed`."""

    queued: queue.Row  # As it will be, but for the events that issuing adds.
    supply_point: str
    papers: Sequence[Paper] = ()
    holds: "Sequence[holds.Row] | None" = None  # None where the checkpoint shows that it has none.
    holds_changed: Packed | None = None


class Drafts(NamedTuple):
    known_to: int  # Where the log ended when they were read.
    drafts: list[Draft]
    sales: Postings


def draft(reader: Reader, order: Order) -> Drafts:
    """Sites that are no longer due are left out."""
    return draft_in_parts(reader, order, budget=None)[0]


def draft_in_parts(reader: Reader, order: Order, budget: int | None = LOCK_BUDGET) -> list[Drafts]:
    known_to = reader.last_position()
    parts, cost = [Drafts(known_to, [], Postings())], 0
    for one, documents, issued in _drafted(reader, order):
        if budget and cost >= budget:
            parts.append(Drafts(known_to, [], Postings()))
            cost = 0
        papers = [_paper(reader, order, one.queued.key, document) for document in documents]
        parts[-1].drafts.append(one._replace(papers=papers))
        for document in documents:
            parts[-1].sales.document(one.queued.company, document, issued)
            cost += 1 if type(document) is InvoiceIssued else CORRECTION_COST
    return parts


class _Drafted(NamedTuple):
    """A draft that has no papers yet, its documents, and those that they correct."""

    draft: Draft
    documents: Sequence[Document] = ()
    issued: Mapping[str, Issued] = {}


def _drafted(reader: Reader, order: Order) -> Iterator[_Drafted]:
    due = queue.due_among(reader.tx, order.keys)
    marked = [(row.key, row.meter_version or 0) for row in due if row.checkpoint]
    tails = {tail.key: tail for tail in reader.tx.log.meter_events(marked)}
    for rows in batches(due, HISTORIES_AT_ONCE):
        found = [_from_checkpoint(reader, order, row, tails.get(row.key)) for row in rows]
        reader.load(row.key for row, one in zip(rows, found, strict=True) if one is None)
        for row, one in zip(rows, found, strict=True):
            try:
                yield one or _from_history(reader, order, row)
            except Refusal as fault:
                yield _Drafted(_unreadable(reader, row, fault))
        reader.forget()


def _from_checkpoint(
    reader: Reader, order: Order, row: queue.Row, tail: Subject | None
) -> _Drafted | None:
    """None where the whole history is needed after all."""
    if row.checkpoint is None:
        return None
    try:
        mark, since = Checkpoint.from_json(row.checkpoint), tail.history() if tail else []
        assessed = mark.assess(reader.book, since)
    except (Refusal, ValueError, TypeError):
        return None
    if assessed is None:
        return None
    invoices: list[Document] = []
    for one in assessed[len(mark.estimates) :]:
        if one.period.end > order.through:
            break
        if one.bill is None:
            return None
        bill = as_issued(reader.book, row.company, one.bill, order.through)
        invoices.append(InvoiceIssued(on=order.through, bill=bill))
    billed = len(mark.estimates) + len(invoices)
    after = mark.after(assessed[:billed], since)
    waiting = assessed[billed].period.end if billed < len(assessed) else None
    return _Drafted(
        Draft(row.after_run(bool(waiting), after, waiting), mark.supply_point), invoices
    )


def _from_history(reader: Reader, order: Order, row: queue.Row) -> _Drafted:
    site, through = reader.site_at(row.key), order.through
    if site is None or len(site.history) < row.events:
        raise unreadable_history(say("history.site_lacks_event"))
    point, assessed = site.point, assess(site)
    found = difference(site, assessed, through, late_charges(reader, site))
    # A run for an earlier day says nothing about the holds that come after it.
    later = (one.hold for one in assessed if one.hold and _still_held(site, one.hold, through))
    held, changed = (*found.holds, *later), None
    if held == site.billing.holds:
        held = site.billing.holds  # In the words that the log has, which the view must repeat.
    else:
        changed = reader.tx.log.pack(row.key, HoldsChanged(on=through, holds=held), order.by)
    mark = checkpoint(site, assessed) if found.complete else None
    queued = row.after_run(
        not found.complete, mark, queue.first_unbilled(site, found.documents, held)
    )
    one = Draft(
        queued, point.id, (), holds.rows_for(row.key, point.id, point.company, held), changed
    )
    return _Drafted(one, [_dated(reader, each) for each in found.documents], site.billing.issued)


def _dated(reader: Reader, document: Document) -> Document:
    """A settlement reads the account, which can change before it is issued. Replay must know."""
    if type(document) is CorrectionIssued and document.late_charge_kept is not None:
        return document.model_copy(update={"account_known_to": reader.last_position()})
    return document


def _still_held(site: Site, hold: Hold, through: date) -> bool:
    recorded = ((one.period_end, one.usage, one.code) for one in site.billing.holds)
    return hold.period_end > through and (hold.period_end, hold.usage, hold.code) in recorded


def _unreadable(reader: Reader, row: queue.Row, fault: Refusal) -> Draft:
    known = *supply_points.VIEW.of(reader.tx, [row.key]), *holds.VIEW.of(reader.tx, [row.key])
    name = known[0].supply_point if known else row.key.hex()
    held = holds.unreadable(row.key, name, row.company, fault)
    return Draft(row.after_run(True, None, None), name, (), held)


def late_charges(reader: Reader, site: Site) -> LateCharge:
    def incurred(issued: Issued) -> Amount:
        customer = reader.customer_in_full(issued.invoice.bill.customer)
        if not reader.book.follows("late_issue"):  # Replay, of a settlement that format 1 issued.
            return as_it_was(customer, site.point.company).late_charge(issued.invoice.number)
        return customer.account(site.point.company).late_charge(issued.invoice.number)

    return incurred


def outstanding(reader: Reader, site: Site, through: date) -> Difference:
    """What a run through that day would issue at the site."""
    return difference(site, assess(site), through, late_charges(reader, site))


def _paper(reader: Reader, order: Order, key: bytes, document: Document) -> Paper:
    figures = document.figures
    return Paper(
        reader.tx.log.pack(key, document, order.by),
        figures.customer,
        figures.period_end,
        figures.total,
        figures.tax,
        Charge.of(document.bill) if type(document) is InvoiceIssued else None,
    )
