"""The reading half of a run: what each due supply point needs, encoded and ready to number."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from ...domain.billing.bill import Amount
from ...domain.billing.events import Document, Hold, HoldsChanged, InvoiceIssued
from ...domain.billing.record import Issued
from ...domain.days import month_of
from ...domain.refusal import Refusal
from ...domain.site import Site
from ...projections import log, sql
from ...projections.billing import assess
from ...projections.checkpoint import Checkpoint, checkpoint
from ...projections.difference import Difference, LateCharge, difference
from ...projections.log import Row
from ...projections.site_views import hold_rows, unreadable_row
from ...projections.sql import Values
from ..reader import Reader, by_key


class Paper(NamedTuple):
    """A document without its number, and the few figures that the views need."""

    is_invoice: bool
    body: bytes
    customer: str
    period_end: str
    due_on: str
    total: int
    tax: int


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


class Drafts(NamedTuple):
    rulebook: int
    drafts: list[Draft]
    unposted_subsidies: set[str]


def draft(reader: Reader, task: tuple[Sequence[bytes], date]) -> Drafts:
    """Takes keys in order. Those no longer due are left out."""
    keys, through = task
    due = sorted(
        sql.fetch_in(
            reader.connection,
            "select key, company, changed, meter_version, checkpoint from billing_queue "
            "where due = 1 and key in",
            keys,
        )
    )
    tails = dict(by_key(reader.tx.tails([(r[0] + log.MAIN, r[3]) for r in due if r[4]])))
    unposted: set[str] = set()
    found: dict[bytes, Draft] = {}
    for key, _, changed, version, stored in due:
        if stored and (
            one := _from_checkpoint(
                reader, key, changed, version, stored, tails.get(key, []), through, unposted
            )
        ):
            found[key] = one
    for batch in sql.batches((row for row in due if row[0] not in found), 200):
        reader.load(row[0] for row in batch if len(batch) > 1)
        for key, company, changed, _, _ in batch:
            try:
                found[key] = _from_history(reader, key, changed, through, unposted)
            except Refusal as fault:
                found[key] = _unreadable(reader, key, company, changed, fault)
        reader.forget()
    return Drafts(reader.book.position, [found[row[0]] for row in due], unposted)


def _from_checkpoint(
    reader: Reader,
    key: bytes,
    changed: int,
    version: int,
    stored: bytes,
    tail: Sequence[Row],
    through: date,
    unposted: set[str],
) -> Draft | None:
    """None where the whole history is needed after all."""
    if any(row.version != number for number, row in enumerate(tail, version + 1)):
        return None
    try:
        mark = Checkpoint.from_json(stored)
        assessed = mark.assess(reader.book, [log.decode(row) for row in tail])
    except (Refusal, ValueError):
        return None
    if assessed is None:
        return None
    ready = [one for one in assessed if one.period.end <= through]
    invoices = [InvoiceIssued(on=through, bill=one.bill) for one in ready if one.bill]
    if len(invoices) < len(ready):
        return None
    if ready:
        stored = mark.after(ready[-1].period, mark.bills_version + len(ready)).to_json()
    point = mark.registration
    return Draft(
        key,
        changed,
        point.supply_point,
        point.company,
        mark.bills_version,
        list(_papers(reader, point.company, invoices, unposted)),
        len(ready) < len(assessed),
        version + len(ready),
        stored,
    )


def _from_history(
    reader: Reader, key: bytes, changed: int, through: date, unposted: set[str]
) -> Draft:
    site = reader.site_at(key)
    if site is None:
        raise log.unreadable_history("the supply point has no events")
    point, assessed = site.point, assess(site)
    found = difference(site, assessed, through, late_charges(reader, site))
    # A run for an earlier day says nothing about the holds that come after it.
    holds = (*found.holds, *(one.hold for one in assessed if _still_held(site, one.hold, through)))
    holds = tuple(hold for hold in holds if hold)
    event = HoldsChanged(on=through, holds=holds) if holds != site.billing.holds else None

    versions = {entry.row.stream: entry.row.version for entry in reader.history(key)}
    bills = versions.get(key + log.BILLS, 0)
    mark = None
    if found.complete:
        mark = checkpoint(site, assessed, bills + len(found.documents) + bool(event))
    return Draft(
        key,
        changed,
        point.id,
        point.company,
        bills,
        list(_papers(reader, point.company, found.documents, unposted)),
        not found.complete,
        versions[key + log.MAIN] if mark else None,
        mark.to_json() if mark else None,
        hold_rows(key, point.id, point.company, holds),
        log.body_of(event) if event else None,
    )


def _still_held(site: Site, hold: Hold | None, through: date) -> bool:
    return hold is not None and hold.period_end > through and hold in site.billing.holds


def _unreadable(reader: Reader, key: bytes, company: str, changed: int, fault: Refusal) -> Draft:
    query = "select supply_point from supply_points where key = ?"
    name = next((row[0] for row in sql.fetch(reader.connection, query, key)), key.hex())
    holds = [unreadable_row(key, name, company, fault)]
    return Draft(key, changed, name, company, 0, (), still_due=True, holds=holds)


def late_charges(reader: Reader, site: Site) -> LateCharge:
    def incurred(issued: Issued) -> Amount:
        customer = reader.whole_customer(issued.invoice.bill.customer)
        assert customer
        return customer.account(site.point.company).late_charge(issued.invoice.number)

    return incurred


def outstanding(reader: Reader, site: Site, through: date) -> Difference:
    """What a run through that day would issue at the site."""
    return difference(site, assess(site), through, late_charges(reader, site))


def _papers(
    reader: Reader, company: str, documents: Sequence[Document], unposted: set[str]
) -> Iterator[Paper]:
    book = reader.book
    for document in documents:
        figures = document.figures
        end = figures.period_end
        if book.subsidy_is_unposted(month_of(end)) and book.settings(company, end).subsidised:
            unposted.add(month_of(end))
        yield Paper(
            type(document) is InvoiceIssued,
            log.body_of(document),
            figures.customer,
            end.isoformat(),
            figures.due_on.isoformat(),
            figures.total,
            figures.tax,
        )
