"""How long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[int, int], None]  # Done so far, and in all.


def no_progress(done: int, total: int) -> None:
    pass
