"""What a `Ledger` does with bills."""

from collections.abc import Iterator
from datetime import date

from ...domain.days import Month
from ...domain.progress import Progress, no_progress
from ...domain.refusal import checked
from ...domain.values import Id
from ..arguments import checking
from ..results import DocumentView, HoldView, NoticeView, RunResult
from ..unit_of_work.runtime import Desk, When
from . import documents, notices
from .run import OnDocument, RunBills, run_all


class BillingDesk(Desk):
    @checking
    def bill(
        self,
        through: date | None = None,
        *,
        company: str | None = None,
        dry_run: bool = False,
        progress: Progress = no_progress,
        on_document: OnDocument | None = None,
    ) -> RunResult:
        """Issues every invoice and correction that is due, then seals the log."""
        command = checked(RunBills, {"through": through, "company": company, "dry_run": dry_run})
        return run_all(self._runtime_for(command), command, progress, on_document)

    @checking
    def invoices(
        self,
        *,
        company: str | None = None,
        month: Month | None = None,
        supply_point: Id | None = None,
        customer: Id | None = None,
        as_of: date | None = None,
        known_at: When = None,
        after: int = 0,
    ) -> Iterator[DocumentView]:
        """Invoices and corrections in the order of issue, after the event `after`."""
        with self._reading(known_at) as reader:
            yield from documents.documents(
                reader,
                company=company,
                month=month,
                supply_point=supply_point,
                customer=customer,
                as_of=as_of,
                after=after,
            )

    @checking
    def invoice(self, number: str, *, known_at: When = None) -> DocumentView:
        with self._reading(known_at) as reader:
            return documents.find_document(reader, number)[1]

    @checking
    def notices(
        self, *, company: str | None = None, customer: Id | None = None, after: int = 0
    ) -> Iterator[NoticeView]:
        """Notices of late charges in the order of issue, after the event `after`."""
        with self._reading() as reader:
            yield from notices.notices(reader, company, customer, after)

    @checking
    def notice(self, number: str) -> NoticeView:
        with self._reading() as reader:
            return notices.find_notice(reader, number)

    @checking
    def holds(self, company: str | None = None) -> list[HoldView]:
        with self._reading() as reader:
            return documents.holds(reader, company)
