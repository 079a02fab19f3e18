"""An invoice or a correction, with all that surrounded it when it was issued."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ...domain.billing.bill import Part
from ...domain.billing.parts import season_of
from ...domain.billing.record import Issued
from ...domain.days import Month, add_months, month_of
from ...domain.debit.requesting import says_in_time
from ...domain.metering.events import SupplyCarriedOver
from ...domain.rounding import ZERO
from ...domain.site import Site
from ...domain.tariff.plan import PlanVersion
from ...domain.tariff.rulebook import Rulebook
from ...domain.tariff.tables import Season
from ..billing.documents import find_document
from ..results import DocumentView
from ..unit_of_work.reader import Reader
from .metering import Metering, metering_of
from .parties import Issuer, Particulars, Recipient, issuer

CHART_MONTHS = 13


@dataclass(frozen=True)
class InvoicePaper:
    """`period` is the invoice with its corrections so far, this document included."""

    document: DocumentView
    issuer: Issuer
    recipient: Recipient
    period: Issued
    book: Rulebook
    metering: Metering
    usage_by_month: dict[Month, Decimal | None]
    by_debit: bool
    month_of_use: Month
    debit_is_in_time: bool
    is_format_1: bool

    def plan_name(self, plan: str, day: date) -> str:
        versions = [posted.value for posted in self.book.versions(plan)]
        return next((v for v in reversed(versions) if v.effective <= day), versions[0]).name.ja

    def version(self, part: Part) -> PlanVersion:
        return self.book.version(part.priced_on, part.version).value.in_district(part.district)

    def season(self, part: Part) -> Season:
        return season_of(self.book, self.version(part), self.document.period_end, self.month_of_use)

    def season_name(self, part: Part) -> str | None:
        name = self.season(part).name
        return name.ja if name else None

    def district_name(self, district: str) -> str:
        named = self.book.settings(self.document.company, self.document.period_end).districts
        return named[district].name if district in named else district


def invoice_paper(reader: Reader, number: str) -> InvoicePaper:
    site, document = find_document(reader, number)
    known = Particulars(reader, document.company, [(document.customer, site.point.id)])
    return paper_at(reader, site.up_to(document.event or 0), document, known)


def paper_at(
    reader: Reader, site: Site, document: DocumentView, known: Particulars
) -> InvoicePaper:
    """`site` is as it was when the document was issued."""
    days = document.bill or document
    return InvoicePaper(
        document,
        issuer(reader, site.book, document.company, document.issued_on),
        known.recipient(document.customer, site.point.id, document.event or 0),
        site.billing.issued[document.corrects or document.number or ""],
        site.book,
        metering_of(site, days.period_start, days.period_end),
        _usage_by_month(site, document),
        known.has_mandate(document.customer, document.event or 0),
        site.schedule.first_from(document.period_end),
        says_in_time(site.book, document.company, document.event or 0, document.issued_on),
        _is_format_1(reader, document),
    )


def _is_format_1(reader: Reader, document: DocumentView) -> bool:
    """Whether an upgrade came after it."""
    return reader.book.predates("late_issue", document.event or 0)


def _usage_by_month(site: Site, document: DocumentView) -> dict[Month, Decimal | None]:
    """Only this customer's: a former occupant's usage is not theirs to see."""
    used: dict[Month, Decimal] = {}
    for supply in site.point.supplies():
        first = supply.marks[0].event
        if isinstance(first, SupplyCarriedOver) and first.customer == document.customer:
            for back, usage in enumerate(reversed(first.recent_usage)):
                used[add_months(first.month, -back)] = usage
    for issued in site.billing.issued.values():
        if (bill := issued.bill) and bill.customer == document.customer:
            month = month_of(bill.period_end)
            used[month] = used.get(month, ZERO) + bill.usage
    last = month_of(document.period_end)
    months = [add_months(last, step) for step in range(1 - CHART_MONTHS, 1)]
    return {month: used.get(month) for month in months}
