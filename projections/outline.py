"""What each block of the log holds, so that a search reads only the blocks where it will find something.

An import or a run adds a few rows for a thousand events, where an index would add a thousand.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from .table import Condition, Database, View

BLOCK = 1024  # Positions.
BLOCKS_PER_QUERY = 256


class Row(NamedTuple):
    """There is such an event in the block. `day` is its day of effect."""

    block: int
    topic: str
    actor: str
    day: date
    is_override: bool


VIEW = View("log_outline", Row, key=len(Row._fields))
c = VIEW.c


def matching(
    topics: Sequence[str] = (),
    *,
    or_overrides: bool = False,
    actor: str | None = None,
    since: date | None = None,
    until: date | None = None,
) -> list[Condition]:
    found: list[Condition] = (
        [c.day.between(since or date.min, until or date.max)] if since or until else []
    )
    if topics or or_overrides:
        of_a_kind = c.topic.in_(topics)
        found.append(of_a_kind | c.is_override.is_not(False) if or_overrides else of_a_kind)
    return [*found, c.actor == actor] if actor else found


def blocks(
    db: Database, wanted: Sequence[Condition], first: int, last: int, *, backwards: bool = False
) -> Iterator[set[Row]]:
    """The matching rows of each block that has any, from one position to another."""
    starts = range(first // BLOCK, last // BLOCK + 1, BLOCKS_PER_QUERY)
    for start in reversed(starts) if backwards else starts:
        span = c.block.between(start, min(start + BLOCKS_PER_QUERY - 1, last // BLOCK))
        rows = sorted(VIEW.where(db, span, *wanted), reverse=backwards)
        yield from (set(own) for _, own in groupby(rows, lambda row: row.block))
