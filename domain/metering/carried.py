"""The periods that another system billed, of which only the usage was brought in."""

from dataclasses import replace

from ..days import DAY, add_months, month_of
from .periods import Period
from .schedule import Schedule
from .supply_point import Supply


def carried_periods(supply: Supply, schedule: Schedule) -> list[Period]:
    """Oldest first. Each is taken to be a whole month, and the last ends on the carried reading."""
    mark, found = supply.marks[0], list[Period]()
    last = mark.month or month_of(mark.on)
    for back, usage in enumerate(reversed(supply.usage_before)):
        month = add_months(last, -back)
        end = schedule.usual(month) if back else mark.on
        closing = replace(mark, on=end, reading=None, month=month)
        period = Period(
            customer=supply.customers[0][1],
            supplied_since=supply.first_day,
            start=schedule.usual(add_months(month, -1)) + DAY,
            end=end,
            usage=usage,
            opening=closing,
            closing=closing,
            between=(),
            is_edge=False,
            company_delay=False,
            earlier=(),
            month=month,
        )
        found.insert(0, period)
    return found
