"""An invoice or a correction, with all that surrounded it when it was issued."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ...domain.account.debts import tax_in
from ...domain.billing.bill import Amount, Part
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
from ..unit_of_work.store import Recorded
from .metering import Metering, metering_of
from .outlook import NextPeriod, next_period
from .parties import Issuer, Particulars, Recipient, issuer
from .paying import Payers, Paying

CHART_MONTHS = 13


@dataclass(frozen=True)
class InvoicePaper:
    """`period` is the invoice with its corrections so far, this document included.

    Format 1 told nothing of `paying` or the `next_period`.
    """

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
    paying: Paying | None
    next_period: NextPeriod | None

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
    (entry,) = reader.tx.log.at([document.event or 0])
    payers = Payers(reader, [document.customer])
    return paper_at(reader, site.up_to(entry.position), entry, document, known, payers)


def paper_at(
    reader: Reader,
    site: Site,
    entry: Recorded,
    document: DocumentView,
    known: Particulars,
    payers: Payers,
) -> InvoicePaper:
    """`site` is as it was when the document was issued, by `entry`."""
    days, period = (
        document.bill or document,
        site.billing.issued[document.corrects or document.number or ""],
    )
    by_debit = known.has_mandate(document.customer, entry.position)
    is_format_1, paying, ahead = _is_format_1(reader, document), None, None
    if not is_format_1:
        tax, since = _tax_asked(document, period), _previous_invoice(site, document)
        paying = payers.paying(site.book, entry, document, tax, by_debit, since)
        ahead = None if document.corrects else next_period(site, period.invoice.bill)
    return InvoicePaper(
        document,
        issuer(reader, site.book, document.company, document.issued_on),
        known.recipient(document.customer, site.point.id, entry.position),
        period,
        site.book,
        metering_of(site, days.period_start, days.period_end, is_format_1),
        _usage_by_month(site, document),
        by_debit,
        site.schedule.first_from(document.period_end),
        says_in_time(site.book, document.company, entry.position, document.issued_on),
        is_format_1,
        paying,
        ahead,
    )


def _tax_asked(document: DocumentView, period: Issued) -> int:
    """The tax in its `amount_due`."""
    rate = (document.bill or period.invoice.bill).tax_rate
    left = max(0, document.total - document.credit_used)
    own = tax_in(left, Amount(document.total, document.tax), rate)
    return own + sum(one.tax or 0 for one in document.carried)


def _previous_invoice(site: Site, document: DocumentView) -> int | None:
    """Its position, if this is an invoice and that one is in its chart."""
    first = add_months(month_of(document.period_end), 1 - CHART_MONTHS)
    earlier = (
        one.position
        for one in site.billing.issued.values()
        if one.invoice.number != document.number
        and one.invoice.bill.customer == document.customer
        and month_of(one.invoice.bill.period_end) >= first
    )
    return None if document.corrects else max(earlier, default=None)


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
