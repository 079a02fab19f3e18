"""Every view's rows, worked out afresh from the log. No view is read to do so."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ...domain.account.customer import parties
from ...domain.account.events import CustomerRegistered
from ...domain.batches import batches
from ...domain.contract.events import Succeeded
from ...domain.metering.events import SupplyTransferred
from ...domain.progress import Progress
from ...domain.refusal import Refusal
from ...domain.site import Site, site_from
from ...projections import (
    accounts,
    books,
    documents,
    handling,
    holds,
    occupants,
    outline,
    payments,
    queue,
    unidentified,
)
from ...projections.books import Postings
from ...projections.table import Values
from ...projections.views import OF_A_CUSTOMER, OF_A_SITE, customer_rows, site_rows
from ...words import Message, say
from ..audit.replay import registration
from ..unit_of_work.batches import Meanwhile
from ..unit_of_work.changes import Changes
from ..unit_of_work.jobs import Jobs, key_ranges
from ..unit_of_work.keys import (
    CUSTOMER,
    DEPOSITS,
    KEY_SIZE,
    SITE,
    TASK,
    KeyRange,
    customer_key,
    ranges,
)
from ..unit_of_work.reader import BATCH, Reader
from ..unit_of_work.store import Transaction
from .queue import caught_up, queue_faults

OUTLINED_PER_TASK = 16 * outline.BLOCK
_KINDS = SITE, CUSTOMER, DEPOSITS


class Derived(NamedTuple):
    """In a view that is among `owners`, the rows are all that those owners have."""

    rows: dict[str, list[Values]]
    owners: dict[str, list[object]]
    unreadable: Sequence[Message] = ()
    queue_faults: Sequence[Message] = ()
    linked: Sequence[bytes] = ()  # Customers at sites that have changed hands.


class _Share(NamedTuple):
    """Some subjects as they stand at `upto`. What only grows is given from `since` on."""

    keys: Sequence[KeyRange]
    since: int
    upto: int


class _Places:
    """Each customer's key with that of each of their sites, packed, since there may be millions."""

    def __init__(self) -> None:
        self._pairs: dict[int, bytearray] = defaultdict(bytearray)
        self.linked: set[bytes] = set()

    def add(self, customer: bytes, site: bytes) -> None:
        self._pairs[self._bucket(customer)] += customer + site

    def around(self, keys: Iterable[KeyRange]) -> bytes:
        ends = ((self._bucket(low), self._bucket(high)) for low, high in keys)
        buckets = {bucket for low, high in ends for bucket in range(low, high + 1)}
        return b"".join(self._pairs.get(bucket, b"") for bucket in buckets)

    def of_the_linked(self) -> bytes:
        """Any share may need these, since a customer's kin can be in another."""
        pairs = _unpacked(self.around((key, key) for key in self.linked))
        return b"".join(customer + site for customer, site in pairs if customer in self.linked)

    @staticmethod
    def _bucket(key: bytes) -> int:
        return int.from_bytes(key[1:3]) >> 2


def _unpacked(pairs: bytes) -> Iterator[tuple[bytes, bytes]]:
    for at in range(0, len(pairs), 2 * KEY_SIZE):
        yield pairs[at : at + KEY_SIZE], pairs[at + KEY_SIZE : at + 2 * KEY_SIZE]


class Derivation:
    """`upto` is how far it has come in the log, and `postings` are the books by then."""

    def __init__(self, *, checkpoints: bool = False, check_queue: bool = False) -> None:
        self.upto, self.postings = 0, Postings()
        self.counts, self.unreadable = Counter[str](), list[Message]()
        self._checkpoints, self._check_queue, self._places = checkpoints, check_queue, _Places()

    def everything(self, jobs: Jobs, tx: Transaction, progress: Progress) -> Iterator[Derived]:
        shares = [[[one] for one in key_ranges(tx, kind)] for kind in _KINDS]
        for derived in self._derive(jobs, tx, shares, progress):
            self.unreadable += derived.unreadable
            self.counts.update({name: len(rows) for name, rows in derived.rows.items()})
            yield derived
        self.counts[books.VIEW.name] = len(rows := self.postings.rows())
        yield Derived({books.VIEW.name: [*rows]}, {})

    def catch_up(self, jobs: Jobs, tx: Transaction, progress: Progress) -> Iterator[Changes]:
        """The rows of every subject that has changed since `upto`, but for the books."""
        others = Meanwhile(self.upto)
        others.catch_up(tx)
        changed = tx.log.subjects(sorted(key for key in others.subjects if key[:1] == CUSTOMER))
        linked = {name for stored in changed for name in parties(stored.readable())}
        kin = Reader(tx, jobs.today).with_kin(linked)
        keys = sorted({*others.subjects, *map(customer_key, kin)})
        shares = [
            list(batches([(key, key) for key in keys if key[:1] == kind], BATCH)) for kind in _KINDS
        ]
        for rows, owners, *_ in self._derive(jobs, tx, shares, progress):
            replaced = {name: (own, rows.pop(name, [])) for name, own in owners.items()}
            yield Changes(replaced=replaced, updated=rows)

    def _derive(
        self,
        jobs: Jobs,
        tx: Transaction,
        shares: Sequence[Sequence[Sequence[KeyRange]]],
        progress: Progress,
    ) -> Iterator[Derived]:
        sites, customers, deposits = shares
        since, upto = self.upto, tx.log.end()
        starts = range(since - since % outline.BLOCK, upto + 1, OUTLINED_PER_TASK)
        spans = [(start - 1, min(start + OUTLINED_PER_TASK - 1, upto)) for start in starts]

        def queued(keys: Sequence[KeyRange]) -> dict[bytes, queue.Row] | None:
            """Read here, since a worker's own snapshot may be later than `upto`."""
            return queue.between(tx, keys[0][0], keys[-1][1]) if self._check_queue else None

        def in_turn() -> Iterator[Derived]:
            at_sites = ((_Share(k, since, upto), self._checkpoints, queued(k)) for k in sites)
            for derived in jobs.map(_sites, at_sites):
                for site, customer, _ in derived.rows.get(occupants.VIEW.name, ()):
                    self._places.add(customer_key(customer), site)
                self._places.linked.update(derived.linked)
                yield derived
            linked = self._places.of_the_linked()
            placed = ((_Share(k, since, upto), self._places.around(k) + linked) for k in customers)
            for derived in jobs.map(_accounts, placed):
                self.postings.add(map(books.Row._make, derived.rows.pop(books.VIEW.name)))
                yield derived
            yield from jobs.map(_handling, [upto])
            yield from jobs.map(_deposits, (_Share(k, since, upto) for k in deposits))
            yield from jobs.map(_outline, spans)

        for done, derived in enumerate(in_turn(), 1):
            yield derived
            progress(done, sum(map(len, shares)) + 1 + len(spans))
        self.upto = upto


def _sites(reader: Reader, task: tuple[_Share, bool, dict[bytes, queue.Row] | None]) -> Derived:
    share, checkpoints, queued = task
    reader = reader.up_to(share.upto)
    sites: dict[bytes, Site] = {}
    rows: dict[str, list[Values]] = defaultdict(list)
    unreadable: list[Message] = []
    faults: list[Message] = []
    for stored in (one for keys in share.keys for one in reader.scan(keys)):
        key, first = stored.key, registration(stored)
        name, company = (first.supply_point, first.company) if first else (key.hex(), "")
        fresh = queue.Row(key, company, stored.last_position, events=stored.size)
        try:
            site = sites[key] = site_from(stored.history(), reader.book)
        except Refusal as fault:
            unreadable.append(say("view.site_unreadable", point=name, cause=fault))
            rows[holds.VIEW.name] += holds.unreadable(key, name, company, fault)
            # So that their accounts are refused, and not worked out without these bills.
            rows[occupants.VIEW.name] += occupants.named_in(key, company, stored.readable())
        else:
            fresh = fresh._replace(unbilled_since=queue.first_unbilled(site))
            issued = documents.rows(key, site)
            rows[documents.VIEW.name] += (row for row in issued if row.position > share.since)
            if queued is not None:
                faults += queue_faults(queued.get(key), fresh, site)
            fresh = caught_up(fresh, site) if checkpoints else fresh
        rows[queue.VIEW.name].append(fresh)
    for name, found in site_rows(sites).items():
        rows[name] += found
    owners: list[object] = [row[0] for row in rows[queue.VIEW.name]]
    passed = {key for key, site in sites.items() if _has_changed_hands(site)}
    linked = [customer_key(name) for key, name, _ in rows[occupants.VIEW.name] if key in passed]
    owned = {view.name: owners for view in OF_A_SITE}
    return Derived(dict(rows), owned, unreadable, faults, linked)


def _has_changed_hands(site: Site) -> bool:
    return any(type(entry.event) in (SupplyTransferred, Succeeded) for entry in site.history)


def _accounts(reader: Reader, task: tuple[_Share, bytes]) -> Derived:
    """`verify` reports a damaged registration as an event."""
    (shared, since, upto), pairs = task
    reader, sites = reader.up_to(upto), defaultdict[bytes, set[bytes]](set)
    for customer, site in _unpacked(pairs):
        sites[customer].add(site)
    reader.places = lambda names: {name: sites[customer_key(name)] for name in names}
    firsts = (next(stored.readable(), None) for keys in shared for stored in reader.scan(keys))
    names = [event.customer for event in firsts if isinstance(event, CustomerRegistered)]
    customers, faults = reader.readable_customers(names)
    unreadable = [
        say("view.customer_unreadable", customer=name, cause=fault)
        for name, fault in faults.items()
    ]
    postings = Postings()
    for customer in customers:
        postings.customer(customer)
        if since and (before := customer.up_to(since)):
            postings.customer(before, -1)
    events = (entry.event for one in customers for entry in one.history if entry.position > since)
    rows: dict[str, list[Values]] = {
        accounts.VIEW.name: [*accounts.rows(customers)],
        payments.VIEW.name: [*payments.rows(events)],
        books.VIEW.name: [*postings.rows()],
        **customer_rows({one.id: one.history for one in customers}),
    }
    owners: list[object] = [one.id for one in customers]
    return Derived(
        rows, {view.name: owners for view in (accounts.VIEW, *OF_A_CUSTOMER)}, unreadable
    )


def _handling(reader: Reader, upto: int) -> Derived:
    """All of it each time, since it is small. `verify` reports a damaged event."""
    rows: list[Values] = []
    for stored in reader.up_to(upto).scan(ranges(TASK, 1)[0]):
        with suppress(Refusal):
            rows += handling.rows(stored.history())
    return Derived({handling.VIEW.name: rows}, {})


def _deposits(reader: Reader, share: _Share) -> Derived:
    rows: list[Values] = []
    owners: list[object] = []
    unreadable: list[Message] = []
    for stored in (one for keys in share.keys for one in reader.up_to(share.upto).scan(keys)):
        try:
            rows += unidentified.rows(stored.key, stored.history())
            owners.append(stored.key)
        except Refusal as fault:
            unreadable.append(say("view.deposit_unreadable", cause=fault))
    return Derived({unidentified.VIEW.name: rows}, {unidentified.VIEW.name: owners}, unreadable)


def _outline(reader: Reader, span: tuple[int, int]) -> Derived:
    return Derived({outline.VIEW.name: [*reader.tx.log.outline_between(*span)]}, {})
