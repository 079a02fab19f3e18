"""Every view, worked out afresh from the log: to rebuild the tables, or to check them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...domain.account.events import CustomerRegistered
from ...domain.batches import batches
from ...domain.progress import Progress
from ...domain.refusal import Refusal, invalid_state, refusal
from ...domain.site import Site, site_from
from ...domain.values import Model, Said
from ...projections import accounts, books, documents, holds, occupants, payments, queue
from ...projections.books import Postings
from ...projections.table import Values
from ...projections.views import BY_NAME, site_rows
from ...words import Message, Worded, say
from ..audit.replay import registration
from ..audit.seal import ChainCheck, Fault, last_seal
from ..unit_of_work.jobs import Jobs, key_ranges
from ..unit_of_work.keys import CUSTOMER, KeyRange
from ..unit_of_work.reader import Reader
from ..unit_of_work.store import Transaction
from .queue import queue_faults
from .serials import listed_serials, serials_ahead, serials_behind, write_serials

CUSTOMERS_PER_TASK = 1000


class RebuildResult(Model):
    """Rows by table, what could not be read, and what a rebuild left for a person to decide.

    A supply point that cannot be read is held. `unreadable` and `warnings` are in English.
    """

    rows: dict[str, int]
    unreadable: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    unreadable_said: tuple[Said, ...] = ()
    warnings_said: tuple[Said, ...] = ()

    @staticmethod
    def of(
        rows: dict[str, int], unreadable: Sequence[Worded], warnings: Sequence[Worded] = ()
    ) -> "RebuildResult":
        return RebuildResult(
            rows=rows,
            unreadable=tuple(one.to("en") for one in unreadable),
            warnings=tuple(one.to("en") for one in warnings),
            unreadable_said=tuple(map(Said.of, unreadable)),
            warnings_said=tuple(map(Said.of, warnings)),
        )


class Derived(NamedTuple):
    rows: dict[str, list[Values]]
    unreadable: list[Message]
    queue_faults: Sequence[Message] = ()


def rebuild(
    jobs: Jobs, progress: Progress, *, despite_broken_seal: bool, reuse_numbers: bool
) -> RebuildResult:
    """In one transaction: readers see the old views until the new ones are whole."""
    with jobs.store.write() as tx:
        broken = next(ChainCheck(tx, progress).breaks(), None)
        if broken and not despite_broken_seal:
            raise refusal("seal_broken", say("rebuild.seal_broken", cause=broken))
        result = write_views(jobs, tx, progress)
        damaged, issued = bool(broken or result.unreadable), listed_serials(tx)
        if reuse_numbers:
            if damaged:
                raise invalid_state(say("rebuild.cannot_reuse_numbers"))
            write_serials(tx, issued, lower=True)
        warnings = [] if damaged else list(serials_ahead(tx, issued))
    if broken:
        warnings.append(say("rebuild.seal_still_broken", cause=broken))
    return RebuildResult.of(result.rows, result.unreadable_said, warnings)


def write_views(jobs: Jobs, tx: Transaction, progress: Progress) -> RebuildResult:
    """Within the caller's transaction, and without a look at the seals. It lowers no serial."""
    counts, unreadable = Counter[str](), list[Message]()
    lost, expected = _losses(tx)
    listed_before = listed_serials(tx)
    tx.reset_views()
    for derived in _derive(jobs, tx, progress):
        unreadable += derived.unreadable
        for name, rows in derived.rows.items():
            tx.insert(BY_NAME[name].table, rows)
            counts[name] += len(rows)
    if lost:
        unreadable.append(say("rebuild.events_lost", lost=lost))
        rows = queue.VIEW.of(tx, expected)
        tx.upsert(
            queue.VIEW.table, [r._replace(events=max(r.events, expected[r.key])) for r in rows]
        )
    # The old view may list documents that a damaged log no longer shows.
    write_serials(tx, listed_serials(tx), listed_before if unreadable else {}, lower=False)
    return RebuildResult.of(dict(sorted(counts.items())), unreadable)


def _losses(tx: Transaction) -> tuple[int, dict[bytes, int]]:
    """How many events the log lacks and, if any, how many each site is known to have had.

    A site that lost its last invoice reads as whole, and only that count keeps it from a new one.
    """
    lost = max(tx.log.end(), last_seal(tx).events) - tx.log.count()
    rows = queue.VIEW.where(tx) if lost and tx.has(queue.VIEW.table) else ()
    return lost, {row.key: row.events for row in rows}


def view_faults(jobs: Jobs, tx: Transaction, trusted: bool, progress: Progress) -> Iterator[Fault]:
    """Compares each view, and the serials, with the log as `tx` sees it."""
    counts, issued, sound = Counter[str](), Counter[str](), True

    def fault(why: Message) -> Fault:
        # Where the log itself was changed, the view may be the one that is right.
        return Fault.of("view", say("view.wrong" if trusted else "view.log_at_fault", fault=why))

    for derived in _derive(jobs, tx, progress, check_queue=True):
        for why in derived.unreadable:
            sound = False
            yield Fault.of("unreadable", why)
        yield from map(fault, derived.queue_faults)
        counts[queue.VIEW.name] += len(derived.rows.pop(queue.VIEW.name, []))
        for document in (documents.Row(*row) for row in derived.rows.get(documents.VIEW.name, [])):
            issued[document.company] = max(issued[document.company], document.serial)
        for name, rows in derived.rows.items():
            held = set(BY_NAME[name].of(tx, {row[0] for row in rows}))
            counts[name] += len(rows)
            for row in rows:
                if row not in held:
                    shown = ", ".join(str(value) for value in row if not isinstance(value, bytes))
                    yield fault(say("view.lacks_row", view=name, row=shown))
    for name in sorted(BY_NAME) if sound else ():
        extra = BY_NAME[name].count(tx) - counts[name]
        if extra > 0:
            yield fault(say("view.extra_rows", view=name, extra=extra))
    yield from map(fault, serials_behind(tx, issued))
    if trusted and sound:  # Otherwise the log may hide the documents that took those numbers.
        yield from (Fault.of("view", why) for why in serials_ahead(tx, issued))


def _derive(
    jobs: Jobs, tx: Transaction, progress: Progress, *, check_queue: bool = False
) -> Iterator[Derived]:
    """Sites first: by the time accounts are derived, `tx` must hold the right occupants."""
    upto, sites, customers = tx.log.end(), key_ranges(tx), key_ranges(tx, CUSTOMER)
    steps = len(sites) + len(customers)
    # The queue is read here, since a worker's own snapshot may be later than `upto`.
    tasks = ((r, upto, queue.between(tx, *r) if check_queue else None) for r in sites)
    for done, derived in enumerate(jobs.map(_sites, tasks), 1):
        yield derived
        progress(done, steps)

    def placed() -> Iterator[tuple[dict[str, set[bytes]], int]]:
        for done, names in enumerate(jobs.map(_customers, [(r, upto) for r in customers]), 1):
            for batch in batches(names, CUSTOMERS_PER_TASK):
                yield occupants.sites_of(tx, batch), upto
            progress(len(sites) + done, steps)

    postings = Postings()
    for derived in jobs.map(_accounts, placed()):
        postings.add(map(books.Row._make, derived.rows.pop(books.VIEW.name)))
        yield derived
    yield Derived({books.VIEW.name: [*postings.rows()]}, [])


def _sites(reader: Reader, task: tuple[KeyRange, int, dict[bytes, queue.Row] | None]) -> Derived:
    keys, upto, queued = task
    reader = reader.up_to(upto)
    sites: dict[bytes, Site] = {}
    rows: dict[str, list[Values]] = defaultdict(list)
    unreadable: list[Message] = []
    faults: list[Message] = []
    for stored in reader.scan(keys):
        key, first = stored.key, registration(stored)
        name, company = (first.supply_point, first.company) if first else (key.hex(), "")
        fresh = queue.Row(key, company, stored.last_position, events=stored.size)
        rows[queue.VIEW.name].append(fresh)
        try:
            site = sites[key] = site_from(stored.history(), reader.book)
        except Refusal as fault:
            unreadable.append(say("view.site_unreadable", point=name, cause=fault))
            rows[holds.VIEW.name] += holds.unreadable(key, name, company, fault)
            # So that their accounts are refused, and not worked out without these bills.
            rows[occupants.VIEW.name] += occupants.named_in(key, company, stored.readable())
        else:
            rows[documents.VIEW.name] += documents.rows(key, site)
            if queued is not None:
                faults += queue_faults(queued.get(key), fresh, site)
    for name, found in site_rows(sites).items():
        rows[name] += found
    return Derived(dict(rows), unreadable, faults)


def _customers(reader: Reader, task: tuple[KeyRange, int]) -> list[str]:
    """`verify` reports a damaged registration as an event."""
    firsts = (next(stored.readable(), None) for stored in reader.up_to(task[1]).scan(task[0]))
    return [event.customer for event in firsts if isinstance(event, CustomerRegistered)]


def _accounts(reader: Reader, task: tuple[dict[str, set[bytes]], int]) -> Derived:
    site_keys, upto = task
    reader = reader.up_to(upto)
    reader.place(site_keys)
    customers, faults = reader.readable_customers(list(site_keys))
    unreadable = [
        say("view.customer_unreadable", customer=name, cause=fault)
        for name, fault in faults.items()
    ]
    postings, events = Postings(), (entry.event for one in customers for entry in one.history)
    for customer in customers:
        postings.customer(customer)
    rows: dict[str, list[Values]] = {
        accounts.VIEW.name: [*accounts.rows(customers)],
        payments.VIEW.name: [*payments.rows(events)],
        books.VIEW.name: [*postings.rows()],
    }
    return Derived(rows, unreadable)
