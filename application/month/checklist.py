"""How far a company's month has come. It is worked out from the views, so nothing is ticked off."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Literal, NamedTuple

from ...domain.days import Month, add_months, day_in, month_bounds
from ...domain.office import SALE, MonthClosed, require_next_close
from ...domain.refusal import Refusal
from ...projections import supply_points, tallies, unidentified
from ...words import Worded, say
from ..ledger import Ledger
from ..office.closing import recorded_closes
from ..tariffs.unit_prices import price_table
from ..unit_of_work.reader import Reader

JobName = Literal[
    "prices",
    "readings",
    "run",
    "print",
    "bank",
    "deposits",
    "refunds",
    "collection",
    "close",
    "journal",
]
# `later` waits for a day or for another job. `ready` can be done now, but the ledger cannot know
# whether it has been: paper and the accountant's books are outside it.
State = Literal["done", "to_do", "later", "ready"]
Standing = tuple[State, Sequence[Worded]]


class Job(NamedTuple):
    name: JobName
    state: State
    facts: Sequence[Worded]


class Round(NamedTuple):
    """The supplied points of one reading day. `on` is that day in this month's calendar."""

    reading_day: int
    on: date
    points: int
    unread: int


@dataclass(frozen=True)
class Checklist:
    """`unclosed` is an earlier month whose close is the next that can be recorded."""

    jobs: Sequence[Job]
    unclosed: Month | None

    @property
    def coming(self) -> JobName | None:
        """The first job with work waiting or, after the close, the journal."""
        waiting = (j for j in self.jobs if j.state == "to_do" or j[:2] == ("journal", "ready"))
        return next((job.name for job in waiting), None)


def usual_company(ledger: Ledger) -> str | None:
    """The first of the user's that supplies anyone. A ledger ships with some that are not theirs."""
    with ledger.runtime.reading() as reader:
        companies = reader.visible_companies()
        return supply_points.first_company(reader.tx, companies) or next(iter(companies), None)


def checklist_of(ledger: Ledger, company: str, month: Month) -> Checklist:
    with ledger.runtime.reading() as reader:
        own = _Month(reader, company, month)
        jobs = [Job(name, *standing(own)) for name, standing in _JOBS.items()]
        return Checklist(jobs, own.unclosed())


def left_undone(ledger: Ledger, company: str, month: Month) -> list[Job]:
    """The waiting work that would change the month's close."""
    with ledger.runtime.reading() as reader:
        own = _Month(reader, company, month)
        jobs = (Job(name, *_JOBS[name](own)) for name in ("readings", "run", "bank", "deposits"))
        return [job for job in jobs if job.state == "to_do"]


def rounds_of(ledger: Ledger, company: str, month: Month) -> list[Round]:
    with ledger.runtime.reading() as reader:
        return _Month(reader, company, month).rounds


def close_obstacle(ledger: Ledger, company: str, month: Month) -> Worded | None:
    """Why the month's close cannot be recorded today."""
    with ledger.runtime.reading() as reader:
        return _Month(reader, company, month).close_obstacle()


def planned_day(reader: Reader, company: str, month: Month, reading_day: int) -> date:
    moved = reader.book.company(company).moved_readings
    return moved.get((month, reading_day)) or day_in(month, reading_day)


class _Month:
    def __init__(self, reader: Reader, company: str, month: Month) -> None:
        reader.require_company(company)
        self.reader, self.db, self.company, self.month = reader, reader.tx, company, month
        self.today, (self.first_day, self.last_day) = reader.today, month_bounds(month)

    @cached_property
    def rounds(self) -> list[Round]:
        found = tallies.rounds(self.db, self.company, self.month)
        return [
            Round(day, planned_day(self.reader, self.company, self.month, day), *counts)
            for day, counts in found.items()
        ]

    @cached_property
    def closes(self) -> dict[Month, MonthClosed]:
        return recorded_closes(self.reader, self.company)

    @cached_property
    def is_billed(self) -> bool:
        return tallies.has_documents(self.db, self.company, self.month)

    def unclosed(self) -> Month | None:
        """With no close yet, last month, if it had anything to close."""
        month = add_months(max(self.closes), 1) if self.closes else add_months(self.month, -1)
        has_ended = month < self.month and month_bounds(month)[1] < self.today
        is_wanted = self.closes or tallies.booked(self.db, self.company, month)
        return month if has_ended and is_wanted else None

    def close_obstacle(self) -> Worded | None:
        try:
            require_next_close(self.closes, self.month, self.today)
        except Refusal as obstacle:
            return obstacle.findings[0].cause
        return None


def _prices(own: _Month) -> Standing:
    try:
        table = price_table(own.reader.book, own.company, own.month)
    except Refusal as lack:
        return "to_do", [lack.findings[0].cause]
    if table.subsidy_unposted:
        return "to_do", [say("month.no_subsidy", month=own.month)]
    if not table.prices:
        return "to_do", [say("month.no_tariff")]
    return "done", [say("month.priced")]


def _readings(own: _Month) -> Standing:
    if not own.rounds:
        return "later", [say("month.nobody_supplied")]
    points, unread = sum(r.points for r in own.rounds), sum(r.unread for r in own.rounds)
    if not unread:
        return "done", [say("month.all_read")]
    facts = [say("month.unread", unread=unread, points=points)]
    if due := sum(one.unread for one in own.rounds if one.on <= own.today):
        return "to_do", [*facts, say("month.due_to_be_read", count=due)] if due < unread else facts
    day = min(one.on for one in own.rounds if one.unread)
    return "later", [*facts, say("month.next_round", day=day)]


def _run(own: _Month) -> Standing:
    facts: list[Worded] = []
    if count := tallies.unbilled(own.db, own.company, own.month):
        facts.append(say("month.unbilled", count=count))
    if count := tallies.held(own.db, own.company, own.month):
        facts.append(say("month.held", count=count))
    state: State = "to_do" if facts else "done"
    sales = [row for row in tallies.booked(own.db, own.company, own.month) if row.kind == SALE]
    if count := sum(row.invoices for row in sales):
        facts.append(say("month.issued", count=count, yen=sum(row.total for row in sales)))
    if state == "done" and any(one.unread for one in own.rounds):
        return "later", [*facts, say("month.awaits_readings")]
    return (state if own.rounds or facts else "later"), facts or [say("month.nothing_to_bill")]


def _print(own: _Month) -> Standing:
    if own.is_billed:
        return "ready", [say("month.printable")]
    return "later", [say("month.awaits_run")]


def _bank(own: _Month) -> Standing:
    """Only a direct debit can be known to be wanting. A store's or a bank's file just arrives."""
    state, facts = _debit(own)
    paid = Counter[str]()
    for row in tallies.booked(own.db, own.company, own.month):
        paid[row.plan] -= row.total if row.kind == "payment" else 0
    came = say("month.came_in", store=paid["store"], transfer=paid["transfer"])
    return "ready" if state == "done" and own.month not in own.closes else state, [*facts, came]


def _debit(own: _Month) -> Standing:
    register = own.reader.register(own.company)
    views = (one.view() for one in register.requests.values() if one.status != "cancelled")
    requests = [one for one in views if one.debit_on <= own.last_day]
    if waiting := [one for one in requests if one.status != "closed"]:
        is_due = any(one.debit_on < own.today for one in waiting)
        facts = [say("month.debit_open", day=one.debit_on, yen=one.total) for one in waiting]
        return "to_do" if is_due else "later", facts
    if taken := [one for one in requests if one.debit_on >= own.first_day]:
        return "done", [
            say("month.debited", day=one.debit_on, yen=one.collected_total, failed=one.failed)
            for one in taken
        ]
    if register.consignor and own.today < own.last_day:
        is_asked = any(one.made.on >= own.first_day for one in register.outstanding())
        if not is_asked:
            return "to_do" if own.is_billed else "later", [say("month.no_debit_yet")]
    return "done", []


def _deposits(own: _Month) -> Standing:
    count, yen = unidentified.waiting_by(own.db, own.company, own.last_day)
    if count:
        return "to_do", [say("month.unidentified", count=count, yen=yen)]
    return "done", [say("month.all_identified")]


def _refunds(own: _Month) -> Standing:
    refunds, facts = own.reader.refunds(own.company), list[Worded]()
    if orders := [one for one in refunds.waiting.values() if one.on <= own.last_day]:
        yen = sum(one.amount for one in orders)
        facts.append(say("month.refunds_ordered", count=len(orders), yen=yen))
    for file in refunds.files.values():
        if file.status == "made" and file.made.on <= own.last_day:
            facts.append(say("month.refunds_unsent", file=file.id))
    return ("to_do", facts) if facts else ("done", [say("month.no_refunds")])


def _collection(own: _Month) -> Standing:
    """Which notice or stop is due takes each history, so that is left to the run's preview."""
    wait = own.reader.book.settings(own.company, own.today).reminder_after_days
    day = min(own.today - timedelta(wait), own.last_day) + timedelta(1)
    late = tallies.overdue(own.db, own.company, day, own.today)
    if not late.customers:
        return "done", [say("month.nobody_overdue")]
    facts = [say("month.overdue", count=late.customers, yen=late.yen)]
    if late.untold:
        return "to_do", [*facts, say("month.untold", count=late.untold)]
    return "ready", [*facts, say("month.all_told")]


def _close(own: _Month) -> Standing:
    if closed := own.closes.get(own.month):
        return "done", [say("month.closed", yen=closed.closing)]
    if obstacle := own.close_obstacle():
        return "later", [obstacle]
    return "to_do", [say("month.can_be_closed")]


def _journal(own: _Month) -> Standing:
    if own.month in own.closes:
        return "ready", [say("month.journal_ready")]
    return "later", [say("month.awaits_close")]


_JOBS: dict[JobName, Callable[[_Month], Standing]] = {
    "prices": _prices,
    "readings": _readings,
    "run": _run,
    "print": _print,
    "bank": _bank,
    "deposits": _deposits,
    "refunds": _refunds,
    "collection": _collection,
    "close": _close,
    "journal": _journal,
}
