"""A bill run, for one supply point or for everything that is due."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from ...domain.batches import batches
from ...domain.billing.events import CorrectionIssued, InvoiceIssued
from ...domain.days import month_of
from ...domain.progress import Progress
from ...domain.refusal import invalid_input, not_found
from ...domain.tariff.rulebook import Rulebook
from ...domain.values import CompanyId, Day, Id, Said
from ...projections import occupants, queue, supply_points
from ...words import say
from ..audit.seal import extend_seal, seal_in_steps
from ..results import DocumentView, HoldView, NoticeView, RunResult
from ..unit_of_work import execution
from ..unit_of_work.batches import BREATH_SECONDS
from ..unit_of_work.command import Command
from ..unit_of_work.keys import site_key
from ..unit_of_work.runtime import Runtime
from ..unit_of_work.work import Work
from .drafting import Draft, Drafts, Order, draft, draft_in_parts
from .issuing import Issuer, still_good
from .notices import notify, to_notify

SITES_PER_TASK = 2000
HOLDS_LISTED = 1000
NOTICES_PER_LOCK = 50

OnDocument = Callable[[DocumentView], None]


class RunBills(Command):
    """Issue the invoices and corrections due through a day (default: today)."""

    role = "supervisor"
    command: Literal["run_bills"] = "run_bills"
    through: Day | None = None
    supply_point: Id | None = None
    company: CompanyId | None = None
    dry_run: bool = False

    def perform(self, work: Work) -> RunResult:
        if self.supply_point is None:
            raise invalid_input("supply_point", say("run.not_in_batch"))
        if self.company and work.site(self.supply_point).point.company != self.company:
            raise not_found(
                say("run.not_this_company", company=self.company, supply_point=self.supply_point),
                field="supply_point",
            )
        through = min(self.through or work.today, work.today)
        return run_one(work, self.supply_point, through, self.dry_run)


@dataclass
class Tally:
    through: date
    dry_run: bool
    examined: int = 0
    issued: int = 0
    corrected: int = 0
    held: int = 0
    total: int = 0
    tax: int = 0
    holds: list[HoldView] = field(default_factory=list[HoldView])
    notices: list[NoticeView] = field(default_factory=list[NoticeView])
    unread: int = 0
    unposted: set[str] = field(default_factory=set[str])
    unreadable_accounts: set[str] = field(default_factory=set[str])

    def add(self, book: Rulebook, drafts: Sequence[Draft]) -> None:
        self.examined += len(drafts)
        ends: set[tuple[str, date]] = set()
        for one in drafts:
            for paper in one.papers:
                self.issued += paper.charge is not None
                self.corrected += paper.charge is None
                self.total += paper.total
                self.tax += paper.tax
                ends.add((one.queued.company, paper.period_end))
            for row in one.holds or ():
                if row.period_end <= self.through:
                    self.held += 1
                    if len(self.holds) < HOLDS_LISTED:
                        self.holds.append(row.view())
        for company, end in ends:
            if (
                book.subsidy_is_unposted(month_of(end))
                and book.settings(company, end).gives_subsidy
            ):
                self.unposted.add(month_of(end))

    def result(self, documents: Sequence[DocumentView], seal: str | None) -> RunResult:
        warnings = [Said.of(say("run.no_subsidy", month=month)) for month in sorted(self.unposted)]
        warnings += [
            Said.of(say("run.account_unreadable", customer=customer))
            for customer in sorted(self.unreadable_accounts)
        ]
        if self.unread:
            warnings.append(Said.of(say("run.unread", count=self.unread, through=self.through)))
        counts = ("through", "dry_run", "examined", "issued", "corrected", "held", "total", "tax")
        return RunResult(
            **{name: getattr(self, name) for name in counts},
            documents=tuple(documents),
            holds=tuple(self.holds),
            notices=tuple(self.notices),
            warnings=tuple(warnings),
            seal=seal,
        )


def run_one(work: Work, supply_point: str, through: date, dry_run: bool) -> RunResult:
    """Within the caller's transaction."""
    site = work.site(supply_point)
    work.flush()
    order, tally = Order([site_key(supply_point)], through, work.signature), Tally(through, dry_run)
    drafts = draft(work, order)
    tally.add(work.book, drafts.drafts)
    documents = _issue_and_list(work, drafts, order, tally)
    owners = [(row.customer, row.company) for row in occupants.rows(order.keys[0], site)]
    tally.notices = notify(work, owners, through)
    work.flush()
    return tally.result(documents, None if dry_run else extend_seal(work, work.at).digest)


def run_all(
    runtime: Runtime, command: RunBills, progress: Progress, on_document: OnDocument | None
) -> RunResult:
    """Commits as it goes. A run that is stopped is finished by running it again."""
    with runtime.reading() as reader:
        if isinstance(earlier := execution.earlier_result(reader, command), RunResult):
            return earlier
        companies, book = reader.holding_companies(command.company), reader.book
        through = min(command.through or reader.today, reader.today)
        total = queue.count_due(reader.tx, companies)
        unread = (
            supply_points.count_unread(reader.tx, book, companies, through)
            if command.dry_run
            else 0
        )
    order = Order((), through, execution.signature(command, runtime.actor))
    tally, keep = Tally(through, command.dry_run, unread=unread), not command.dry_run

    def orders() -> Iterator[Order]:
        after = b""
        while True:
            with runtime.store.read() as tx:
                keys = queue.next_due(tx, companies, after, SITES_PER_TASK)
            if not keys:
                return
            after = keys[-1]
            yield order._replace(keys=keys)

    # Only this run has written between these two positions, so later drafts need no check.
    others = last = 0
    for parts in runtime.jobs().map(draft_in_parts, orders(), writing=keep):
        for drafts in parts:
            documents: list[DocumentView] = []
            if on_document or keep:
                with runtime.working(keep=keep) as work:
                    if work.position != last:
                        others = work.position
                    if drafts.known_to < others:
                        drafts = still_good(work, drafts, order)
                    if on_document:
                        documents = _issue_and_list(work, drafts, order, tally)
                    else:
                        tally.unreadable_accounts |= Issuer(work, order).issue(drafts)
                    last, book = work.position, work.book
                time.sleep(BREATH_SECONDS)
            tally.add(book, drafts.drafts)
            if on_document:
                for document in documents:
                    on_document(document)
            progress(tally.examined, max(total, tally.examined))
    with runtime.reading() as reader:
        gone = to_notify(reader, companies)
    for owners in batches(gone, NOTICES_PER_LOCK):
        with runtime.working(keep=keep) as work:
            work.signature = order.by
            tally.notices += notify(work, owners, through)
    result = tally.result((), seal_in_steps(runtime.jobs(), runtime.now()).digest if keep else None)
    if keep and command.id:
        with runtime.working() as work:
            if execution.earlier_result(work, command) is None:
                execution.remember(work, command, result)
    return result


def _issue_and_list(work: Work, drafts: Drafts, order: Order, tally: Tally) -> list[DocumentView]:
    """A dry run really issues them and then takes that back, so it cannot differ from a run."""
    before, sites = work.position, {one.queued.key: one for one in drafts.drafts}
    tally.unreadable_accounts |= Issuer(work, order).issue(drafts)
    unissued = {"number": None, "event": None} if tally.dry_run else {}
    documents: list[DocumentView] = []
    for entry in work.tx.log.at(range(before + 1, work.position + 1)):
        if isinstance(entry.event, InvoiceIssued | CorrectionIssued):
            one = sites[entry.key]
            found = DocumentView.of(
                entry.event, one.queued.company, one.supply_point, entry.position
            )
            documents.append(found.model_copy(update=unissued))
    return documents
