"""A notice of late charges, with its parties as they were when it was issued."""

from dataclasses import dataclass

from ..billing.documents import find_document
from ..billing.notices import find_notice
from ..results import DocumentView, NoticeView
from ..unit_of_work.reader import Reader
from .parties import Issuer, Particulars, Recipient, issuer
from .paying import Payers, Paying


@dataclass(frozen=True)
class NoticePaper:
    """`invoices` are those that were paid late, by number."""

    notice: NoticeView
    issuer: Issuer
    recipient: Recipient
    invoices: dict[str, DocumentView]
    paying: Paying


def notice_paper(reader: Reader, number: str) -> NoticePaper:
    notice = find_notice(reader, number)
    late = {one.invoice: find_document(reader, one.invoice) for one in notice.carried}
    then, (site, _) = reader.up_to(notice.event), late[notice.carried[0].invoice]
    known = Particulars(then, notice.company, [(notice.customer, site.point.id)])
    (entry,), tax = reader.tx.log.at([notice.event]), sum(one.tax or 0 for one in notice.carried)
    by_debit = known.has_mandate(notice.customer, notice.event)
    return NoticePaper(
        notice,
        issuer(reader, then.book, notice.company, notice.issued_on),
        known.recipient(notice.customer, site.point.id, notice.event),
        {invoice: document for invoice, (_, document) in late.items()},
        Payers(reader, [notice.customer]).paying(then.book, entry, notice, tax, by_debit),
    )
