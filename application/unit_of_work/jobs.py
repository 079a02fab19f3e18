"""Long work, cut into tasks that each read their own share of the ledger.

Results come back in the order of the tasks, so they are the same for any number of workers.
"""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import closing
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import chain, islice
from typing import TypeVar

from ...domain.progress import Progress
from ...words import say
from .errors import StorageError
from .keys import SITE, KeyRange, ranges
from .opening import open_store
from .reader import Reader
from .store import Store, Transaction
from .witness import Witness, customers_seen

T = TypeVar("T")
R = TypeVar("R")


EVENTS_PER_TASK = 20_000
TASKS_PER_PAUSE = 8


@dataclass(frozen=True)
class Jobs:
    store: Store
    today: date
    executor: Executor | None = None
    in_flight: int = 2 * (os.cpu_count() or 1)
    within: Transaction | None = None  # For work that must see what this has not yet committed.
    witness: Witness | None = None

    def each(
        self, job: Callable[[Reader, T], R], tasks: Sequence[T], progress: Progress
    ) -> Iterator[R]:
        """`map`, reporting how many tasks are done."""
        for done, result in enumerate(self.map(job, tasks), 1):
            yield result
            progress(done, len(tasks))

    def map(
        self, job: Callable[[Reader, T], R], tasks: Iterable[T], *, writing: bool = False
    ) -> Iterator[R]:
        """`job` is a module's function, and tasks and results can be pickled.

        Say `writing` if you commit as the results come.
        """
        if tx := self.within:
            yield from (job(Reader(tx, self.today), task) for task in tasks)
            return
        with closing(self._spread(job, tasks, writing)) as results:
            for result, seen in results:
                if self.witness:
                    self.witness.saw(seen)
                yield result

    def _spread(
        self, job: Callable[[Reader, T], R], tasks: Iterable[T], writing: bool
    ) -> Generator[tuple[R, set[str]]]:
        tasks = iter(tasks)
        first = list(islice(tasks, 3))
        if self.executor is None or len(first) < 3:  # Starting workers would take longer.
            for task in chain(first, tasks):
                yield _perform(self.store, self.today, job, task)
            return
        running: deque[Future[tuple[R, set[str]]]] = deque()
        address = self.store.address
        try:
            for count, task in enumerate(chain(first, tasks), 1):
                if writing and count % TASKS_PER_PAUSE == 0 and self.store.needs_pauses:
                    wait(running)
                    self.store.fold_journal()
                running.append(self.executor.submit(_elsewhere, address, self.today, job, task))
                if len(running) > self.in_flight:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        except (BrokenExecutor, CancelledError) as error:  # Dask cancels if it loses its scheduler.
            raise StorageError(say("storage.worker_stopped")) from error
        finally:
            for future in running:
                future.cancel()


def _perform(
    store: Store, today: date, job: Callable[[Reader, T], R], task: T
) -> tuple[R, set[str]]:
    """The result, and whose details it took."""
    with store.read() as tx:
        return job(Reader(tx, today), task), customers_seen(tx)


_opened = lru_cache(maxsize=4)(open_store)


def _elsewhere(
    address: str, today: date, job: Callable[[Reader, T], R], task: T
) -> tuple[R, set[str]]:
    # A connection left open would keep SQLite from folding its journal back into the file.
    with closing(_opened(address)) as store:
        return _perform(store, today, job, task)


def key_ranges(tx: Transaction, kind: bytes = SITE) -> list[KeyRange]:
    """Cuts the subjects of one kind into even shares, using no view."""
    return ranges(kind, 1 + tx.log.end() // EVENTS_PER_TASK)
