"""Calendar days in Japan, and months written as "2025-04"."""

from calendar import monthrange
from datetime import date, timedelta, timezone
from functools import cache
from typing import Annotated

from pydantic import StringConstraints

JAPAN = timezone(timedelta(hours=9), "JST")
DAY = timedelta(days=1)
FIRST_DAY = date(1970, 1, 1)
LAST_DAY = date(2098, 12, 31)

Month = Annotated[str, StringConstraints(pattern=r"^(19[7-9]|20[0-9])[0-9]-(0[1-9]|1[0-2])$")]


@cache
def month_of(day: date) -> Month:
    return f"{day.year:04}-{day.month:02}"


@cache
def add_months(month: Month, count: int) -> Month:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + count, 12)
    return f"{year:04}-{index + 1:02}"


@cache
def day_in(month: Month, day: int) -> date:
    """That day of the month, held to the month's last day."""
    year, number = int(month[:4]), int(month[5:])
    return date(year, number, min(day, monthrange(year, number)[1]))


def month_bounds(month: Month) -> tuple[date, date]:
    return day_in(month, 1), day_in(month, 31)


def months_after(day: date, count: int) -> date:
    """The same day `count` months on; 29 February gives 28 February."""
    return day_in(add_months(month_of(day), count), day.day)


def fiscal_year_end(day: date) -> date:
    return date(day.year + (day.month > 3), 3, 31)


def days_from(first: date, last: date) -> int:
    """Counts both ends."""
    return (last - first).days + 1
