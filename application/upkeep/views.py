"""Every view, worked out afresh from the log: to rebuild the tables, or to check them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...domain.account.events import CustomerRegistered
from ...domain.batches import batches
from ...domain.refusal import Refusal, invalid_state, refusal
from ...domain.site import Site, site_from
from ...domain.values import Model
from ...projections import accounts, documents, holds, occupants, queue
from ...projections.table import Values
from ...projections.views import BY_NAME, site_rows
from ..audit.replay import registration
from ..audit.seal import ChainCheck, Fault, last_seal
from ..unit_of_work.jobs import Jobs, Progress, key_ranges
from ..unit_of_work.keys import CUSTOMER, KeyRange
from ..unit_of_work.reader import Reader
from ..unit_of_work.store import Transaction
from .queue import queue_faults
from .serials import listed_serials, serials_ahead, serials_behind, write_serials

CUSTOMERS_PER_TASK = 1000


class RebuildResult(Model):
    """Rows by table, what could not be read, and what a rebuild left for a person to decide.

    A supply point that cannot be read is held.
    """

    rows: dict[str, int]
    unreadable: tuple[str, ...]
    warnings: tuple[str, ...] = ()


class Derived(NamedTuple):
    rows: dict[str, list[Values]]
    unreadable: list[str]
    queue_faults: Sequence[str] = ()


def rebuild(
    jobs: Jobs, progress: Progress, *, despite_broken_seal: bool, reuse_numbers: bool
) -> RebuildResult:
    """In one transaction: readers see the old views until the new ones are whole."""
    with jobs.store.write() as tx:
        broken = next(ChainCheck(tx, progress).breaks(), None)
        if broken and not despite_broken_seal:
            raise refusal(
                "seal_broken",
                f"the seal is broken: {broken.message}. A rebuild would copy the damage into the "
                "derived tables, so nothing was changed; run `yakkan verify`, and restore a backup. "
                "If no backup verifies, see `yakkan rebuild --help`",
                f"封印が破れているため、再構築しませんでした（{broken.message}）。"
                "`yakkan verify` で確認し、バックアップから復元してください",
            )
        result = write_views(jobs, tx, progress)
        damaged, issued = bool(broken or result.unreadable), listed_serials(tx)
        if reuse_numbers:
            if damaged:
                raise invalid_state(
                    "the log is damaged and may hide documents, so no number can be given again; "
                    "nothing was changed",
                    "記録が破損しており発行済みの番号を確認できないため、番号は再利用できません",
                )
            write_serials(tx, issued, lower=True)
        warnings = [] if damaged else list(serials_ahead(tx, issued))
    if broken:
        warnings.append(
            f"the seal is still broken: {broken.message}. The next run bills from the log as it "
            "is, so read `yakkan replay` and `yakkan bill --dry-run` first"
        )
    return result.model_copy(update={"warnings": tuple(warnings)})


def write_views(jobs: Jobs, tx: Transaction, progress: Progress) -> RebuildResult:
    """Within the caller's transaction, and without a look at the seals. It lowers no serial."""
    counts, unreadable = Counter[str](), list[str]()
    lost, expected = _losses(tx)
    listed_before = listed_serials(tx)
    tx.reset_views()
    for derived in _derive(jobs, tx, progress):
        unreadable += derived.unreadable
        for name, rows in derived.rows.items():
            tx.insert(BY_NAME[name].table, rows)
            counts[name] += len(rows)
    if lost:
        unreadable.append(f"the log lacks {lost} event(s); `yakkan verify` says which")
        rows = queue.VIEW.of(tx, expected)
        tx.upsert(
            queue.VIEW.table, [r._replace(events=max(r.events, expected[r.key])) for r in rows]
        )
    # The old view may list documents that a damaged log no longer shows.
    write_serials(tx, listed_serials(tx), listed_before if unreadable else {}, lower=False)
    return RebuildResult(rows=dict(sorted(counts.items())), unreadable=tuple(unreadable))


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

    def fault(message: str) -> Fault:
        # Where the log itself was changed, the view may be the one that is right.
        remedy = "run `yakkan rebuild`" if trusted else "the log is at fault, so restore a backup"
        return Fault(kind="view", message=f"{message}; {remedy}")

    for derived in _derive(jobs, tx, progress, check_queue=True):
        for message in derived.unreadable:
            sound = False
            yield Fault(kind="unreadable", message=message)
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
                    yield fault(f"{name} should hold the row ({shown})")
    for name in sorted(BY_NAME) if sound else ():
        extra = BY_NAME[name].count(tx) - counts[name]
        if extra > 0:
            yield fault(f"{name} holds {extra} row(s) that the log does not give")
    yield from map(fault, serials_behind(tx, issued))
    if trusted and sound:  # Otherwise the log may hide the documents that took those numbers.
        yield from (Fault(kind="view", message=message) for message in serials_ahead(tx, issued))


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

    yield from jobs.map(_accounts, placed())


def _sites(reader: Reader, task: tuple[KeyRange, int, dict[bytes, queue.Row] | None]) -> Derived:
    keys, upto, queued = task
    reader = reader.up_to(upto)
    sites: dict[bytes, Site] = {}
    rows: dict[str, list[Values]] = defaultdict(list)
    unreadable: list[str] = []
    faults: list[str] = []
    for stored in reader.scan(keys):
        key, first = stored.key, registration(stored)
        name, company = (first.supply_point, first.company) if first else (key.hex(), "")
        fresh = queue.Row(key, company, stored.last_position, events=stored.size)
        rows[queue.VIEW.name].append(fresh)
        try:
            site = sites[key] = site_from(stored.history(), reader.book)
        except Refusal as fault:
            unreadable.append(f"{name}: {fault.message}")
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
    unreadable = [f"customer {name}: {fault.message}" for name, fault in faults.items()]
    return Derived({accounts.VIEW.name: [*accounts.rows(customers)]}, unreadable)
