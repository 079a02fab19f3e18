"""Everything that is waiting for a person, in one list."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import cache
from heapq import nsmallest
from itertools import chain, islice
from typing import NamedTuple, Protocol

from ..domain.account.debts import FailedDebit
from ..domain.billing.plausibility import IMPLAUSIBLE
from ..domain.contracting import findings
from ..domain.days import add_months, day_in, month_of
from ..domain.site import Site
from ..domain.tariff.rulebook import Rulebook
from ..domain.values import Model, Said, Text
from ..words import Worded, say
from . import accounts, contracts, holds, queue, supply_points
from .billing.assessment import assess
from .debit_register import Register
from .table import Database

TERM_NOTICE_DAYS = 45
READING_GRACE_DAYS = 3
BILLING_GRACE_DAYS = 14
MOVE_IN_GRACE_DAYS = 45
ESTIMATES_IN_A_ROW = 3
DEBIT_RESULT_DAYS = 5

KINDS = (
    "application",
    "inspection",
    "review",
    "barred",
    "hold",
    "missing_reading",
    "unbilled",
    "vacant_reading",
    "vacant_usage",
    "debit_failed",
    "debit_result",
    "overdue",
    "credit_left",
    "term_ending",
)


class Sources(Protocol):
    """The views say where to look, and a site's history says the rest."""

    @property
    def tx(self) -> Database: ...
    @property
    def book(self) -> Rulebook: ...
    @property
    def today(self) -> date: ...

    def each_site(self, keys: Iterable[bytes]) -> Iterator[Site]:
        """An unreadable site is left out, since it is on the list as a hold."""
        ...

    def register(self, company: str) -> Register: ...


class Task(Model):
    kind: str
    company: str
    on: date | None
    message: Said
    customer: str | None = None
    supply_point: str | None = None
    contract: str | None = None
    amount: int | None = None


class Section(Model):
    """`tasks` holds the oldest of `count`."""

    kind: str
    title: Text
    count: int
    tasks: tuple[Task, ...]


class _Item(NamedTuple):
    """A task before it is worth building: most of a long list is only counted."""

    kind: str
    on: date | None
    why: Worded
    customer: str | None = None
    supply_point: str | None = None
    contract: str | None = None
    amount: int | None = None

    def age(self) -> tuple[date, str, str, str]:
        return self.on or date.min, str(self.customer), str(self.supply_point), str(self.contract)

    def task(self, company: str) -> Task:
        fields = self._asdict()
        return Task(company=company, message=Said.of(fields.pop("why")), **fields)


class _More(NamedTuple):
    """Tasks that are only counted, since enough older ones were found."""

    kind: str
    tasks: int


Found = Iterator[_Item | _More]


def work_list(ledger: Sources, companies: Sequence[str], limit: int) -> list[Section]:
    found: dict[str, list[tuple[_Item, str]]] = {kind: [] for kind in KINDS}
    more = Counter[str]()
    for company in companies:
        short = (source(ledger, company) for source in _SOURCES)
        long = (source(ledger, company, max(limit, 0)) for source in _LONG_SOURCES)
        for item in chain(*short, *long):
            if isinstance(item, _More):
                more[item.kind] += item.tasks
            else:
                found[item.kind].append((item, company))
    return [
        Section(
            kind=kind,
            title=Text.of(say(f"work.title.{kind}")),
            count=len(items) + more[kind],
            tasks=tuple(
                item.task(company)
                for item, company in nsmallest(limit, items, key=lambda one: one[0].age())
            ),
        )
        for kind, items in found.items()
    ]


def _contracts(ledger: Sources, company: str) -> Found:
    rows = contracts.awaiting_staff(ledger.tx, company)
    sites = {site.point.id: site for site in ledger.each_site(row.key for row in rows)}
    for row in rows:
        about, site = (row.customer, row.supply_point, row.contract), sites.get(row.supply_point)
        if row.decision == "applied":
            yield _Item("application", row.applied_on, Text(en=row.plan, ja=row.plan), *about)
        if site is None:
            continue
        contract = site.contracts[row.contract]
        if bar := site.held_back().get(row.contract):
            yield _Item("barred", bar.start, findings.not_started(contract, bar), *about)
        elif row.review and (facts := contract.awaiting_review()):
            kind = "inspection" if row.review == "entry_refused" else "review"
            yield _Item(kind, facts[-1].on, say(f"work.review.{row.review}"), *about)
        rules = ledger.book.rules(row.plan, ledger.today)
        inspects = rules.inspection_first or rules.refused_entry or rules.removal
        if row.decision == "applied" and inspects:
            for found in islice(findings.installation(contract, rules, ledger.today), 1):
                yield _Item("inspection", row.applied_on, found, *about)


def _terms(ledger: Sources, company: str) -> Found:
    today, horizon = ledger.today, ledger.today + timedelta(TERM_NOTICE_DAYS)
    moved = ledger.book.company(company).moved_readings

    @cache
    def term_end(plan: str, month: str, reading_day: int) -> date:
        """Steps over renewals that nobody has recorded."""
        rule = ledger.book.rules(plan, today).term
        by_year = rule.kind == "fiscal_year"
        end = day_in(month, 31) if by_year else moved.get((month, reading_day))
        end = end or day_in(month, reading_day)
        later = add_months(month, 12 if by_year else rule.months)
        return end if end >= today else term_end(plan, later, reading_day)

    for row, reading_day in contracts.ending(ledger.tx, company, today, horizon):
        about, last_day = (row.customer, row.supply_point, row.contract), row.last_day or date.max
        end = term_end(row.plan, row.term_month, reading_day) if row.term_month else date.max
        if today <= last_day <= min(end, horizon):
            yield _Item("term_ending", last_day, say("work.ends", plan=row.plan), *about)
        elif end <= horizon and end < last_day:
            yield _Item("term_ending", end, say("work.renews", plan=row.plan), *about)


def _unread(ledger: Sources, company: str, limit: int) -> Found:
    moved = ledger.book.company(company).moved_readings
    cutoff = ledger.today - timedelta(READING_GRACE_DAYS)
    rounds = [
        (moved.get((month, day)) or day_in(month, day), month, day, meters)
        for month, day, meters in supply_points.rounds_unread(ledger.tx, company, month_of(cutoff))
    ]
    listed, listed_to = 0, date.min
    for due, month, day, meters in sorted(one for one in rounds if one[0] < cutoff):
        if listed < limit or due == listed_to:
            why = say("work.no_reading", month=month)
            for row in supply_points.unread(ledger.tx, company, month, day, limit):
                yield _Item("missing_reading", due, why, row.customer, row.supply_point)
                listed, listed_to, meters = listed + 1, due, meters - 1
        yield _More("missing_reading", meters)


def _meters(ledger: Sources, company: str) -> Found:
    for row in supply_points.needing_attention(ledger.tx, company, ESTIMATES_IN_A_ROW):
        about = row.customer, row.supply_point
        if row.vacant_usage:
            yield _Item("vacant_usage", None, say("work.vacant_usage", m3=row.vacant_usage), *about)
        elif row.vacant_read_on:
            why = say("work.vacant_reading")
            yield _Item("vacant_reading", row.vacant_read_on, why, None, row.supply_point)
        if row.estimates >= ESTIMATES_IN_A_ROW:
            yield _Item("unbilled", row.read_on, say("work.estimates", times=row.estimates), *about)


def _unissued(ledger: Sources, company: str, limit: int) -> Found:
    """Finished periods that no run has issued, and that are not listed as held."""
    cutoff = ledger.today - timedelta(BILLING_GRACE_DAYS)

    def item(end: date, customer: str | None, supply_point: str) -> _Item:
        return _Item("unbilled", end, say("work.unissued", end=end), customer, supply_point)

    # Nearly every site is one period past its checkpoint, and need not be read.
    rows, more = queue.one_period_behind(ledger.tx, company, cutoff, limit)
    yield from (item(row.read_on, row.customer, row.supply_point) for row in rows if row.read_on)
    yield _More("unbilled", more)
    for site in ledger.each_site(queue.long_due(ledger.tx, company, cutoff)):
        seen = {one.bounds[1] for one in site.billing.issued.values() if one.bill}
        seen |= {hold.period_end for hold in site.billing.holds}
        end = next((day for day in supply_points.period_ends(site.point) if day not in seen), None)
        if end and end < cutoff and (supply := site.point.supply_on(end)):
            yield item(end, supply.customer_on(end), site.point.id)


def _never_moved_in(ledger: Sources, company: str) -> Found:
    """No reading is expected, and none is missed, where the move-in was never entered."""
    cutoff = ledger.today - timedelta(MOVE_IN_GRACE_DAYS)
    for site in ledger.each_site(contracts.without_their_customer(ledger.tx, company, cutoff)):
        for contract, line in site.approved():
            start = findings.presumed_start(contract, line)
            if line.supply is None and line.exit is None and start < cutoff:
                about = contract.customer_on(ledger.today), site.point.id, contract.id
                yield _Item("unbilled", start, say("work.no_move_in"), *about)


def _holds(ledger: Sources, company: str) -> Found:
    rows = holds.of(ledger.tx, [company])
    # A clerk who has corrected the reading is done, though only a run takes the hold away.
    still_held = {
        site.point.id: {one.period.end for one in assess(site) if one.hold}
        for site in ledger.each_site({row.key for row in rows if row.code == IMPLAUSIBLE})
    }
    for row in rows:
        ends = still_held.get(row.supply_point)
        if row.code != IMPLAUSIBLE or ends is None or row.period_end in ends:
            hold = row.view()
            why = Said(
                en=hold.message, ja=hold.message_ja, sentence=hold.sentence, values=hold.values
            )
            yield _Item("hold", hold.period_end, why, None, row.supply_point)


def _debits(ledger: Sources, company: str) -> Found:
    for customer, account in accounts.with_a_failed_debit(ledger.tx, ledger.book, company):
        waiting = Counter[FailedDebit]()
        for debt in account.unpaid:
            if debt.failed and not debt.debit:
                waiting[debt.failed] += debt.unpaid
        for failure, yen in waiting.items():
            why = say("work.debit_failed", yen=yen, why=say(f"debit.failure.{failure.reason}"))
            yield _Item("debit_failed", failure.on, why, customer, amount=yen)
    for request in ledger.register(company).outstanding():
        on, why = request.made.debit_on, say("work.debit_result", request=request.id)
        if request.result or (ledger.today - on).days > DEBIT_RESULT_DAYS:
            yield _Item("debit_result", on, why, amount=request.made.total)


def _accounts(ledger: Sources, company: str, limit: int) -> Found:
    oldest, more = accounts.oldest_arrears(ledger.tx, ledger.book, company, ledger.today, limit)
    yield _More("overdue", more)
    for one in oldest:
        yield _Item(
            "overdue", one.since, say("work.overdue", yen=one.yen), one.customer, amount=one.yen
        )
    for customer, account in accounts.gone_with_credit(ledger.tx, ledger.book, company):
        why = say("work.credit_left", yen=account.credit)
        yield _Item("credit_left", account.day, why, customer, amount=account.credit)


_SOURCES: tuple[Callable[[Sources, str], Found], ...] = (
    _contracts,
    _terms,
    _meters,
    _never_moved_in,
    _holds,
    _debits,
)
_LONG_SOURCES = (_unread, _unissued, _accounts)
