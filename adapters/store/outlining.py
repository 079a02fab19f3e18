"""An event's row of the outline, from the first bytes of its state. Decoding would slow every write."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from pydantic_core import from_json

from ...domain.mentions import override_in
from ...domain.topics import EVENT_TYPES
from ...projections import outline
from ...projections.outline import BLOCK
from .codec import Row, event_of

_DAY = b'},"on":"'  # It ends the stamp. Inside a string, the quotes would be escaped.
_HEAD = len(_DAY) + len('2025-01-01"')
_MAY_OVERRIDE = {topic for topic, kind in EVENT_TYPES.items() if "override" in kind.model_fields}

Head = tuple[int, str, bytes]


def head_of(row: Row) -> Head:
    """Events with the same head have the same row."""
    position, _, _, topic, state = row
    head = state if topic in _MAY_OVERRIDE else state[: state.find(_DAY) + _HEAD] + b"}"
    return position // BLOCK, topic, head


@lru_cache(maxsize=BLOCK)
def row_of(head: Head) -> outline.Row:
    block, topic, state = head
    try:
        fields = from_json(state)
        is_override = bool(fields.get("override") and override_in(event_of(topic, state)))
        actor, day = str(fields["stamp"]["actor"]), date.fromisoformat(fields["on"])
    except (KeyError, ValueError, TypeError, AttributeError):  # `verify` says what is wrong.
        return outline.Row(block, topic, "", date.min, False)
    return outline.Row(block, topic, actor, day, is_override)


def outline_of(rows: Iterable[Row]) -> list[outline.Row]:
    return sorted(set(map(row_of, set(map(head_of, rows)))))
