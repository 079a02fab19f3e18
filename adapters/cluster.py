"""A Dask cluster as an executor, which stops with an error where Dask would wait for ever."""

import threading
import time
from collections.abc import Callable, Generator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from ..application import StorageError
from ..words import say

WORKER_SECONDS = 30.0  # Time for a worker to restart, or for a cluster to grow from none.
LOOK_SECONDS = 1.0


@contextmanager
def cluster(scheduler: str) -> Generator[Executor]:
    try:
        distributed = import_module("distributed")
    except ImportError as error:
        raise StorageError(say("cli.needs_dask")) from error
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise StorageError(say("storage.no_scheduler", scheduler=scheduler)) from error
    with client, _Watched(client) as pool:
        try:
            yield pool
        except distributed.KilledWorker as error:
            raise StorageError(say("storage.worker_stopped")) from error
        except StorageError as error:
            if pool.is_deserted:
                raise StorageError(say("storage.no_workers", scheduler=scheduler)) from error
            raise


class _Watched(Executor):
    def __init__(self, client: Any) -> None:
        self._client, self._pool = client, client.get_executor(pure=False, retries=2)
        self.is_deserted = False
        self._done, self._lock = threading.Event(), threading.Lock()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with self._lock:
            if self.is_deserted or self._client.status != "running":
                raise BrokenExecutor
            return self._pool.submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._done.set()

    def _watch(self) -> None:
        seen = time.monotonic()
        while not self._done.wait(LOOK_SECONDS):
            with suppress(Exception):  # The scheduler is lost, and Dask cancels the work itself.
                if self._client.nthreads():
                    seen = time.monotonic()
                elif time.monotonic() - seen > WORKER_SECONDS:
                    with self._lock:
                        self.is_deserted = True
                        self._pool.shutdown(wait=False)
                    return
