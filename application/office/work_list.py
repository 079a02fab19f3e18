"""Everything that is waiting for a person, in one list."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from heapq import nsmallest
from itertools import islice
from typing import NamedTuple

from ...domain.account.debts import FailedDebit
from ...domain.billing.plausibility import IMPLAUSIBLE
from ...domain.contracting import findings
from ...domain.days import add_months, day_in, month_of
from ...domain.refusal import Refusal
from ...domain.site import Site
from ...domain.values import Model, Text
from ...projections import accounts, sql
from ...projections.billing.assessment import assess
from ...projections.billing.checkpoint import Checkpoint
from ...projections.site_views import BARRED, period_ends
from ..accounts.receivables import overdue_rows
from ..audit.summaries import WORDS
from ..debit.register import Register
from ..unit_of_work.reader import Reader

TERM_NOTICE_DAYS = 45
READING_GRACE_DAYS = 3
BILLING_GRACE_DAYS = 14
MOVE_IN_GRACE_DAYS = 45
ESTIMATES_IN_A_ROW = 3
DEBIT_RESULT_DAYS = 5

TITLES: dict[str, Text] = {
    kind: Text(en=en, ja=ja)
    for kind, en, ja in [
        ("application", "Open applications", "承諾待ちの申込み"),
        ("inspection", "Inspections due or refused", "設置確認（未実施・拒否）"),
        ("review", "Removals and other facts awaiting a decision", "判断待ち（機器の撤去など）"),
        ("barred", "Plans that a bar kept from starting", "再申込みの制限で開始できない契約"),
        ("hold", "Held bills", "保留中の請求"),
        ("missing_reading", "Missing readings", "未検針"),
        ("unbilled", "Supplies that go unbilled", "請求されていない供給"),
        ("vacant_reading", "Readings from vacant points", "閉栓中の検針"),
        ("vacant_usage", "Gas used while nobody was supplied", "閉栓中の使用量"),
        ("debit_failed", "Failed direct debits", "口座振替不能"),
        ("debit_result", "Debit requests awaiting their result", "振替結果の未取込"),
        ("overdue", "Overdue accounts", "支払期限超過"),
        ("credit_left", "Credit left with someone who has gone", "転出済みのお客さまの過入金"),
        ("term_ending", "Terms about to end", "まもなく満了する契約"),
    ]
}
_REVIEWS = {
    "entry_refused": ("entry was refused", "立入りを断られました"),
    "not_installed": ("the equipment was not there", "機器が設置されていません"),
    "equipment_removed": ("the equipment was removed", "機器が撤去されました"),
    "condition_lapsed": ("a condition is no longer met", "適用条件を満たさなくなりました"),
    "succeeded": ("the tariff has no succession clause", "約款に承継の定めがありません"),
    "cancelled": ("the tariff does not give that reason to leave", "約款にない解約理由です"),
}


class Task(Model):
    kind: str
    company: str
    on: date | None
    message: Text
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

    on: str
    company: str
    en: str
    ja: str
    customer: str | None = None
    supply_point: str | None = None
    contract: str | None = None
    amount: int | None = None


def work_list(reader: Reader, company: str | None, limit: int) -> list[Section]:
    found: dict[str, list[_Item]] = {kind: [] for kind in TITLES}
    for name in reader.visible_companies(company):
        for source in _SOURCES:
            for kind, item in source(reader, name):
                found[kind].append(item)
    return [
        Section(kind=kind, title=TITLES[kind], count=len(items), tasks=_oldest(kind, items, limit))
        for kind, items in found.items()
    ]


def _oldest(kind: str, items: Sequence[_Item], limit: int) -> tuple[Task, ...]:
    return tuple(
        Task(
            kind=kind,
            on=date.fromisoformat(item.on) if item.on else None,
            message=Text(en=item.en, ja=item.ja),
            **{name: getattr(item, name) for name in ("company", *_Item._fields[4:])},
        )
        for item in nsmallest(limit, items, key=lambda item: (item.on, *map(str, item[4:7])))
    )


Found = Iterator[tuple[str, _Item]]


def _contracts(reader: Reader, company: str) -> Found:
    query = (
        "select key, decision, review, plan, applied_on, customer, supply_point, contract "
        "from contracts where company = ? and (decision = 'applied' or review is not null)"
    )
    rows = sql.fetch(reader.connection, query, company)
    for key, decision, review, plan, applied_on, *about in rows:
        if review == BARRED:
            yield from _barred(reader, company, key, about)
        elif review:
            kind = "inspection" if review == "entry_refused" else "review"
            since = _waiting_since(reader, key, about[2]) or applied_on
            yield kind, _Item(since, company, *_REVIEWS[review], *about)
        if decision != "applied":
            continue
        yield "application", _Item(applied_on, company, plan, plan, *about)
        rules = reader.book.rules(plan, reader.today)
        if rules.inspection_first or rules.refused_entry or rules.removal:
            with suppress(Refusal):  # An unreadable site is on the list as a hold.
                site = reader.site_at(key)
                assert site
                found = findings.installation(site.contracts[about[2]], rules, reader.today)
                for one in islice(found, 1):
                    yield (
                        "inspection",
                        _Item(applied_on, company, one.message, one.message_ja, *about),
                    )


def _barred(reader: Reader, company: str, key: bytes, about: Sequence[str]) -> Found:
    for site in _readable(reader, [key]):
        if bar := site.held_back().get(about[2]):
            found = findings.not_started(site.contracts[about[2]], bar)
            customer, supply_point, contract = about
            en, ja = found.message, found.message_ja
            yield "barred", _Item(f"{bar.start}", company, en, ja, customer, supply_point, contract)


def _readable(reader: Reader, keys: Sequence[bytes]) -> Iterator[Site]:
    """An unreadable site is on the list as a hold."""
    for batch in sql.batches(keys, sql.IN_LIMIT):
        reader.load(batch)
        for key in batch:
            with suppress(Refusal):
                yield from filter(None, [reader.site_at(key)])
        reader.forget()


def _waiting_since(reader: Reader, key: bytes, contract: str) -> str | None:
    """The day of the fact that staff must look at."""
    with suppress(Refusal):
        if (site := reader.site_at(key)) and (facts := site.contracts[contract].awaiting_review()):
            return facts[-1].on.isoformat()
    return None


def _terms(reader: Reader, company: str) -> Found:
    today, horizon = reader.today, reader.today + timedelta(TERM_NOTICE_DAYS)
    moved = reader.book.company(company).moved_readings
    query = (
        "select c.plan, c.term_month, c.last_day, p.reading_day, c.customer, c.supply_point, "
        "c.contract from contracts c join supply_points p on p.key = c.key where c.company = ? "
        "and (c.term_month <= ? or c.last_day between ? and ?)"
    )
    values = company, month_of(horizon), today.isoformat(), horizon.isoformat()

    @cache
    def term_end(plan: str, month: str, reading_day: int) -> date:
        """Steps over renewals that nobody has recorded."""
        rule = reader.book.rules(plan, today).term
        by_year = rule.kind == "fiscal_year"
        end = day_in(month, 31) if by_year else moved.get((month, reading_day))
        end = end or day_in(month, reading_day)
        later = add_months(month, 12 if by_year else rule.months)
        return end if end >= today else term_end(plan, later, reading_day)

    for plan, month, last_day, reading_day, *about in sql.fetch(reader.connection, query, *values):
        end = term_end(plan, month, reading_day).isoformat() if month else "9"
        if last_day and values[2] <= last_day <= min(end, values[3]):
            yield "term_ending", _Item(last_day, company, f"{plan} ends", f"{plan} は終了", *about)
        elif end <= values[3] and end < (last_day or "9"):
            yield "term_ending", _Item(end, company, f"{plan} renews", f"{plan} は自動更新", *about)


def _meters(reader: Reader, company: str) -> Found:
    moved = reader.book.company(company).moved_readings
    cutoff = reader.today - timedelta(READING_GRACE_DAYS)
    query = (
        "select next_month, reading_day, vacant_usage, customer, supply_point from supply_points "
        "where company = ? and (next_month <= ? or vacant_usage is not null)"
    )
    for month, day, vacant, *about in sql.fetch(
        reader.connection, query, company, month_of(cutoff)
    ):
        if vacant:
            en, ja = f"{vacant} m³ billed to nobody", f"{vacant} m³ が未請求です"
            yield "vacant_usage", _Item("", company, en, ja, *about)
        elif (due := moved.get((month, day)) or day_in(month, day)) < cutoff:
            en, ja = f"no reading for {month}", f"{month} 分が未検針です"
            yield "missing_reading", _Item(due.isoformat(), company, en, ja, *about)


def _vacant_readings(reader: Reader, company: str) -> Found:
    """Those that show gas in use are listed for that."""
    query = (
        "select vacant_read_on, supply_point from supply_points "
        "where company = ? and vacant_read_on is not null and vacant_usage is null"
    )
    for on, supply_point in sql.fetch(reader.connection, query, company):
        en = "read while nobody was supplied; enter the move-in, or reverse the reading"
        ja = "供給のない日の検針です。開栓を登録するか、検針を取り消してください"
        yield "vacant_reading", _Item(on, company, en, ja, supply_point=supply_point)


def _unissued(reader: Reader, company: str) -> Found:
    """Finished periods that no run has issued, and that are not listed as held."""
    cutoff = (reader.today - timedelta(BILLING_GRACE_DAYS)).isoformat()
    query = (
        "select p.key, q.checkpoint, p.read_on, p.read_before, p.customer, p.supply_point "
        "from billing_queue q join supply_points p on p.key = q.key "
        "where q.company = ? and q.due = 1 and coalesce(p.read_before, p.read_on) < ?"
    )

    def item(end: str, customer: str | None, supply_point: str) -> tuple[str, _Item]:
        en, ja = f"no run has billed the period to {end}", f"{end} までの期間が未請求です"
        return "unbilled", _Item(end, company, en, ja, customer, supply_point)

    unclear: list[bytes] = []
    for key, stored, last, before, *about in sql.fetch(reader.connection, query, company, cutoff):
        # Nearly every site is one period past its checkpoint, and need not be read.
        if not stored or _billed_to(stored) != before:
            unclear.append(key)
        elif last < cutoff:
            yield item(last, *about)
    for site in _readable(reader, unclear):
        seen = {one.bounds[1] for one in site.billing.issued.values() if one.bill}
        seen |= {hold.period_end for hold in site.billing.holds}
        end = next((day for day in period_ends(site.point) if day not in seen), None)
        if end and end.isoformat() < cutoff and (supply := site.point.supply_on(end)):
            yield item(end.isoformat(), supply.customer_on(end), site.point.id)


def _billed_to(checkpoint: bytes) -> str | None:
    with suppress(ValueError, TypeError, IndexError):
        found = Checkpoint.from_json(checkpoint)
        return None if found.estimates else found.read_on
    return None


def _only_estimated(reader: Reader, company: str) -> Found:
    query = (
        "select read_on, estimates, customer, supply_point from supply_points "
        "where company = ? and estimates >= ?"
    )
    for on, count, *about in sql.fetch(reader.connection, query, company, ESTIMATES_IN_A_ROW):
        en = (
            f"{count} estimates in a row; the gas really used is not billed until the meter is read"
        )
        ja = f"推定検針が {count} 回続いています。実際の使用量は検針するまで請求されません"
        yield "unbilled", _Item(on, company, en, ja, *about)


def _never_moved_in(reader: Reader, company: str) -> Found:
    """No reading is expected, and none is missed, where the move-in was never entered."""
    cutoff = reader.today - timedelta(MOVE_IN_GRACE_DAYS)
    query = (
        "select distinct c.key from contracts c join supply_points p on p.key = c.key "
        "where c.company = ? and c.decision = 'approved' and c.last_day is null "
        "and c.applied_on < ? and coalesce(p.customer, '') != c.customer"
    )
    keys = [key for (key,) in sql.fetch(reader.connection, query, company, cutoff.isoformat())]
    for site in _readable(reader, keys):
        for contract, line in site.approved():
            start = findings.presumed_start(contract, line)
            if line.supply is None and line.exit is None and start < cutoff:
                en = "approved, but no move-in is recorded; enter it, or cancel the contract"
                ja = "承諾済みですが、開栓の記録がありません。開栓を登録するか、解約してください"
                about = contract.customer_on(reader.today), site.point.id, contract.id
                yield "unbilled", _Item(start.isoformat(), company, en, ja, *about)


def _holds(reader: Reader, company: str) -> Found:
    query = (
        "select period_end, message, message_ja, supply_point, code from holds where company = ?"
    )
    for on, en, ja, supply_point, code in sql.fetch(reader.connection, query, company):
        if code != IMPLAUSIBLE or _still_held(reader, supply_point, on):
            yield "hold", _Item(on, company, en, ja, supply_point=supply_point)


def _still_held(reader: Reader, supply_point: str, period_end: str) -> bool:
    """A clerk who has corrected the reading is done, though only a run takes the hold away."""
    try:
        assessed = assess(reader.site(supply_point))
    except Refusal:
        return True
    finally:
        reader.forget()
    return any(one.hold and one.period.end.isoformat() == period_end for one in assessed)


def _debits(reader: Reader, company: str) -> Found:
    for customer, account in accounts.where(
        reader.connection, reader.book, company, "failed_debit"
    ):
        waiting = Counter[FailedDebit]()
        for debt in account.unpaid:
            if debt.failed and not debt.debit:
                waiting[debt.failed] += debt.unpaid
        for failure, yen in waiting.items():
            on, why = failure.on.isoformat(), WORDS[failure.reason]
            en, ja = f"{yen:,} yen not collected: {why.en}", f"{yen:,} 円が振替不能です（{why.ja}）"
            yield "debit_failed", _Item(on, company, en, ja, customer, amount=yen)
    for request in Register(reader, company).outstanding():
        on, yen = request.made.debit_on, request.made.total
        if request.result or (reader.today - on).days > DEBIT_RESULT_DAYS:
            en, ja = f"apply the result of {request.id}", f"{request.id} の結果を取り込んでください"
            yield "debit_result", _Item(on.isoformat(), company, en, ja, amount=yen)


def _overdue(reader: Reader, company: str) -> Found:
    for due_on, _, customer, yen, _ in overdue_rows(reader, company):
        en, ja = f"{yen:,} yen overdue", f"{yen:,} 円が未払いです"
        yield "overdue", _Item(due_on, company, en, ja, customer, amount=int(yen))


def _credit_left(reader: Reader, company: str) -> Found:
    for customer, account in accounts.where(
        reader.connection, reader.book, company, "in_credit", gone=True
    ):
        yen = account.credit
        en, ja = f"{yen:,} yen to refund; no bill will use it", f"過入金 {yen:,} 円の返金が必要です"
        yield "credit_left", _Item(account.day.isoformat(), company, en, ja, customer, amount=yen)


_SOURCES: tuple[Callable[[Reader, str], Found], ...] = (
    _contracts,
    _terms,
    _meters,
    _vacant_readings,
    _unissued,
    _only_estimated,
    _never_moved_in,
    _holds,
    _debits,
    _overdue,
    _credit_left,
)
