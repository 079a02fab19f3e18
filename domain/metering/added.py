"""What the added meters put on, or take off, the periods that the first meter's marks bound."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ..rounding import ZERO
from .marks import CLOSES, OPENS, Mark
from .meter import Meter
from .schedule import Schedule
from .supply_point import Run
from .volumes import Bound, Misread, Resolution, bounds_of


class Share(NamedTuple):
    """One added meter's part in a period. `usage` is negative where it is deducted."""

    meter: str
    opening: Mark
    closing: Mark
    usage: Decimal
    between: tuple[Mark, ...]  # Exchanges.
    misread: tuple[Misread, ...]
    deducted: bool


class AddedMeter:
    def __init__(self, meter: Meter, schedule: Schedule, resolution: Resolution) -> None:
        self.name, self._sign, self._schedule = meter.name or "", meter.sign, schedule
        self._added, self._removed = meter.life()
        marks, first = meter.marks(), schedule.point.marks()
        self._days = {mark.on for mark in first if mark.kind != "exchange"}
        self._closings = [mark.on for mark in first if mark.kind in CLOSES]
        self._edges = [mark for mark in first if mark.kind in (*OPENS, *CLOSES)]
        reopened = [mark.on for mark in first if mark.kind in ("start", "resume")]
        run = Run(self._added, marks)
        self._bounds = bounds_of(run, ("regular", "interim", "end"), ZERO, resolution, reopened)

    def is_in(self, start: date, end: date) -> bool:
        return self._added <= end and start <= self._removed

    def share(self, opening: Mark, start: date, closing: Mark) -> Share | None:
        """None until it has been read for both ends."""
        first = self._bounds[0] if start <= self._added else self._at(opening)
        last = self._at(closing)
        if first is None or last is None:
            return None
        passed = self._bounds[self._bounds.index(first) + 1 : self._bounds.index(last) + 1]
        return Share(
            self.name,
            first.mark,
            last.mark,
            self._sign * (last.volume - first.volume) + 0,  # Adding 0 drops the sign of -0.
            tuple(mark for bound in passed for mark, _ in bound.between),
            tuple(one for bound in passed for one in bound.misread),
            self._sign < 0,
        )

    def _at(self, mark: Mark) -> Bound | None:
        """Its look of the same day; else that for the same month, or the last before a move-in."""
        if mark.on >= self._removed:
            return self._bounds[-1]
        until = [bound for bound in self._bounds if bound.mark.on <= mark.on]
        if until and until[-1].mark.on == mark.on:
            return until[-1]
        free = [bound for bound in self._bounds[1:] if bound.mark.on not in self._days]
        for bound in free if mark.month else ():
            if mark.month == (bound.mark.month or self._schedule.month_for(bound.mark.on)):
                return self._short_of_a_move(mark, bound)
        closed_on = max((day for day in self._closings if day <= mark.on), default=date.min)
        if mark.kind in OPENS and until and until[-1].mark.on >= closed_on:
            return until[-1]
        return None

    def _short_of_a_move(self, mark: Mark, bound: Bound) -> Bound | None:
        """Gas from beyond a move or a stop is not this period's, so the look at that one counts."""
        looked = bound.mark.on
        if later := [edge for edge in self._edges if mark.on < edge.on < looked]:
            return self._at(later[0])
        earlier = [e for e in self._edges if looked < e.on < mark.on and e.kind != "carried"]
        return self._at(earlier[-1]) if earlier else bound
