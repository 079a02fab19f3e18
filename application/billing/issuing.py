"""The writing half of a run. It holds the write lock, so numbers are unique and consecutive."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from ...domain.billing.events import CorrectionIssued, HoldsChanged, InvoiceIssued, document_number
from ...projections import log, sql, tables
from ...projections.sql import Values
from ..work import Work
from .drafting import Draft, Paper, draft

Owner = tuple[str, str]  # A customer and a company.
_REQUEUE = (
    "on conflict (key) do update set changed = excluded.changed, due = excluded.due, "
    "meter_version = excluded.meter_version, checkpoint = excluded.checkpoint, "
    "events = billing_queue.events + excluded.events"
)


class _Account(NamedTuple):
    """A row of the accounts view."""

    credit: int = 0
    settled_to: str = ""
    to_carry: str | None = None


_CLEAR = _Account()


def still_good(work: Work, drafts: Sequence[Draft], known_to: int, through: date) -> list[Draft]:
    """Drafts again any site that a clerk or another run has changed since it was read."""
    query = "select key, changed from billing_queue where due = 1 and key in"
    changed = dict(sql.fetch_in(work.connection, query, [one.key for one in drafts]))
    if work.book.position > known_to:
        changed = {}
    good = [one for one in drafts if changed.get(one.key) == one.changed]
    if len(good) == len(drafts):
        return good
    stale = [one.key for one in drafts if changed.get(one.key) != one.changed]
    return sorted([*good, *draft(work, (stale, through)).drafts], key=lambda one: one.key)


class Issuer:
    def __init__(self, work: Work) -> None:
        self._work = work
        self._stamp = log.with_fields(b"{", stamp=work.stamp)
        self._serials: dict[str, int] = {}
        self._accounts: dict[Owner, _Account] = {}
        self._earliest = ""
        self._unsettled: set[str] = set()  # Customers whose accounts must be worked out again.
        self._events: list[Values] = []
        self._documents: list[Values] = []
        self._debts: list[Values] = []
        self._changed: set[Owner] = set()

    def issue(self, drafts: Sequence[Draft]) -> None:
        work, queue = self._work, list[Values]()
        papers = [paper for one in drafts for paper in one.papers]
        self._earliest = min([paper.period_end for paper in papers], default="")
        self._read_accounts({paper.customer for paper in papers})
        for one in drafts:
            before, version = work.position, one.bills_version
            for paper in one.papers:
                version += 1
                self._issue(one, paper, version)
            if one.holds_changed:
                self._append(one.key, version + 1, HoldsChanged.topic, one.holds_changed[1:])
            changed = work.position if work.position > before else one.changed
            state = int(one.still_due), one.meter_version, one.checkpoint
            queue.append((one.key, one.company, changed, *state, work.position - before))
        self._write()
        sql.execute_all(work.connection, "insert into billing_queue values", queue, _REQUEUE)
        sql.execute(
            work.connection,
            "insert into serials values (?, ?) on conflict (company) do update set last = excluded.last",
            list(self._serials.items()),
        )
        examined = [one for one in drafts if one.holds is not None]
        holds = [row for one in examined for row in one.holds or ()]
        sql.replace(work.connection, tables.holds, [one.key for one in examined], holds)

    def _issue(self, one: Draft, paper: Paper, version: int) -> None:
        owner, carried = (paper.customer, one.company), b""
        if paper.is_invoice and paper.customer in self._unsettled:
            self._write()  # What has just been issued may change the late charges to carry.
        credit, settled_to, to_carry = self._accounts.get(owner, _CLEAR)
        if paper.is_invoice and to_carry:
            carried = b'"carried":' + to_carry.encode() + b","
            self._change(owner, _Account(credit, settled_to))

        serial = self._next_serial(one.company)
        number = document_number(one.company, serial)
        topic = InvoiceIssued.topic if paper.is_invoice else CorrectionIssued.topic
        fields = b'"number":"%s",%s%s' % (number.encode(), carried, paper.body[1:])
        self._append(one.key, version, topic, fields)
        kind = "invoice" if paper.is_invoice else "correction"
        self._documents.append(
            (
                self._work.position,
                one.company,
                serial,
                one.key,
                one.supply_point,
                paper.customer,
                kind,
                paper.period_end,
            )
        )
        unpaid = paper.total
        if not paper.is_invoice or paper.period_end <= settled_to:
            self._unsettled.add(paper.customer)
        elif credit:
            unpaid = max(paper.total - credit, 0)
            self._change(owner, _Account(max(credit - paper.total, 0), paper.period_end))
        if paper.is_invoice and unpaid:
            self._debts.append((*owner, number, kind, paper.period_end, paper.due_on, unpaid))

    def _change(self, owner: Owner, account: _Account) -> None:
        self._accounts[owner] = account
        self._changed.add(owner)

    def _append(self, key: bytes, version: int, topic: str, fields: bytes) -> None:
        self._work.position += 1
        self._events.append(
            (self._work.position, key + log.BILLS, version, topic, self._stamp + fields)
        )

    def _next_serial(self, company: str) -> int:
        if company not in self._serials:
            query = "select max(last) from serials where company = ?"
            self._serials[company] = sql.fetch(self._work.connection, query, company)[0][0] or 0
        self._serials[company] += 1
        return self._serials[company]

    def _read_accounts(self, customers: set[str]) -> None:
        """Only those that a new invoice could affect, which are few."""
        query = (
            "select customer, company, credit, settled_to, to_carry from accounts "
            "where (credit > 0 or settled_to >= ? or to_carry is not null) and customer in"
        )
        for row in sql.fetch_in(self._work.connection, query, sorted(customers), self._earliest):
            self._accounts[row[:2]] = _Account(*row[2:])

    def _write(self) -> None:
        work, connection = self._work, self._work.connection
        if self._events:
            work.tx.append(log.as_rows(self._events))
        sql.insert(connection, tables.documents, self._documents)
        sql.insert(connection, tables.debts, sorted(self._debts))
        sql.execute(
            connection,
            "update accounts set credit = ?, settled_to = ?, to_carry = ? "
            "where customer = ? and company = ?",
            [(*self._accounts[owner], *owner) for owner in sorted(self._changed)],
        )
        self._events, self._documents, self._debts, self._changed = [], [], [], set()
        if unsettled := self._unsettled:
            self._unsettled = set()
            work.forget()
            work.unreadable_accounts |= work.write_accounts(unsettled)
            self._accounts = {o: a for o, a in self._accounts.items() if o[0] not in unsettled}
            self._read_accounts(unsettled)
        work.forget()
