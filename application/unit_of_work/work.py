"""A unit of work: commands decide against it, and it stores their events and views together."""

from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime
from typing import NamedTuple

from ...domain.account.events import AccountEvent
from ...domain.batches import batches
from ...domain.contract.events import Applied
from ...domain.days import JAPAN
from ...domain.events import Event, Reversed
from ...domain.mentions import customer_in
from ...domain.refusal import invalid_input
from ...domain.site import Site
from ...domain.tariff.rulebook import Rulebook
from ...projections import accounts, contracts, queue, views
from ...words import say
from .keys import CUSTOMER, RULEBOOK_KEY, SITE, key_of, site_key
from .reader import BATCH, Reader
from .records import personal
from .roles import Role, require_role
from .store import Recorded, Signature, Stamp, Transaction


class Pending(NamedTuple):
    """An event that is recorded, and not yet stored."""

    position: int
    event: Event
    key: bytes
    by: Signature
    at: datetime
    about: Event | None

    @property
    def stamp(self) -> Stamp:
        return Stamp(at=self.at, **self.by._asdict())


class Work(Reader):
    """Events wait here until `flush`, so one command and a file of them take the same path."""

    def __init__(
        self,
        tx: Transaction,
        now: datetime,
        by: Signature,
        companies: frozenset[str] | None = None,
        role: Role | None = None,
    ) -> None:
        super().__init__(tx, now.astimezone(JAPAN).date(), companies=companies)
        self.position = tx.log.end()
        # A clock that was set back must not disorder the log: `known_at` searches it by time.
        self.at = max(now, tx.log.last_instant()).astimezone(UTC)
        self.signature = by
        self._role: Role | None = role
        self._pending: list[Pending] = []
        self._pending_by_key: dict[bytes, list[Pending]] = {}
        self._details: list[personal.Version] = []

    def require(self, role: Role) -> None:
        """For a command that learns what it needs only once it has read the ledger."""
        require_role(self._role, role)

    def require_past(self, field: str, day: date) -> None:
        if day > self.today:
            raise invalid_input(field, say("command.future_day", day=day, today=self.today))

    def record(self, event: Event) -> int:
        """An event of a customer, the rulebook or the office. Gives its position."""
        return self._record(key_of(event), event)

    def record_at(self, site: Site | str, *events: Event) -> Site:
        """A site that is not yet registered goes by its supply point."""
        supply_point = site if isinstance(site, str) else site.point.id
        for event in events:
            self._record(site_key(supply_point), event)
        return self.site(supply_point)

    def reverse(self, entry: Recorded, reason: str) -> None:
        reversal = Reversed(on=entry.event.on, position=entry.position, reason=reason)
        self._record(entry.key, reversal, entry.event)

    def _record(self, key: bytes, event: Event, about: Event | None = None) -> int:
        self.position += 1
        entry = Pending(self.position, event, key, self.signature, self.at, about)
        self._pending.append(entry)
        self._pending_by_key.setdefault(key, []).append(entry)
        self._sites.pop(key, None)
        if key == RULEBOOK_KEY:
            self._use(Rulebook([*self.book.history, (entry.position, event)]))
        elif key[:1] == SITE and (customer := customer_in(event)):
            self._sites_of(customer).add(key)
            if isinstance(event, Applied):
                self._contract_keys[event.contract] = key
        return entry.position

    def history(self, key: bytes) -> list[Recorded]:
        return [*super().history(key), *self._pending_by_key.get(key, ())]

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
                key = self._pending.pop().key
                self._pending_by_key[key].pop()
                self._sites.pop(key, None)
                self.position -= 1
            while self._details and self._details[-1].position > position:
                self._details.pop()
            if self.book is not book:
                self._use(book)
            raise

    def flush(self) -> None:
        """Writes the waiting events and brings the views up to date."""
        changed = {key: own for key, own in self._pending_by_key.items() if own}
        self.tx.log.record(self._pending, self.at)
        personal.write(self.tx, self._details)
        for key in changed.keys() & self._histories.keys():
            self._histories[key] += changed[key]
        self._pending, self._pending_by_key, self._details = [], {}, []

        sites = self._write_sites([key for key in changed if key[:1] == SITE])
        queue.enqueue(self.tx, {key: _addition(site, changed[key]) for key, site in sites.items()})
        self.write_accounts(
            customer
            for key, own in changed.items()
            if key[:1] == CUSTOMER
            for entry in own
            if isinstance(entry.about or entry.event, AccountEvent)
            and (customer := customer_in(entry.about or entry.event))
        )
        self.forget()
        for entry in changed.get(RULEBOOK_KEY, ()):
            queue.enqueue_affected(self.tx, entry.event)
            for keys in batches(contracts.outdated_by(self.tx, entry.event), BATCH):
                self._write_sites(keys)
                self.forget()

    def _write_sites(self, keys: Sequence[bytes]) -> dict[bytes, Site]:
        self.load(keys)
        sites = {key: site for key in keys if (site := self.site_at(key))}
        for name, rows in views.site_rows(sites).items():
            views.BY_NAME[name].replace(self.tx, sites, rows)
        return sites

    def write_accounts(self, customers: Iterable[str]) -> set[str]:
        """Gives back those whose history cannot be read. Their rows stay as they are."""
        found, unreadable = self.readable_customers(sorted(set(customers)))
        accounts.VIEW.replace(self.tx, [one.id for one in found], accounts.rows(found))
        return set(unreadable)


def _addition(site: Site, entries: Sequence[Pending]) -> queue.Addition:
    return queue.Addition.of(site.point.company, site.position, [one.event for one in entries])
