"""The writing half of a run. It holds the write lock, so numbers are unique and consecutive."""

from collections.abc import Sequence
from datetime import date

from ...domain.account.account import Account
from ...domain.account.asking import Ask
from ...domain.billing.events import CorrectionIssued, HoldsChanged, InvoiceIssued, document_number
from ...domain.refusal import Refusal
from ...projections import accounts, log, sql, tables
from ...projections.accounts import Owner
from ...projections.sql import Values
from ..unit_of_work.work import Work
from .drafting import Draft, Paper, draft

_REQUEUE = (
    "on conflict (key) do update set changed = excluded.changed, due = excluded.due, "
    "meter_version = excluded.meter_version, checkpoint = excluded.checkpoint, "
    "events = billing_queue.events + excluded.events"
)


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
    """An invoice goes on its account as the view left it. Anything else needs the whole history."""

    def __init__(self, work: Work, on: date) -> None:
        self._work, self._on = work, on
        self._stamp = log.with_fields(b"{", stamp=work.stamp)
        self._serials: dict[str, int] = {}
        self._accounts: dict[Owner, Account] = {}
        self._resumed: dict[Owner, Account] = {}  # Those that have taken an invoice.
        self._outdated: set[str] = set()  # Customers whose accounts must be worked out again.
        self._events: list[Values] = []
        self._documents: list[Values] = []

    def issue(self, drafts: Sequence[Draft]) -> None:
        work, queue = self._work, list[Values]()
        customers = {paper.customer for one in drafts for paper in one.papers}
        self._accounts = accounts.of(work.connection, work.book, customers)
        for one in drafts:
            before, version = work.position, one.bills_version
            for paper in one.papers:
                version += 1
                self._issue(one, paper, version)
            if one.holds_changed:
                self._append(one.key, version + 1, HoldsChanged.topic, one.holds_changed)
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
        owner, serial = (paper.customer, one.company), self._next_serial(one.company)
        number = document_number(one.company, serial)
        ask = self._ask(owner, paper.total) if paper.charge or paper.total > 0 else Ask()
        if paper.charge is None:  # A correction carries nothing.
            ask = Ask(credit_used=ask.credit_used)
        asked = {name: value for name, value in ask._asdict().items() if value}
        topic = InvoiceIssued.topic if paper.charge else CorrectionIssued.topic
        self._append(one.key, version, topic, log.with_fields(paper.body, number=number, **asked))
        kind, position = "invoice" if paper.charge else "correction", self._work.position
        place = one.key, one.supply_point, paper.customer
        self._documents.append((position, one.company, serial, *place, kind, paper.period_end))

        account = self._account(owner)
        if paper.charge and account.day <= self._on and paper.customer not in self._outdated:
            account.day = self._on
            account.invoice(number, one.supply_point, paper.charge, ask, position)
            account.settle()
            self._resumed[owner] = account
        else:
            self._outdated.add(paper.customer)

    def _ask(self, owner: Owner, total: int) -> Ask:
        customer, company = owner
        if customer in self._outdated:
            self._write()
        account = self._account(owner)
        ask = account.ask(total)
        if account.day <= self._on or ask == Ask():
            return ask
        try:
            return self._work.customer_in_full(customer).ask(company, self._on, total)
        except Refusal:
            self._work.unreadable_accounts.add(customer)
            return Ask()

    def _account(self, owner: Owner) -> Account:
        if owner not in self._accounts:
            self._accounts[owner] = Account(owner[1], self._work.book)
        return self._accounts[owner]

    def _append(self, key: bytes, version: int, topic: str, body: bytes) -> None:
        self._work.position += 1
        row = self._work.position, key + log.BILLS, version, topic, self._stamp + body[1:]
        self._events.append(row)

    def _next_serial(self, company: str) -> int:
        if company not in self._serials:
            query = "select max(last) from serials where company = ?"
            self._serials[company] = sql.fetch(self._work.connection, query, company)[0][0] or 0
        self._serials[company] += 1
        return self._serials[company]

    def _write(self) -> None:
        work, connection = self._work, self._work.connection
        if self._events:
            work.tx.append(log.as_rows(self._events))
        sql.insert(connection, tables.documents, self._documents)
        accounts.write(connection, ((owner[0], one) for owner, one in self._resumed.items()))
        self._events, self._documents, self._resumed = [], [], {}
        work.forget()
        if outdated := self._outdated:
            self._outdated = set()
            work.unreadable_accounts |= work.write_accounts(outdated)
            self._accounts |= accounts.of(connection, work.book, outdated)
            work.forget()
