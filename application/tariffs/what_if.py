"""Real meter history, priced under a draft tariff or other fuel prices. Nothing is written."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from ...domain.days import FIRST_DAY, Month, month_of
from ...domain.events import Event
from ...domain.progress import Progress
from ...domain.refusal import Refusal, invalid_input
from ...domain.site import Site
from ...domain.supplying.extras import holders, ways_to_note
from ...domain.tariff import events as ev
from ...domain.tariff.fuel import Fuel
from ...domain.tariff.plan import PlanVersion
from ...domain.tariff.rulebook import Rulebook
from ...domain.values import CompanyId, Model
from ...projections.billing.assessment import assess
from ...words import say
from ..audit.replay import sites_in
from ..unit_of_work.jobs import Jobs
from ..unit_of_work.keys import KeyRange
from ..unit_of_work.reader import Reader
from .figures import FuelPrice, require_series
from .tariff_files import event_for

# Upper bounds of the bands, in percent. No change at all is a band of its own.
BANDS = (-10, -5, -2, 0, 2, 5, 10)
MOST_AFFECTED = 10


class Scenario(Model):
    """A draft stands in for its plan throughout, or from its own date if `as_dated`.

    `fuel_prices` replace every window's, and `fuel_percent` then moves them all.
    """

    drafts: tuple[PlanVersion, ...] = ()
    as_dated: bool = False
    fuel_prices: dict[Fuel, FuelPrice] = Field(default_factory=dict[Fuel, Decimal])
    fuel_percent: Annotated[Decimal, Field(gt=-100, le=1000, decimal_places=4)] | None = None
    company: CompanyId | None = None
    first_month: Month | None = None
    last_month: Month | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not (self.drafts or self.fuel_prices or self.fuel_percent is not None):
            raise ValueError(say("what_if.nothing_given"))
        return self


class Change(Model):
    """`name` is a customer, a plan or a month."""

    name: str
    bills: int
    before: int
    after: int
    change: int


class Band(Model):
    label: str
    customers: int


class WhatIfResult(Model):
    """Yen with tax. `unpriced` periods could not be priced both ways, and are in no figure."""

    bills: int
    unpriced: int
    before: int
    after: int
    change: int
    by_plan: tuple[Change, ...]
    by_month: tuple[Change, ...]
    spread: tuple[Band, ...]
    most_affected: tuple[Change, ...]
    customers: tuple[Change, ...]


class Share(NamedTuple):
    streams: KeyRange
    companies: Sequence[str]
    scenario: Scenario
    upto: int


@dataclass
class _Sums:
    """Bills, before and after, under ("customer" | "plan" | "month", name)."""

    totals: dict[tuple[str, str], tuple[int, int, int]] = field(
        default_factory=dict[tuple[str, str], tuple[int, int, int]]
    )
    unpriced: int = 0

    def add(self, key: tuple[str, str], bills: int, before: int, after: int) -> None:
        held = self.totals.get(key, (0, 0, 0))
        self.totals[key] = held[0] + bills, held[1] + before, held[2] + after

    def changes(self, by: str) -> tuple[Change, ...]:
        return tuple(
            Change(name=name, bills=bills, before=before, after=after, change=after - before)
            for (kind, name), (bills, before, after) in sorted(self.totals.items())
            if kind == by
        )


def companies_for(reader: Reader, scenario: Scenario) -> list[str]:
    for draft in scenario.drafts:
        reader.require_company(draft.company)
        if draft.plan not in reader.book.plans and not draft.is_general:
            raise invalid_input("plan", say("what_if.unused_plan", plan=draft.plan))
    drafted = reader.book.supposing(*map(event_for, scenario.drafts))
    for name in scenario.fuel_prices:
        require_series(drafted, name, "fuel_prices", usual=True)
    companies = reader.visible_companies(scenario.company)
    if scenario.fuel_prices or scenario.fuel_percent is not None:
        return companies
    return [name for name in companies if name in {draft.company for draft in scenario.drafts}]


def what_if(jobs: Jobs, shares: Sequence[Share], progress: Progress) -> WhatIfResult:
    sums = _Sums()
    for part in jobs.each(_price_share, shares, progress):
        sums.unpriced += part.unpriced
        for key, figures in part.totals.items():
            sums.add(key, *figures)
    months, customers = sums.changes("month"), sums.changes("customer")
    before, after = sum(m.before for m in months), sum(m.after for m in months)
    bands = Counter(map(_band, customers))
    affected = sorted((c for c in customers if c.change), key=lambda one: -abs(one.change))
    return WhatIfResult(
        bills=sum(month.bills for month in months),
        unpriced=sums.unpriced,
        before=before,
        after=after,
        change=after - before,
        by_plan=sums.changes("plan"),
        by_month=months,
        spread=tuple(Band(label=label, customers=bands[label]) for label in _labels()),
        most_affected=tuple(affected[:MOST_AFFECTED]),
        customers=customers,
    )


def _labels() -> list[str]:
    inner = [f"{low:+}…{high:+}%".replace("+0", "0") for low, high in pairwise(BANDS)]
    inner.insert(BANDS.index(0), "0%")
    return [f"≤ {BANDS[0]}%", *inner, f"> +{BANDS[-1]}%"]


def _band(customer: Change) -> str:
    above = sum(customer.change * 100 > bound * customer.before for bound in BANDS)
    return "0%" if not customer.change else _labels()[above + (customer.change > 0)]


def _price_share(reader: Reader, share: Share) -> _Sums:
    reader = reader.up_to(share.upto)
    scenario, sums = share.scenario, _Sums()
    supposed = Rulebook(_supposed(reader.book, scenario))
    first, last = scenario.first_month or "0", scenario.last_month or "9"
    for _, site in sites_in(reader, share.streams, share.companies):
        if isinstance(site, Refusal):
            sums.unpriced += 1
            continue
        other = {one.period.start: one.bill for one in assess(_under(supposed, reader, site))}
        for real in assess(site):
            if not first <= (month := month_of(real.period.end)) <= last:
                continue
            if real.bill is None or (bill := other.get(real.period.start)) is None:
                sums.unpriced += 1
                continue
            names = {"customer": bill.customer, "plan": bill.plans, "month": month}
            for key in names.items():
                sums.add(key, 1, real.bill.total, bill.total)
    return sums


def _under(book: Rulebook, reader: Reader, real: Site) -> Site:
    """Until a real price follows the way that customers pay, their sites have no note of it."""
    site, company = Site(real.history, book), real.point.company
    if book.prices_by_way(company) and not real.book.prices_by_way(company):
        customers = map(reader.customer_in_full, sorted(holders(site)))
        return site.after(*(e for one in customers for e in ways_to_note(site, one, reader.today)))
    return site


def _supposed(book: Rulebook, scenario: Scenario) -> Iterator[tuple[int, Event]]:
    since = {d.plan: d.effective if scenario.as_dated else FIRST_DAY for d in scenario.drafts}
    scale = 1 + (scenario.fuel_percent or 0) / Decimal(100)
    formulas = (one for v in (*book.every_version(), *scenario.drafts) for one in v.formulas())
    # What multiplies a price is an exchange rate, and does not move with it.
    rates = {name for one in formulas for product in one.products for name in product.of[1:]}
    for position, event in book.history:
        match event:
            case ev.TariffAdded(version=real) if real.effective >= since.get(real.plan, date.max):
                continue
            case ev.FuelPricesPosted():
                prices = {
                    f: scenario.fuel_prices.get(f, p) * (1 if f in rates else scale)
                    for f, p in event.prices.items()
                }
                event = event.model_copy(update={"prices": prices})
            case ev.FuelImportsPosted():
                price = scenario.fuel_prices.get(event.fuel)
                yen = price * event.tonnes if price else event.yen
                event = event.model_copy(update={"yen": yen * scale})
            case _:
                pass
        yield position, event
    for draft in scenario.drafts:
        if not scenario.as_dated:
            draft = draft.model_copy(update={"effective": FIRST_DAY, "transition": None})
        yield book.position, ev.TariffAdded(on=draft.effective, version=draft)
