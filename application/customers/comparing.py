"""Why is it so high? A bill beside the one before it, and beside last year's."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Literal

from ...domain.billing.bill import Bill
from ...domain.billing.comparison import Causes, Priced, causes
from ...domain.days import add_months, days_from
from ...domain.metering.carried import carried_periods
from ...domain.metering.periods import Period
from ...domain.refusal import Refusal
from ...domain.site import Site
from ...projections.billing.assessment import assess

Against = Literal["this", "previous", "last_year"]


@dataclass(frozen=True)
class Compared:
    """One period. Another system's has no `bill`, and so no `causes`."""

    against: Against
    period: Period
    bill: Bill | None
    causes: Causes | None = None

    @property
    def days(self) -> int:
        return days_from(self.period.start, self.period.end)


def compare(site: Site, customer: str, end: date) -> list[Compared]:
    """The customer's period that ends on that day, and then the others; empty if there are none.

    All are priced on what is known now, and belong to one supply: never to an earlier occupant.
    """
    priced = {
        a.period.end: Priced(a.period, a.spans, a.given, a.bill) for a in assess(site) if a.bill
    }
    this, supply = priced.get(end), site.point.supply_on(end)
    if not (this and supply and this.period.customer == customer):
        return []
    before = carried_periods(supply, site.schedule)
    before += [one.period for day, one in priced.items() if supply.first_day <= day < end]

    def beside(against: Against, period: Period) -> Compared:
        other, why = priced.get(period.end), None
        with suppress(Refusal):  # A longer period can reach back to a tariff that is not there.
            why = causes(site.book, other, this) if other else None
        return Compared(against, period, other.bill if other else None, why)

    others = [beside("previous", before[-1])] if before else []
    if last_year := _of_month(before, add_months(this.period.month, -12)):
        others.append(beside("last_year", last_year))
    return [Compared("this", this.period, this.bill), *others] if others else []


def _of_month(periods: Sequence[Period], month: str) -> Period | None:
    """A stop can divide a month in two, and the longer part says more."""
    own = (period for period in periods if period.month == month)
    return max(own, key=lambda period: period.end - period.start, default=None)
