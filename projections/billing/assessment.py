"""The billing projection: a supply point's history in, what each period should cost out."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ...domain.billing.bill import Bill
from ...domain.billing.events import Hold
from ...domain.billing.parts import Span
from ...domain.billing.plausibility import NEGATIVE, Screen
from ...domain.billing.pricing import price
from ...domain.billing.working import Working
from ...domain.metering.periods import Period, periods
from ...domain.metering.schedule import Schedule
from ...domain.metering.supply_point import Supply
from ...domain.refusal import Refusal, refusal
from ...domain.site import Site
from ...domain.tariff.rulebook import Rulebook
from ...words import say
from .spans import plan_spans, settlements, with_settlement


@dataclass(slots=True)
class Assessment:
    """One period, with its right bill or its hold. It has neither while a meter is unread."""

    period: Period
    spans: Sequence[Span]
    subsidy_exempt: bool
    bill: Bill | None = None
    hold: Hold | None = None

    def working(self, book: Rulebook) -> Working:
        working = Working()
        price(book, self.period, self.spans, subsidy_exempt=self.subsidy_exempt, working=working)
        return working


def assess(site: Site) -> list[Assessment]:
    """Every period of the site, oldest first. It reads meter events, never earlier totals."""
    vouched = set(site.billing.released)
    # Usage that has been billed is not held again when its neighbours, or one of its bounds, change.
    for issued in site.billing.issued.values():
        if bill := issued.bill:
            vouched |= {(bill.period_start, bill.usage), (bill.period_end, bill.usage)}
    spans, settled = plan_spans(site), settlements(site)
    return assess_meter(site.book, site.schedule, site.point.supplies(), spans, settled, vouched)


def assess_meter(
    book: Rulebook,
    schedule: Schedule,
    supplies: Sequence[Supply],
    spans: list[Span],
    settled: list[Span],
    vouched: Collection[tuple[date, Decimal]],
) -> list[Assessment]:
    point = schedule.point
    screen = Screen(book, point.company)
    found: list[Assessment] = []
    for supply in supplies:
        if supply.usage_before:
            screen.highest = max(screen.highest, *supply.usage_before)
        for period in periods(supply, schedule, book):
            own = with_settlement(spans, settled, period) if settled else spans
            assessment = Assessment(period, own, point.is_subsidy_exempt(period.end))
            found.append(assessment)
            if period.unread:
                continue
            known = bool(vouched) and (
                (period.end, period.usage) in vouched or (period.start, period.usage) in vouched
            )
            doubt = screen.doubt(period, own, known)
            try:
                if period.usage < 0:
                    raise refusal(NEGATIVE, say("hold.negative", usage=period.usage))
                bill = price(book, period, own, subsidy_exempt=assessment.subsidy_exempt)
                if doubt:
                    raise doubt
                assessment.bill = bill
            except Refusal as obstacle:
                assessment.hold = Hold.of(period.start, period.end, period.usage, obstacle)
    return found
