"""A temporary file, for what long work has decided and not yet stored."""

import os
import pickle
import tempfile
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Generic, TypeVar

from ...words import say
from .errors import StorageError

T = TypeVar("T")


class Spool(Generic[T]):
    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._places: list[int] = []

    def add(self, item: T) -> int:
        """Gives the index of the item."""
        with _as_storage_error():
            file = self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
            self._places.append(file.seek(0, os.SEEK_END))
            pickle.dump(item, file)
            file.flush()
        return len(self._places) - 1

    def __getitem__(self, index: int) -> T:
        assert self._file
        self._file.seek(self._places[index])
        return pickle.load(self._file)

    def __iter__(self) -> Iterator[T]:
        return (self[index] for index in range(len(self._places)))

    def close(self) -> None:
        if self._file:
            with suppress(OSError):  # What a full disk did not take is not wanted.
                self._file.close()


@contextmanager
def _as_storage_error() -> Generator[None]:
    try:
        yield
    except OSError as error:
        where = tempfile.tempdir or "TMPDIR"
        raise StorageError(say("storage.no_spool", folder=where, cause=error.strerror)) from error
