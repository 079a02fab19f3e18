"""A unit of work: commands decide against it, and it stores their events and views together."""

from collections.abc import Generator, Iterable, Mapping
from contextlib import contextmanager
from datetime import UTC, date, datetime

from ...domain.account.events import AccountEvent
from ...domain.contract.events import Applied
from ...domain.days import JAPAN, add_months, day_in
from ...domain.events import Event, Reversed
from ...domain.refusal import invalid_input
from ...domain.site import Site
from ...domain.tariff.events import ReadingDayMoved, TariffAdded
from ...domain.tariff.rulebook import Rulebook
from ...projections import log, queue, sql, tables
from ...projections.accounts import account_rows
from ...projections.log import Recorded, Row, Stamp
from ...projections.site_views import site_rows
from . import personal
from .reader import Reader
from .roles import Role, require_role
from .store import Transaction


class Work(Reader):
    """Events wait here until `flush`, so one command and a file of them take the same path."""

    def __init__(
        self,
        tx: Transaction,
        book: Rulebook,
        now: datetime,
        actor: str,
        companies: frozenset[str] | None = None,
        command: str | None = None,
        role: Role | None = None,
    ) -> None:
        super().__init__(tx, book, now.astimezone(JAPAN).date(), companies=companies)
        head = tx.head()
        self.position = head.position if head else 0
        # A clock that was set back must not disorder the log: `known_at` searches it by time.
        at = max(now, log.instant_of(head)) if head else now
        self.stamp = Stamp(at=at.astimezone(UTC), actor=actor, command=command)
        self._role: Role | None = role
        self.unreadable_accounts: set[str] = set()
        self._pending: list[Recorded] = []
        self._details: list[personal.Version] = []

    def require(self, role: Role) -> None:
        """For a command that learns what it needs only once it has read the ledger."""
        require_role(self._role, role)

    def require_past(self, field: str, day: date) -> None:
        if day > self.today:
            raise invalid_input(
                field,
                f"{day} is in the future; today in Japan is {self.today}",
                f"{day} は未来の日付です（本日 {self.today}）",
            )

    def record(self, key: bytes, event: Event, stream: bytes | None = None) -> int:
        history = self.history(key)
        stream = stream or log.stream_of(key, event)
        version = next((e.row.version for e in reversed(history) if e.row.stream == stream), 0)
        state = log.with_fields(log.body_of(event), stamp=self.stamp)
        self.position += 1
        entry = Recorded(
            self.position, event, Row(self.position, stream, version + 1, event.topic, state)
        )
        history.append(entry)
        self._pending.append(entry)
        self._sites.pop(key, None)
        if key == log.RULEBOOK_KEY:
            self._use(Rulebook([*self.book.history, (entry.position, event)]))
        elif key[:1] == log.SITE and (customer := vars(event).get("customer")):
            self.load_customers([customer])
            self._site_keys[customer].add(key)
            if isinstance(event, Applied):
                self._contract_keys[event.contract] = key
        return entry.position

    def record_at(self, site: Site, *events: Event) -> Site:
        key = log.site_key(site.point.id)
        for event in events:
            self.record(key, event)
        return self.site(site.point.id)

    def set_details(self, kind: personal.Kind, subject: str, details: Mapping[str, str]) -> None:
        """Goes with the event just recorded."""
        self._details.append(personal.Version(kind, subject, self.position, details))

    def details(self, kind: personal.Kind, subject: str) -> personal.Details:
        for version in reversed(self._details):
            if version.subject == subject and version.kind == kind:
                return dict(version.details)
        return super().details(kind, subject)

    def _use(self, book: Rulebook) -> None:
        self.book, self._sites = book, {}

    @contextmanager
    def attempt(self) -> Generator[None]:
        """Takes back what a refused command had recorded, so that the next one can go on."""
        position, book = self.position, self.book
        try:
            yield
        except BaseException:
            while self._pending and self._pending[-1].position > position:
                key = self._pending.pop().row.stream[: log.KEY_SIZE]
                self._histories[key].pop()
                self._sites.pop(key, None)
                self.position -= 1
            while self._details and self._details[-1].position > position:
                self._details.pop()
            if self.book is not book:
                self._use(book)
            raise

    def flush(self) -> None:
        """Writes the waiting events and brings the views up to date."""
        pending, self._pending = self._pending, []
        details, self._details = self._details, []
        if pending:
            self.tx.append([entry.row for entry in pending])
        personal.write(self.connection, details)
        changed: dict[bytes, list[Event]] = {}
        for entry in pending:
            changed.setdefault(entry.row.stream[: log.KEY_SIZE], []).append(entry.event)

        sites = self._write_sites(key for key in changed if key[:1] == log.SITE)
        queue.enqueue(self.connection, ((key, site, changed[key]) for key, site in sites.items()))
        self.write_accounts(
            vars(self.history(key)[0].event)["customer"]
            for key, events in changed.items()
            if key[:1] == log.CUSTOMER
            and any(isinstance(event, AccountEvent | Reversed) for event in events)
        )
        self.forget()
        for event in changed.get(log.RULEBOOK_KEY, ()):
            queue.enqueue_affected(self.connection, event)
            if isinstance(event, ReadingDayMoved):
                self._redate_contracts(event)
            elif isinstance(event, TariffAdded) and not event.version.is_general:
                self._rejudge_bars(event.version.company)

    def _write_sites(self, keys: Iterable[bytes]) -> dict[bytes, Site]:
        sites = {key: site for key in keys if (site := self.site_at(key))}
        if sites:
            for table, rows in site_rows(sites).items():
                sql.replace(self.connection, table, sites, rows)
        return sites

    def write_accounts(self, customers: Iterable[str]) -> set[str]:
        """Gives back those whose history cannot be read. Their rows stay as they are."""
        found, unreadable = self.readable_customers(sorted(set(customers)))
        if found:
            owners = [one.id for one in found]
            sql.replace(self.connection, tables.accounts, owners, account_rows(found))
        return set(unreadable)

    def _redate_contracts(self, moved: ReadingDayMoved) -> None:
        """The view of a contract holds days that the reading calendar decides."""
        since = day_in(add_months(moved.month, -1), 1).isoformat()
        keys = sql.fetch(
            self.connection,
            "select distinct key from contracts "
            "where company = ? and (plan_starts_on >= ? or last_day >= ?)",
            moved.company,
            since,
            since,
        )
        self._rewrite_sites(key for (key,) in keys)

    def _rejudge_bars(self, company: str) -> None:
        """It also says whether a bar keeps the plan from starting, which a tariff decides."""
        query = "select key from contracts where company = ? group by key having count(*) > 1"
        self._rewrite_sites(key for (key,) in sql.fetch(self.connection, query, company))

    def _rewrite_sites(self, keys: Iterable[bytes]) -> None:
        for batch in sql.batches(keys, sql.IN_LIMIT):
            self.load(batch)
            self._write_sites(batch)
            self.forget()
