"""Following the log as it grows."""

from ...domain.values import Model
from ..ledger import Ledger
from . import history


class Feed(Model):
    """Keep `cursor` for the next call. `more` is false once the end of the log is reached."""

    items: list[history.HistoryEntry]
    cursor: int
    more: bool


def feed_after(ledger: Ledger, cursor: int, limit: int) -> Feed:
    with ledger.runtime.reading() as reader:
        items, reached = history.feed(reader, cursor, limit)
        return Feed(items=items, cursor=reached, more=reached < reader.last_position())


def end_of_log(ledger: Ledger) -> int:
    """The last event's position. It decodes nothing, so it answers even for a damaged log."""
    with ledger.runtime.store.read() as tx:
        return tx.log.end()
