"""What every event has in common, and those that belong to no one subject."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import ClassVar, Protocol, TypeVar

from pydantic import BaseModel, ConfigDict


class Event(BaseModel):
    """A fact. `on` is the day it took effect; who recorded it, and when, is stored beside it."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    topic: ClassVar[str]  # The stored name: it never changes.
    reversible: ClassVar[bool] = False

    on: date


class Reversed(Event):
    """The event at `position` in the log was a mistake, and counts as never having happened."""

    topic = "reversed"
    position: int
    reason: str


class PaperworkEvent(Event):
    """Something at a site that changes no bill, such as a booking or a notice."""

    reversible = True


class Logged(Protocol):
    @property
    def position(self) -> int: ...
    @property
    def event(self) -> Event: ...


L = TypeVar("L", bound=Logged)


def standing(history: Sequence[L]) -> Iterable[L]:
    """The history without its reversals and what they reversed."""
    undone = {entry.event.position for entry in history if type(entry.event) is Reversed}
    if not undone:
        return history
    return [e for e in history if e.position not in undone and type(e.event) is not Reversed]
