"""Rebuilds the views from the log, or checks them against it."""

import pickle
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing

from ...domain.progress import Progress, no_progress
from ...domain.refusal import invalid_state, refusal
from ...domain.values import Model, Said
from ...projections import books, documents, queue
from ...projections.books import Postings
from ...projections.table import DamagedView, Values
from ...projections.views import BY_NAME
from ...words import Message, Worded, say
from ..audit.seal import ChainCheck, Fault, last_seal
from ..unit_of_work.changes import Changes
from ..unit_of_work.jobs import Jobs
from ..unit_of_work.runtime import Runtime
from ..unit_of_work.spool import Spool
from ..unit_of_work.store import Transaction
from .deriving import Derivation
from .serials import Serials, listed_serials, serials_ahead, serials_behind, write_serials

# It catches up outside the lock until so few events are left, or it has tried so often.
EVENTS_UNDER_THE_LOCK, ROUNDS = 100, 5
Rows = Spool[tuple[str, bytes]]  # Each view's name with some rows, pickled until they are needed.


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


def rebuild(
    runtime: Runtime, progress: Progress, *, despite_broken_seal: bool, reuse_numbers: bool
) -> RebuildResult:
    """It writes in one transaction: readers see the old views until the new ones are whole."""
    jobs = runtime.jobs()
    with closing(Rows()) as spool, closing(Spool[Changes]()) as later:
        with jobs.store.read() as tx:
            broken = next(ChainCheck(tx, progress).breaks(), None)
            if broken and not despite_broken_seal:
                raise refusal("seal_broken", say("rebuild.seal_broken", cause=broken))
            lost, began = _lost(tx), tx.log.end()
            # A checkpoint would let a run pass over what is missing from a damaged history.
            views = Derivation(checkpoints=not (broken or lost))
            wrong = _compare(views, jobs, tx, spool, progress)
        damaged = bool(broken or lost or views.unreadable)
        if reuse_numbers and damaged:
            raise invalid_state(say("rebuild.cannot_reuse_numbers"))
        for _ in range(ROUNDS):
            with jobs.store.read() as tx:
                if tx.log.end() - views.upto <= EVENTS_UNDER_THE_LOCK:
                    break
                for changes in views.catch_up(jobs, tx, progress):
                    later.add(changes)

        with runtime.working() as work:
            tx, before = work.tx, _Before(work.tx, lost)
            for name in wrong:
                tx.reset_view(BY_NAME[name].table)
            for name, rows in spool if wrong else ():
                if name in wrong:
                    tx.insert(BY_NAME[name].table, pickle.loads(rows))
            for changes in later:
                changes.write(tx)
            for changes in views.catch_up(Jobs(jobs.store, jobs.today, within=tx), tx, no_progress):
                changes.write(tx)
            _write_books(tx, views.postings)
            # These change rows at sites where nothing was recorded.
            rules = [event for position, event in work.book.history if position > began]
            work.store([], Changes(rulebook=rules), 0)
            issued = before.carry_over(tx, views, lower=reuse_numbers)
            warnings = [] if damaged else list(serials_ahead(tx, issued))
    if broken:
        warnings.append(say("rebuild.seal_still_broken", cause=broken))
    unreadable = views.unreadable + [say("rebuild.events_lost", lost=lost)] * bool(lost)
    return RebuildResult.of(dict(sorted(views.counts.items())), unreadable, warnings)


def _compare(
    views: Derivation, jobs: Jobs, tx: Transaction, spool: Rows, progress: Progress
) -> set[str]:
    """Keeps every row in the spool, and names the views that do not hold just those."""
    wrong = {name for name, view in BY_NAME.items() if not tx.is_whole(view.table)}
    derived = views.everything(jobs, tx, progress)
    for name, rows in (pair for one in derived for pair in one.rows.items()):
        spool.add((name, pickle.dumps(rows)))
        try:
            if name not in wrong and _lacking(tx, name, rows):
                wrong.add(name)
        except DamagedView:
            wrong.add(name)
    return wrong | {n for n in BY_NAME.keys() - wrong if BY_NAME[n].count(tx) != views.counts[n]}


def _lacking(tx: Transaction, name: str, rows: Sequence[Values]) -> list[Values]:
    held = set(BY_NAME[name].of(tx, {row[0] for row in rows}))
    return [row for row in rows if row not in held]


def _write_books(tx: Transaction, postings: Postings) -> None:
    """Whole, since what others added to the sums meanwhile may have rested on a wrong view."""
    tx.reset_view(books.VIEW.table)
    tx.insert(books.VIEW.table, postings.rows())


def write_views(jobs: Jobs, tx: Transaction, progress: Progress) -> None:
    """Within the caller's transaction, and without a look at the seals. It lowers no serial."""
    views = Derivation()
    before = _Before(tx, _lost(tx))
    for view in BY_NAME.values():
        tx.reset_view(view.table)
    for derived in views.everything(jobs, tx, progress):
        for name, rows in derived.rows.items():
            tx.insert(BY_NAME[name].table, rows)
    before.carry_over(tx, views)


def _lost(tx: Transaction) -> int:
    return max(tx.log.end(), last_seal(tx).events) - tx.log.count()


class _Before:
    """What the old views know that a damaged log may no longer show."""

    def __init__(self, tx: Transaction, lost: int) -> None:
        self._lost, self._serials = lost, listed_serials(tx)
        # A site that lost its last invoice reads as whole. Only its count keeps it from a new one.
        rows = queue.VIEW.where(tx) if lost and tx.is_whole(queue.VIEW.table) else ()
        self._events = {row.key: row.events for row in rows}

    def carry_over(self, tx: Transaction, views: Derivation, *, lower: bool = False) -> Serials:
        """Gives each company's last serial in the log."""
        rows = queue.VIEW.of(tx, self._events)
        queue.write(tx, [r._replace(events=max(r.events, self._events[r.key])) for r in rows])
        issued, is_damaged = listed_serials(tx), self._lost or views.unreadable
        write_serials(tx, issued, self._serials if is_damaged else {}, lower=lower)
        return issued


def view_faults(jobs: Jobs, tx: Transaction, trusted: bool, progress: Progress) -> Iterator[Fault]:
    """Compares each view, and the serials, with the log as `tx` sees it."""
    views, issued = Derivation(check_queue=True), Counter[str]()

    def fault(why: Message) -> Fault:
        # Where the log itself was changed, the view may be the one that is right.
        return Fault.of("view", say("view.wrong" if trusted else "view.log_at_fault", fault=why))

    for derived in views.everything(jobs, tx, progress):
        yield from (Fault.of("unreadable", why) for why in derived.unreadable)
        yield from map(fault, derived.queue_faults)
        for document in (documents.Row(*row) for row in derived.rows.get(documents.VIEW.name, [])):
            issued[document.company] = max(issued[document.company], document.serial)
        for name, rows in derived.rows.items():
            for row in _lacking(tx, name, rows) if name != queue.VIEW.name else ():
                shown = [str(value) for value in row if not isinstance(value, bytes)]
                yield fault(say("view.lacks_row", view=name, row=", ".join(shown), first=shown[0]))
    sound = not views.unreadable
    for name in sorted(BY_NAME) if sound else ():
        extra = BY_NAME[name].count(tx) - views.counts[name]
        if extra > 0:
            yield fault(say("view.extra_rows", view=name, extra=extra))
    yield from map(fault, serials_behind(tx, issued))
    if trusted and sound:  # Otherwise the log may hide the documents that took those numbers.
        yield from (Fault.of("view", why) for why in serials_ahead(tx, issued))
