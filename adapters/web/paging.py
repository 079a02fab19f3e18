"""One page of something long."""

from collections.abc import Callable, Generator, Iterable, Sequence
from datetime import date, datetime
from itertools import islice
from typing import Annotated, Any, Generic, TypeVar

from fastapi import Query

from ...application import Ledger
from ...application.audit import HistoryEntry
from ...domain.values import Model

T = TypeVar("T")
Position = Annotated[int, Query(ge=0, lt=2**53)]


class Page(Model, Generic[T]):
    """Give `next` as `cursor` for the following page. It is null on the last."""

    items: list[T]
    next: str | None


def page_of(items: Iterable[T], count: int, cursor: Callable[[T], object]) -> Page[T]:
    """The first items. Ends the transaction that they come from."""
    try:
        found = list(islice(items, count + 1))
    finally:
        if isinstance(items, Generator):
            items.close()
    return Page(items=found[:count], next=str(cursor(found[count - 1])) if found[count:] else None)


def history_page(
    ledger: Ledger,
    names: dict[str, Any],
    kinds: Sequence[str],
    since: date | None,
    as_of: date | None,
    known_at: datetime | None,
    before: int,
    limit: int,
) -> Page[HistoryEntry]:
    """Newest first, whether it is one subject's or the whole ledger's."""
    found = ledger.history(
        **names, kinds=kinds, since=since, as_of=as_of, known_at=known_at, before=before or None
    )
    if any(names.get(subject) for subject in ("contract", "supply_point", "customer")):
        found = (one for one in reversed(list(found)) if not before or one.event < before)
    return page_of(found, limit, lambda one: one.event)
