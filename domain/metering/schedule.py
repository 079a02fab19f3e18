"""When a supply point's regular readings (定例検針日) fall."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from ..days import Month, add_months, day_in, month_of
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
        """A reading is its own month's, unless the calendar moved a neighbour's to that day."""
        month = month_of(day)
        for neighbour in (add_months(month, -1), add_months(month, 1)):
            if self.planned(neighbour) == day:
                return neighbour
        return month

    def lengthened(self, opening: Month | None, closing: Month | None) -> bool:
        """Whether the company moved the readings of these months apart."""
        return bool(
            (opening and self.planned(opening) < self.usual(opening))
            or (closing and self.planned(closing) > self.usual(closing))
        )
