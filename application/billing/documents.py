"""Finding issued documents and held bills."""

from collections.abc import Iterator
from datetime import date

from ...domain.billing.events import CorrectionIssued, InvoiceIssued, document_number
from ...domain.days import Month, month_bounds
from ...domain.refusal import not_found
from ...domain.site import Site
from ...projections import log, sql, tables
from ..results import DocumentView, HoldView
from ..unit_of_work.reader import Reader

PAGE = 1000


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
    # `|| ''` keeps the planner on the primary key, which is the order wanted.
    where = f"company || '' in ({sql.marks(companies)}) and position between ? and ?"
    values: list[object] = [*companies]
    last = 2**62 if reader.upto is None else reader.upto
    if month:
        days = [day.isoformat() for day in month_bounds(month)]
        query = (
            "select min(position), max(position) from documents where period_end between ? and ?"
        )
        low, high = sql.fetch(reader.connection, query, *days)[0]
        after, last = max(after, (low or 1) - 1), min(last, high or 0)
        where, values = f"period_end || '' between ? and ? and {where}", [*days, *values]
    query = f"select position, company, supply_point from documents where {where}"
    while rows := sql.fetch(
        reader.connection, f"{query} order by position limit {PAGE}", *values, after + 1, last
    ):
        where_issued = {position: place for position, *place in rows}
        for row in reader.tx.at(where_issued):
            event = log.decode(row).event
            assert isinstance(event, InvoiceIssued | CorrectionIssued)
            company, supply_point = where_issued[row.position]
            yield DocumentView.of(event, company, supply_point, row.position)
        after = rows[-1][0]


def find_document(reader: Reader, number: str) -> tuple[Site, DocumentView]:
    company, _, serial = number.rpartition("-")
    if serial.isascii() and serial.isdigit() and len(serial) < 15 and company.isprintable():
        query = "select key from documents where company = ? and serial = ?"
        for (key,) in sql.fetch(reader.connection, query, company, int(serial)):
            site = reader.site_at(key) if reader.may_see(company) else None
            for one in documents_at(site) if site else ():
                if site and one.number == document_number(company, int(serial)):
                    return site, one
    raise not_found(f"there is no invoice {number!r}", f"請求書 {number} はありません")


def first_numbers(reader: Reader, company: str | None, after: int) -> list[str]:
    """Each company's first document after a position in the log."""
    query = "select company, min(serial) from documents where position > ? group by company"
    first, seen = (
        dict(sql.fetch(reader.connection, query, after)),
        reader.visible_companies(company),
    )
    return [document_number(name, first[name]) for name in seen if name in first]


def holds(reader: Reader, company: str | None = None, limit: int = 2**31) -> list[HoldView]:
    """As the last run left them."""
    companies = reader.holding_companies(company)
    query = (
        f"select * from holds where company in ({sql.marks(companies)}) order by key, period_end"
    )
    rows = sql.fetch(reader.connection, f"{query} limit ?", *companies, limit)
    return sorted(map(hold_view, rows), key=lambda hold: hold.supply_point)


def hold_view(row: sql.Values) -> HoldView:
    names = [column.name for column in tables.holds.columns][1:]
    fields = dict(zip(names, row[1:], strict=True))
    return HoldView.model_validate(fields | {n: fields[n] or None for n in names[:2]})
