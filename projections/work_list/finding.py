"""Reads as far down each source as it takes, so that no source has to know what is set aside."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from heapq import nsmallest

from ...domain.tasks import Matter
from .items import Found, Item, More, Sources, age

Source = Callable[[Sources, Sequence[str], int], Found]
# Given a kind, its items so far and the last of them that is sure to be in its place.
Enough = Callable[[str, Sequence[Item], Matter], bool]
GROWTH = 4


@dataclass
class Gathered:
    """By kind: the items that were read, and how many more there are."""

    items: dict[str, list[Item]] = field(default_factory=lambda: defaultdict(list))
    more: Counter[str] = field(default_factory=Counter[str])

    def add(self, found: Iterable[Item | More]) -> "Gathered":
        for one in found:
            if isinstance(one, More):
                self.more[one.kind] += one.tasks
            else:
                self.items[one.kind].append(one)
        return self


def gather(
    ledger: Sources,
    sources: Iterable[Source],
    companies: Sequence[str],
    limit: int,
    further: Counter[str],
    enough: Enough,
) -> Gathered:
    """Only the kinds in `further` are read past `limit`, and at first by that many."""
    whole = Gathered()
    for source in sources:
        depth = limit
        while True:
            found = list(source(ledger, companies, depth))
            own = Gathered().add(found)
            short = [
                kind
                for kind in further.keys() & +own.more
                # A source may count what it cannot list, such as an unreadable site.
                if len(own.items[kind]) + own.more[kind] > depth
                and not _reaches(kind, own.items[kind], depth, enough)
            ]
            if not short:
                break
            depth = max(depth * GROWTH, limit + max(further[kind] for kind in short))
        whole.add(found)
    return whole


def _reaches(kind: str, items: Collection[Item], depth: int, enough: Enough) -> bool:
    oldest = nsmallest(depth, items, key=age)
    return bool(oldest) and enough(kind, oldest, oldest[-1].matter)
