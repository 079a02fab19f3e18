"""Much work, decided outside the write lock and on every core, and stored under it.

Each task is decided by the ordinary commands, on a reading of the ledger. No two tasks may be about
one subject. Under the lock, only a task whose subjects someone has changed is decided again.
"""

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from typing import Generic, NamedTuple, TypeVar

from ...domain.mentions import contract_in, customer_in
from .changes import Changes
from .keys import KEY_SIZE, RULEBOOK_KEY, contract_key, customer_key
from .reader import BATCH, Reader
from .roles import Role
from .runtime import Runtime
from .spool import Spool
from .store import Packed, Signature, Transaction
from .work import Work

T = TypeVar("T")
R = TypeVar("R")
BREATH_SECONDS = 0.003  # Longer than a waiting writer takes to try the lock again.


class Meanwhile:
    """Where others have written since a position: the last position of each subject."""

    def __init__(self, seen: int) -> None:
        self.seen, self.last = seen, 0
        self.subjects: dict[bytes, int] = {}

    def catch_up(self, tx: Transaction) -> None:
        while page := tx.log.page(self.seen, BATCH):
            for entry in page:
                self.subjects[entry.key] = entry.position
                if customer := customer_in(entry.event):
                    self.subjects[customer_key(customer)] = entry.position
                if contract := contract_in(entry.event):
                    self.subjects[contract_key(contract)] = entry.position
            self.seen = self.last = page[-1].position


class _Basis(NamedTuple):
    """What a decision rests on. `keys` are joined, since a million of them are kept."""

    known_to: int
    keys: bytes
    is_movable: bool

    def is_outdated(self, others: Meanwhile) -> bool:
        if others.last <= self.known_to:
            return False
        read = (self.keys[at : at + KEY_SIZE] for at in range(0, len(self.keys), KEY_SIZE))
        changed = (others.subjects.get(key, 0) for key in (RULEBOOK_KEY, *read))
        return not self.is_movable or max(changed) > self.known_to


class _Decided(NamedTuple, Generic[R]):
    basis: _Basis
    outcome: R
    writes: bytes  # Pickled, so that it passes from a worker to the spool as it is.


class _Desk(NamedTuple):
    now: datetime
    by: Signature
    companies: frozenset[str] | None
    role: Role | None


def _decide(reader: Reader, order: tuple[Callable[[Work, T], R], T, _Desk]) -> _Decided[R]:
    job, task, desk = order
    work = Work(reader.tx, desk.now, desk.by, desk.companies, desk.role)
    known_to, outcome = work.position, job(work, task)
    events, changes = work.decided()
    basis = _Basis(known_to, b"".join(work.subjects_read), changes.is_movable)
    return _Decided(basis, outcome, pickle.dumps((events, changes)))


class Batches(Generic[T, R]):
    """`job` is a module's function. It records in the `Work` that it is given, and never flushes."""

    def __init__(self, runtime: Runtime, job: Callable[[Work, T], R], command: str) -> None:
        self._runtime, self._job = runtime, job
        self._desk = _Desk(
            runtime.now(), Signature(runtime.actor, command), runtime.companies, runtime.role
        )
        with runtime.store.read() as tx:
            self._others = Meanwhile(tx.log.end())
        self._spool = Spool[tuple[T, _Decided[R]]]()
        self._index: list[tuple[int, _Basis]] = []

    def close(self) -> None:
        self._spool.close()

    def _decisions(self, tasks: Iterable[T], writing: bool) -> Iterator[tuple[T, _Decided[R]]]:
        waiting: deque[T] = deque()

        def orders() -> Iterator[tuple[Callable[[Work, T], R], T, _Desk]]:
            for task in tasks:
                waiting.append(task)
                yield self._job, task, self._desk

        jobs = replace(self._runtime.jobs(), witness=None)  # Deciding shows nobody anything.
        for decided in jobs.map(_decide, orders(), writing=writing):
            yield waiting.popleft(), decided

    def preview(self, tasks: Iterable[T]) -> Iterator[R]:
        """It takes no lock, and stores nothing."""
        return (decided.outcome for _, decided in self._decisions(tasks, writing=False))

    def store_each(self, tasks: Iterable[T]) -> Iterator[R]:
        """Commits task by task, and lets other writers in between."""
        for task, decided in self._decisions(tasks, writing=True):
            with self._runtime.working() as work:
                outcome = self._store(work, task, decided)
            time.sleep(BREATH_SECONDS)
            yield outcome

    def decide_all(self, tasks: Iterable[T]) -> Iterator[R]:
        """Keeps the decisions in a temporary file, for `store_all`."""
        for task, decided in self._decisions(tasks, writing=False):
            self._index.append(self._keep(task, decided))
            yield decided.outcome

    def bring_up_to_date(self) -> None:
        """Decides again what has changed so far, so that little is left to do under the lock."""
        with self._runtime.store.read() as tx:
            self._others.catch_up(tx)
        stale = [n for n, (_, basis) in enumerate(self._index) if basis.is_outdated(self._others)]
        tasks = (self._spool[self._index[n][0]][0] for n in stale)
        for n, (task, decided) in zip(stale, self._decisions(tasks, writing=False), strict=True):
            self._index[n] = self._keep(task, decided)

    def store_all(self, work: Work) -> Iterator[R]:
        """Within the caller's transaction. An outcome may differ from that of `decide_all`."""
        return (self._store(work, *self._spool[place]) for place, _ in self._index)

    def _keep(self, task: T, decided: _Decided[R]) -> tuple[int, _Basis]:
        return self._spool.add((task, decided)), decided.basis

    def _store(self, work: Work, task: T, decided: _Decided[R]) -> R:
        self._others.catch_up(work.tx)
        shift, outcome = work.position - decided.basis.known_to, decided.outcome
        if decided.basis.is_outdated(self._others) or (shift and not decided.basis.is_movable):
            work.signature = self._desk.by
            outcome = self._job(work, task)
            work.flush()
        else:
            writes: tuple[list[Packed], Changes] = pickle.loads(decided.writes)
            work.store(*writes, shift)
        self._others.seen = work.position
        while work.kin_changed:  # The one way in which a task can reach another's subject.
            self._others.subjects[work.kin_changed.pop()] = self._others.last = work.position
        return outcome
