"""Where long work runs: local processes, or a Dask cluster."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from . import GC_THRESHOLD
from .cluster import cluster

MOST_BY_DEFAULT = 8  # One process writes, and it cannot keep up with more.


def _start_worker() -> None:
    """A run that is killed must not leave its workers behind."""
    gc.set_threshold(*GC_THRESHOLD)
    if hasattr(os, "nice"):
        os.nice(5)  # The one process that writes holds the lock, so it goes first.
    parent = multiprocessing.parent_process()
    assert parent

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def default_workers() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, MOST_BY_DEFAULT)


@contextmanager
def executor(
    workers: int | None = None, scheduler: str | None = None, *, fork: bool = False
) -> Generator[Executor | None]:
    """None stands for this process.

    Forked workers need not import everything again, but must not inherit a connection. So `fork`
    is only for a process that has no database open.
    """
    if scheduler:
        with cluster(scheduler) as pool:
            yield pool
    elif (count := workers or default_workers()) == 1:
        yield None
    else:
        forking = fork and sys.platform == "linux" and threading.active_count() == 1
        context = multiprocessing.get_context("fork" if forking else "spawn")
        with ProcessPoolExecutor(count, context, _start_worker) as pool:
            if forking:
                gc.freeze()
                pool.submit(int)  # Forks now, before the caller opens a database.
            yield pool
