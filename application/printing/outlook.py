"""What an invoice tells of the period after its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from ...domain.billing.bill import Bill
from ...domain.days import DAY
from ...domain.site import Site
from ...projections.billing.spans import span_on
from ..tariffs.unit_prices import PostedPrice, prices_ahead


@dataclass(frozen=True)
class NextPeriod:
    """`prices` are empty unless they could be told when the invoice was issued."""

    reading_on: date
    prices: Sequence[PostedPrice]


def next_period(site: Site, bill: Bill) -> NextPeriod | None:
    """None if this customer's supply is stopped, or will not reach the next reading."""
    start = bill.period_end + DAY
    month = site.schedule.first_from(start)
    day, supply = site.schedule.reading(month), site.point.supply_on(bill.period_end)
    if not (supply and supply.covers(day)) or supply.stop_on(start):
        return None
    if supply.customer_on(day) != bill.customer:
        return None
    plan, district = span_on(site, day).plan, site.point.district_on(day)
    return NextPeriod(day, prices_ahead(site.book, plan, district, start, day, month))
