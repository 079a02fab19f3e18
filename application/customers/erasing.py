"""The half of an erasure that comes after its commit."""

from ...words import say
from ..results import Result
from ..unit_of_work.errors import StorageError
from ..unit_of_work.store import Store


def finish_erasure(store: Store, erased: Result) -> None:
    try:
        store.scrub()
    except StorageError as error:
        why = say("erasure.unfinished", cause=error.args[0])
        for warning in erased.warnings:  # The next attempt has no name left to look for.
            why = say("erasure.unfinished_and", first=why, warning=warning)
        raise StorageError(why) from error
