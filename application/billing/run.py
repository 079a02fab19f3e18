"""A bill run, for one supply point or for everything that is due."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date

from ...domain.billing.events import CorrectionIssued, InvoiceIssued
from ...domain.values import Text
from ...projections import log, sql
from ...projections.site_views import customers_of
from ..audit.seal import extend_seal
from ..results import DocumentView, HoldView, NoticeView, RunResult
from ..unit_of_work.jobs import Jobs, Progress
from ..unit_of_work.reader import Reader
from ..unit_of_work.work import Work
from .documents import hold_view
from .drafting import Draft, draft
from .issuing import Issuer, still_good
from .notices import notify, to_notify

SITES_PER_TASK = 2000
HOLDS_LISTED = 1000
NOTICES_PER_LOCK = 50
# Work done under one write lock, counted in plain invoices, so that a clerk never waits long.
LOCK_BUDGET, CORRECTION_COST = 2500, 40
BREATH_SECONDS = 0.003  # Longer than a waiting writer takes to try the lock again.

OnDocument = Callable[[DocumentView], None]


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
    unposted: set[str] = field(default_factory=set[str])
    unreadable_accounts: set[str] = field(default_factory=set[str])

    def add(self, drafts: Sequence[Draft]) -> None:
        self.examined += len(drafts)
        through = self.through.isoformat()
        for one in drafts:
            for paper in one.papers:
                self.issued += paper.charge is not None
                self.corrected += paper.charge is None
                self.total += paper.total
                self.tax += paper.tax
            for row in one.holds or ():
                if row[1] <= through:
                    self.held += 1
                    if len(self.holds) < HOLDS_LISTED:
                        self.holds.append(hold_view(row))

    def result(self, documents: Sequence[DocumentView], seal: str | None) -> RunResult:
        warnings = [
            Text(
                en=f"no subsidy is posted for {month}, so none was given; "
                f"post it, even as 0, with `yakkan subsidy post {month} YEN`",
                ja=f"{month} 検針分の値引き単価が未登録のため、値引きなしで計算しました",
            )
            for month in sorted(self.unposted)
        ]
        warnings += [
            Text(
                en=f"the account of {customer} cannot be read, so no credit was set against its "
                "new bill; run `yakkan verify`",
                ja=f"{customer} の入出金を読み取れません。`yakkan verify` で確認してください",
            )
            for customer in sorted(self.unreadable_accounts)
        ]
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
    found = draft(work, ([log.site_key(supply_point)], through))
    tally = Tally(through, dry_run, unposted=found.unposted_subsidies)
    tally.add(found.drafts)
    documents = _issue_and_list(work, found.drafts, through, dry_run)
    owners = [(customer, site.point.company) for customer in sorted(customers_of(site))]
    tally.notices = notify(work, owners, through)
    work.flush()
    tally.unreadable_accounts = work.unreadable_accounts
    return tally.result(documents, None if dry_run else extend_seal(work, work.stamp.at).digest)


def run_all(
    jobs: Jobs,
    working: Callable[[], AbstractContextManager[Work]],
    companies: Sequence[str],
    through: date,
    *,
    dry_run: bool,
    progress: Progress,
    on_document: OnDocument | None,
) -> Tally:
    """Commits as it goes. A run that is stopped is finished by running it again."""
    tally = Tally(through, dry_run)
    due = f"from billing_queue where due = 1 and company in ({sql.marks(companies)})"
    with jobs.store.read() as tx:
        total = sql.fetch(tx.connection, f"select count(*) {due}", *companies)[0][0]

    def tasks() -> Iterator[tuple[list[bytes], date]]:
        query, after = f"select key {due} and key > ? order by key limit {SITES_PER_TASK}", b""
        while True:
            with jobs.store.read() as tx:
                keys = [key for (key,) in sql.fetch(tx.connection, query, *companies, after)]
            if not keys:
                return
            after = keys[-1]
            yield keys, through

    # Only this run has written between these two positions, so later drafts need no check.
    others = last = 0
    for found in jobs.map(draft, tasks(), writing=not dry_run):
        tally.unposted |= found.unposted_subsidies
        for drafts in _within_budget(found.drafts):
            documents: list[DocumentView] = []
            if on_document or not dry_run:
                with working() as work:
                    if work.position != last:
                        others = work.position
                    if found.known_to < others:
                        drafts = still_good(work, drafts, found.known_to, through)
                    if on_document:
                        documents = _issue_and_list(work, drafts, through, dry_run)
                    else:
                        Issuer(work, through).issue(drafts)
                    last = work.position
                    tally.unreadable_accounts |= work.unreadable_accounts
                time.sleep(BREATH_SECONDS)
            tally.add(drafts)
            if on_document:
                for document in documents:
                    on_document(document)
            progress(tally.examined, max(total, tally.examined))
    with jobs.store.read() as tx:
        gone = to_notify(Reader(tx, jobs.books.load(tx), jobs.today), companies)
    for owners in sql.batches(gone, NOTICES_PER_LOCK):
        with working() as work:
            tally.notices += notify(work, owners, through)
    return tally


def _within_budget(drafts: Sequence[Draft]) -> Iterator[list[Draft]]:
    batch: list[Draft] = []
    cost = 0
    for one in drafts:
        batch.append(one)
        cost += sum([1 if paper.charge else CORRECTION_COST for paper in one.papers])
        if cost >= LOCK_BUDGET:
            yield batch
            batch, cost = [], 0
    if batch:
        yield batch


def _issue_and_list(
    work: Work, drafts: Sequence[Draft], on: date, dry_run: bool
) -> list[DocumentView]:
    """A dry run really issues them and then takes that back, so it cannot differ from a run."""
    before, sites = work.position, {one.key: one for one in drafts}
    with work.connection.begin_nested() as savepoint:
        Issuer(work, on).issue(drafts)
        rows = work.tx.at(range(before + 1, work.position + 1))
        if dry_run:
            savepoint.rollback()
            work.position = before
    documents: list[DocumentView] = []
    for row in rows:
        event, one = log.decode(row).event, sites[row.stream[: log.KEY_SIZE]]
        if isinstance(event, InvoiceIssued | CorrectionIssued):
            found = DocumentView.of(event, one.company, one.supply_point, row.position)
            unissued = {"number": None, "event": None} if dry_run else {}
            documents.append(found.model_copy(update=unissued))
    return documents
