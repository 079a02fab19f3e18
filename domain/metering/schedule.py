"""When a supply point's regular readings (定例検針日) fall."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from ..days import Month, add_months, day_in, month_of
from .supply_point import Mark, SupplyPoint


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

    def moved_by(self, month: Month | None) -> int:
        """How many days later than usual the calendar has that month's reading."""
        return (self.planned(month) - self.usual(month)).days if month else 0

    def off_by(self, mark: Mark) -> int:
        """How many days later than the calendar said a regular reading was taken."""
        return (mark.on - self.planned(mark.month)).days if mark.month else 0
