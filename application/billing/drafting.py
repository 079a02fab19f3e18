"""The reading half of a run: what each due supply point needs, encoded and ready to number."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from ...domain.account.asking import Charge
from ...domain.account.deadlines import as_issued
from ...domain.billing.bill import Amount
from ...domain.billing.events import CorrectionIssued, Document, Hold, HoldsChanged, InvoiceIssued
from ...domain.billing.record import Issued
from ...domain.days import month_of
from ...domain.refusal import Refusal
from ...domain.site import Site
from ...domain.upgrade.restating import as_it_was
from ...projections import log, sql
from ...projections.billing.assessment import assess
from ...projections.billing.checkpoint import Checkpoint, checkpoint
from ...projections.billing.difference import Difference, LateCharge, difference
from ...projections.log import Row
from ...projections.site_views import hold_rows, unreadable_row
from ...projections.sql import Values
from ..unit_of_work.reader import Reader, by_key


class Paper(NamedTuple):
    """A document without its number, and the few figures that the views need."""

    body: bytes
    customer: str
    period_end: str
    total: int
    tax: int
    charge: Charge | None  # None for a correction.


class Draft(NamedTuple):
    """Good only while the site's last position is still `changed`."""

    key: bytes
    changed: int
    supply_point: str
    company: str
    bills_version: int
    papers: Sequence[Paper]
    still_due: bool
    meter_version: int | None = None
    checkpoint: bytes | None = None
    holds: Sequence[Values] | None = None  # None where the checkpoint shows that it has none.
    holds_changed: bytes | None = None


@dataclass
class Drafts:
    known_to: int  # Where the log ended when they were read.
    drafts: list[Draft]
    unposted_subsidies: set[str]

    def __reduce__(self) -> tuple[Callable[..., "Drafts"], tuple[object, ...]]:
        # Named tuples take three times as long to pickle as plain ones.
        plain = [(*one[:5], list(map(tuple, one.papers)), *one[6:]) for one in self.drafts]
        return _unpickle, (self.known_to, plain, self.unposted_subsidies)


def _unpickle(known_to: int, plain: list[Values], unposted: set[str]) -> Drafts:
    make = log.make_tuple
    drafts = [make(Draft, (*d[:5], [make(Paper, paper) for paper in d[5]], *d[6:])) for d in plain]
    return Drafts(known_to, drafts, unposted)


def draft(reader: Reader, task: tuple[Sequence[bytes], date]) -> Drafts:
    """Takes keys in order. Those no longer due are left out."""
    keys, through = task
    due = sorted(
        sql.fetch_in(
            reader.connection,
            "select key, company, changed, meter_version, checkpoint, events from billing_queue "
            "where due = 1 and key in",
            keys,
        )
    )
    tails = dict(by_key(reader.tx.tails([(r[0] + log.MAIN, r[3]) for r in due if r[4]])))
    unposted: set[str] = set()
    found: dict[bytes, Draft] = {}
    for row in due:
        if row[4] and (
            one := _from_checkpoint(reader, row, tails.get(row[0], ()), through, unposted)
        ):
            found[row[0]] = one
    for batch in sql.batches((row for row in due if row[0] not in found), 200):
        reader.load(row[0] for row in batch)
        for key, company, changed, _, _, events in batch:
            try:
                found[key] = _from_history(reader, key, changed, events, through, unposted)
            except Refusal as fault:
                found[key] = _unreadable(reader, key, company, changed, fault)
        reader.forget()
    return Drafts(reader.last_position(), [found[row[0]] for row in due], unposted)


def _from_checkpoint(
    reader: Reader, queued: Values, tail: Sequence[Row], through: date, unposted: set[str]
) -> Draft | None:
    """None where the whole history is needed after all."""
    key, company, changed, version, stored, _ = queued
    if tail and tail[-1].version != version + len(tail):
        return None
    try:
        mark, since = Checkpoint.from_json(stored), list(map(log.decode, tail))
        assessed = mark.assess(reader.book, since)
    except (Refusal, ValueError, TypeError):
        return None
    if assessed is None:
        return None
    papers: list[Paper] = []
    for one in assessed[len(mark.estimates) :]:
        if one.period.end > through:
            break
        if one.bill is None:
            return None
        bill = as_issued(reader.book, company, one.bill, through)
        papers.append(_paper(reader, company, InvoiceIssued(on=through, bill=bill), unposted))
    billed = len(mark.estimates) + len(papers)
    after = mark.after(assessed[:billed], since)
    return Draft(
        key,
        changed,
        mark.supply_point,
        company,
        mark.bills_version,
        papers,
        billed < len(assessed),
        after.meter_version,
        after.to_json(),
    )


def _from_history(
    reader: Reader, key: bytes, changed: int, events: int, through: date, unposted: set[str]
) -> Draft:
    site = reader.site_at(key)
    if site is None or len(site.history) < events:
        raise log.unreadable_history("an event of this supply point is missing")
    point, assessed = site.point, assess(site)
    found = difference(site, assessed, through, late_charges(reader, site))
    # A run for an earlier day says nothing about the holds that come after it.
    holds = (*found.holds, *(one.hold for one in assessed if _still_held(site, one.hold, through)))
    holds = tuple(hold for hold in holds if hold)
    event = HoldsChanged(on=through, holds=holds) if holds != site.billing.holds else None

    streams: dict[bytes, list[int]] = defaultdict(list)
    for entry in reader.history(key):
        streams[entry.row.stream].append(entry.position)
    bills, mark = len(streams[key + log.BILLS]), None
    if found.complete:
        bills_after = bills + len(found.documents) + bool(event)
        mark = checkpoint(site, assessed, streams[key + log.MAIN], bills_after)
    return Draft(
        key,
        changed,
        point.id,
        point.company,
        bills,
        [_paper(reader, point.company, _dated(reader, one), unposted) for one in found.documents],
        not found.complete,
        mark.meter_version if mark else None,
        mark.to_json() if mark else None,
        hold_rows(key, point.id, point.company, holds),
        log.body_of(event) if event else None,
    )


def _dated(reader: Reader, document: Document) -> Document:
    """A settlement reads the account, which can change before it is issued. Replay must know."""
    if type(document) is CorrectionIssued and document.late_charge_kept is not None:
        return document.model_copy(update={"account_known_to": reader.last_position()})
    return document


def _still_held(site: Site, hold: Hold | None, through: date) -> bool:
    return hold is not None and hold.period_end > through and hold in site.billing.holds


def _unreadable(reader: Reader, key: bytes, company: str, changed: int, fault: Refusal) -> Draft:
    query = " union all ".join(
        f"select supply_point from {table} where key = ?" for table in ("supply_points", "holds")
    )
    name = next((row[0] for row in sql.fetch(reader.connection, query, key, key)), key.hex())
    holds = [unreadable_row(key, name, company, fault)]
    return Draft(key, changed, name, company, 0, (), still_due=True, holds=holds)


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


def _paper(reader: Reader, company: str, document: Document, unposted: set[str]) -> Paper:
    book, figures = reader.book, document.figures
    end = figures.period_end
    if book.subsidy_is_unposted(month_of(end)) and book.settings(company, end).subsidised:
        unposted.add(month_of(end))
    return Paper(
        log.body_of(document),
        figures.customer,
        _iso(end),
        figures.total,
        figures.tax,
        Charge.of(document.bill) if type(document) is InvoiceIssued else None,
    )


# Equal dates then share one string, which a worker sends only once.
_iso = lru_cache(maxsize=4096)(date.isoformat)
