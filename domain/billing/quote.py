"""The price of one full month on a plan, for a customer who may not exist."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from ..days import DAY, month_of, months_after
from ..metering.events import ReadingRecorded
from ..metering.marks import Mark
from ..metering.periods import Period
from ..rounding import ZERO, cut
from ..tariff.plan import FullMonth, PlanVersion, company_of, general_plan
from ..tariff.rulebook import Rulebook
from .bill import Bill
from .circumstances import Circumstances, Taken, require_district, require_offered
from .parts import Span
from .pricing import price
from .working import Working


def offered_version(book: Rulebook, plan: str, asked: FullMonth) -> PlanVersion:
    """Refuses a plan, a district or an option that there is not."""
    if plan not in book.plans and plan not in map(general_plan, book.companies):
        raise book.no_such_plan(plan)
    require_district(book.districts(company_of(plan)), asked.district)
    require_offered(book.options(plan, asked.period_end), plan, asked.options)
    return book.version(plan, asked.period_end).value.in_district(asked.district)


def quote(book: Rulebook, plan: str, asked: FullMonth, working: Working | None = None) -> Bill:
    """Nothing is prorated, and no transition applies: the customer is new to the version."""
    period_end, company = asked.period_end, offered_version(book, plan, asked).company
    usage = cut(asked.usage, book.settings(company, period_end).resolution)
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
    given = Circumstances(
        district=asked.district,
        options=[Taken(option, period.start) for option in asked.options],
        pays_by=asked.pays_by,
        delivery=asked.delivery,
        adjustment=asked.adjustment,
    )
    span = Span(plan, capacity=asked.capacity, quantities=tuple(sorted(asked.quantities.items())))
    bill = price(book, period, [span], given, working)
    return replace(bill, opening_reading=None, closing_reading=None)


def _mark(day: date, reading: Decimal) -> Mark:
    event = ReadingRecorded(on=day, month=month_of(day), reading=reading)
    return Mark("regular", day, reading, event, ())
