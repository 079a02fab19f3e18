"""The price of one full month on a plan, for a customer who may not exist."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from ..days import DAY, month_of, months_after
from ..metering.events import ReadingRecorded
from ..metering.marks import Mark
from ..metering.periods import Period
from ..rounding import ZERO, cut
from ..tariff.plan import company_of, general_plan
from ..tariff.rulebook import Rulebook
from .bill import Bill
from .parts import Span
from .pricing import price
from .working import Working


def quote(
    book: Rulebook,
    plan: str,
    period_end: date,
    usage: Decimal,
    capacity: int | None = None,
    working: Working | None = None,
) -> Bill:
    """Nothing is prorated, and no transition applies: the customer is new to the version."""
    if plan not in book.plans and plan not in map(general_plan, book.companies):
        raise book.no_such_plan(plan)
    usage = cut(usage, book.settings(company_of(plan), period_end).resolution)
    before = months_after(period_end, -1)
    period = Period(
        customer="",
        supplied_since=date.max,
        start=before + DAY,
        end=period_end,
        usage=usage,
        opening=_mark(before, ZERO),
        closing=_mark(period_end, usage),
        between=(),
        is_edge=False,
        company_delay=False,
        earlier=(),
        month=month_of(period_end),
    )
    bill = price(book, period, [Span(plan, capacity=capacity)], working=working)
    return replace(bill, opening_reading=None, closing_reading=None)


def _mark(day: date, reading: Decimal) -> Mark:
    event = ReadingRecorded(on=day, month=month_of(day), reading=reading)
    return Mark("regular", day, reading, event, ())
