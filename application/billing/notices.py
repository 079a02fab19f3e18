"""Notices of late charges that no invoice will carry, because the customer has gone."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from ...domain.account import decisions
from ...domain.account.customer import Customer
from ...domain.account.events import LateChargeNoticed
from ...domain.days import LAST_DAY
from ...domain.refusal import not_found
from ...domain.site import Site
from ...projections import accounts
from ...projections.billing.assessment import assess
from ...words import say
from ..results import DocumentView, NoticeView
from ..unit_of_work.reader import Reader
from ..unit_of_work.work import Work
from .documents import find_document
from .drafting import outstanding


def awaits_bill(reader: Reader, customer: Customer, site: Site) -> bool:
    """Whether a document for this customer is held, or not yet issued."""
    due = outstanding(reader, site, LAST_DAY)
    billed_to = {document.figures.customer for document in due.documents}
    held = (site.point.supply_on(hold.period_end) for hold in due.holds)
    billed_to |= {name for supply in held if supply for _, name in supply.customers}
    billed_to |= {one.period.customer for one in assess(site) if one.period.unread}
    return customer.id in billed_to


def to_notify(reader: Reader, companies: Sequence[str]) -> list[accounts.Owner]:
    return [
        (customer, company)
        for company in companies
        for customer, _ in accounts.gone_with_a_late_charge(reader.tx, reader.book, company)
    ]


def notify(work: Work, owners: Iterable[accounts.Owner], on: date) -> list[NoticeView]:
    issued: list[NoticeView] = []
    for name, company in owners:
        for customer in work.readable_customers([name])[0]:
            notice = decisions.late_charge_notice(customer, company, on)
            if notice is None or customer.supplied_at(company):
                continue
            sites = [site for site in customer.sites if site.point.company == company]
            if not any(awaits_bill(work, customer, site) for site in sites):
                issued.append(NoticeView.of(notice, work.record(notice)))
    return issued


def notices(
    reader: Reader, company: str | None, customer: str | None, after: int
) -> Iterator[NoticeView]:
    """In the order of issue, after the position `after`."""
    companies = reader.visible_companies(company)
    entries = (
        reader.customer(customer).entries
        if customer
        else reader.events_of(LateChargeNoticed, after)
    )
    for position, event in entries:
        if type(event) is LateChargeNoticed and position > after and event.company in companies:
            yield NoticeView.of(event, position)


def find_notice(reader: Reader, number: str) -> NoticeView:
    invoice = find_document(reader, number.rpartition("-L")[0] or number)[1]
    for holder in (invoice.customer, *reader.kin_of(invoice.customer)):
        for notice in notices(reader, invoice.company, holder, 0):
            if notice.number == number:
                return notice
    raise not_found(say("invoice.no_notice", number=number))


def find_numbered(reader: Reader, number: str) -> DocumentView | NoticeView:
    return find_notice(reader, number) if "-L" in number else find_document(reader, number)[1]
