"""When a supply point's regular readings (定例検針日) fall."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from ..days import Month, add_months, day_in, month_of
from .marks import Mark
from .supply_point import SupplyPoint


@dataclass(slots=True)
class Schedule:
    point: SupplyPoint
    moved: Mapping[tuple[Month, int], date]  # The company's reading calendar.

    def _reading_day(self, month: Month) -> int:
        return self.point.reading_day_on(day_in(month, 1))

    def usual(self, month: Month) -> date:
        return day_in(month, self._reading_day(month))

    def planned(self, month: Month) -> date:
        return self.moved.get((month, self._reading_day(month))) or self.usual(month)

    def reading(self, month: Month) -> date:
        """The day of the actual reading, else the calendar's."""
        mark = self.point.regular.get(month)
        return mark.on if mark else self.planned(month)

    def first_from(self, day: date) -> Month:
        """The month of the first regular reading on or after `day`."""
        month = add_months(month_of(day), -1)
        while self.reading(month) < day:
            month = add_months(month, 1)
        return month

    def month_for(self, day: date) -> Month:
        """The month whose reading day is nearest; of two as near, the earlier."""
        month = month_of(day)
        near = (add_months(month, -1), month, add_months(month, 1))
        return min(near, key=lambda one: abs(self.planned(one) - day))

    def refile(self) -> None:
        """Format 1 filed a reading under its calendar month. Gives it the nearest, if that is free.

        Moving one can free the month that its neighbour needs.
        """
        regular = self.point.regular
        while found := next(filter(None, map(self._misfiled, regular.items())), None):
            filed, nearest = found
            regular[nearest] = regular.pop(filed)
            regular[nearest].month = nearest

    def _misfiled(self, filed: tuple[Month, Mark]) -> tuple[Month, Month] | None:
        month, mark = filed
        day = mark.event.on  # As entered: correcting the day never changed the month.
        if month != month_of(day) or day == self.planned(month):
            return None
        held = self.point.regular.get(nearest := self.month_for(day))
        gives_way = held is not None and held.kind == "estimate" and mark.kind == "regular"
        return (month, nearest) if held is None or gives_way else None

    def moved_by(self, month: Month | None) -> int:
        """How many days later than usual the calendar has that month's reading."""
        return (self.planned(month) - self.usual(month)).days if month else 0

    def off_by(self, mark: Mark) -> int:
        """How many days later than the calendar said a regular reading was taken."""
        return (mark.on - self.planned(mark.month)).days if mark.month else 0
