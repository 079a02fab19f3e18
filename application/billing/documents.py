"""Finding issued documents and held bills."""

from collections.abc import Iterator
from datetime import date

from ...domain.billing.events import CorrectionIssued, InvoiceIssued, document_number
from ...domain.days import Month
from ...domain.refusal import not_found
from ...domain.site import Site
from ...projections import documents as listed
from ...projections import holds as held
from ...words import say
from ..results import DocumentView, HoldView
from ..unit_of_work.reader import Reader
from ..unit_of_work.runtime import Desk


def documents(
    reader: Reader,
    *,
    company: str | None = None,
    month: Month | None = None,
    supply_point: str | None = None,
    customer: str | None = None,
    as_of: date | None = None,
    after: int = 0,
) -> Iterator[DocumentView]:
    """In the order of issue, after the position `after`. `as_of` leaves out later periods."""
    companies = reader.visible_companies(company)
    if supply_point or customer:
        sites = (
            [reader.site(supply_point)] if supply_point else reader.customer(customer or "").sites
        )
        found = sorted(
            (d for site in sites for d in documents_at(site)), key=lambda d: d.event or 0
        )
    else:
        found = _all(reader, companies, month, after)
    for one in found:
        if (
            (one.event or 0) > after
            and one.company in companies
            and customer in (None, one.customer)
            and month in (None, f"{one.period_end:%Y-%m}")
            and (as_of is None or as_of >= _counts_from(one))
        ):
            yield one


def _counts_from(document: DocumentView) -> date:
    return document.period_end if document.kind == "invoice" else document.issued_on


def documents_at(site: Site) -> Iterator[DocumentView]:
    for entry in site.history:
        if isinstance(entry.event, InvoiceIssued | CorrectionIssued):
            yield DocumentView.of(entry.event, site.point.company, site.point.id, entry.position)


def _all(
    reader: Reader, companies: list[str], month: Month | None, after: int
) -> Iterator[DocumentView]:
    for page in listed.pages(reader.tx, companies, month, after, reader.last_position()):
        for row, entry in zip(page, reader.tx.log.at(row.position for row in page), strict=True):
            assert isinstance(entry.event, InvoiceIssued | CorrectionIssued)
            yield DocumentView.of(entry.event, row.company, row.supply_point, row.position)


def find_document(reader: Reader, number: str) -> tuple[Site, DocumentView]:
    company, _, serial = number.rpartition("-")
    if serial.isascii() and serial.isdigit() and len(serial) < 15 and company.isprintable():
        row = listed.find(reader.tx, company, int(serial)) if reader.may_see(company) else None
        if row and (site := reader.site_at(row.key)):
            for one in documents_at(site):
                if one.event == row.position:
                    reader.tx.seen.note("customer", one.customer)
                    return site, one
    raise not_found(say("invoice.unknown", number=number))


def first_numbers(reader: Reader, company: str | None, after: int) -> list[str]:
    """Each company's first document after a position in the log."""
    first, seen = listed.first_serials(reader.tx, after), reader.visible_companies(company)
    return [document_number(name, first[name]) for name in seen if name in first]


def holds(reader: Reader, company: str | None = None, limit: int | None = None) -> list[HoldView]:
    """As the last run left them."""
    rows = held.of(reader.tx, reader.holding_companies(company), limit)
    return sorted((row.view() for row in rows), key=lambda hold: hold.supply_point)


def first_holds(ledger: Desk, limit: int) -> list[HoldView]:
    with ledger.runtime.reading() as reader:
        return holds(reader, None, limit)
