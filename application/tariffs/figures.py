"""Commands that post dated figures: fuel prices, subsidies, tax and calendars."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...domain.billing.circumstances import require_district
from ...domain.days import Month, add_months, day_in, month_of
from ...domain.events import Event
from ...domain.refusal import invalid_input
from ...domain.tariff import events as ev
from ...domain.tariff.company import Positive
from ...domain.tariff.fuel import USUAL_FUELS, Fuel
from ...domain.tariff.plan import Rate
from ...domain.tariff.rulebook import Posted, Rulebook
from ...domain.values import CompanyId, Day, Number, PlanId, Said, Signed, Slug, Whole, Words
from ...projections import queue
from ...words import say
from ..results import Result
from ..unit_of_work.command import Command
from ..unit_of_work.work import Work

FuelPrice = Annotated[Number, Field(ge=1000, lt=10**7, description="Yen per tonne.")]
Prices = Mapping[tuple[Month, Fuel], Posted[Decimal]]
ADJUSTMENT_LEAP = 50  # Yen per m³ from one month to the next.


def post(work: Work, event: Event, *warnings: Said) -> Result:
    """Adds to the rulebook."""
    work.record(event)
    if billed := queue.invoices_affected(work.tx, work.book, event):
        warnings += (Said.of(say("command.reaches_back", invoices=billed)),)
    return Result(warnings=warnings)


def _leap(prices: Prices, window_end: Month, fuel: Fuel, price: Decimal) -> list[Said]:
    """Two windows share two months, so a price that doubles or halves is probably mistyped."""
    before = prices.get((add_months(window_end, -1), fuel)) or prices.get((window_end, fuel))
    if before is None or before.value / 2 < price < before.value * 2:
        return []
    return [Said.of(say("fuel.far_from_before", fuel=fuel, price=price, before=before.value))]


def _adjustment_leap(book: Rulebook, new: ev.AdjustmentPosted) -> list[Said]:
    """It can be near zero or below, so a leap is a difference and not a ratio."""
    whose = new.plan or new.company, new.district
    before = book.adjustments.get((add_months(new.month, -1), *whose))
    if before is None or abs(new.amount - before.value) <= ADJUSTMENT_LEAP:
        return []
    return [Said.of(say("doubt.adjustment", amount=new.amount, before=before.value))]


def _unheard_of(book: Rulebook, month: Month, subsidy: Decimal) -> list[Said]:
    others = (posted.value for when, posted in book.subsidies.items() if when != month)
    highest = max(others, default=subsidy)
    return [Said.of(say("doubt.subsidy", amount=subsidy, highest=highest))] * (subsidy > highest)


def require_series(book: Rulebook, name: Fuel, field: str, *, usual: bool) -> None:
    """`usual` says whether the three that have fields of their own may be named here."""
    known = book.series().union(USUAL_FUELS) if usual else book.series().difference(USUAL_FUELS)
    if name not in known:
        why = say(
            "fuel.unknown_series" if known else "fuel.no_series",
            name=name,
            known=", ".join(sorted(known)),
        )
        raise invalid_input(field, why)


class PostFuelPrices(Command):
    """Post, or correct, the published three-month averages for the window ending in a month."""

    role = "supervisor"
    command: Literal["post_fuel_prices"] = "post_fuel_prices"
    window_end: Month
    lng: FuelPrice | None = None
    lpg: FuelPrice | None = None
    propane: FuelPrice | None = None
    series: Annotated[
        dict[Fuel, Positive], Field(max_length=30, description="Any other that a tariff names.")
    ] = Field(default_factory=dict[Fuel, Decimal])
    monthly: Annotated[bool, Field(description="That month's own figures, not averages.")] = False
    reason: Words | None = None

    @model_validator(mode="after")
    def _has_a_price(self) -> Self:
        if not (self.lng or self.lpg or self.propane or self.series):
            raise ValueError(say("fuel.none_given"))
        return self

    def perform(self, work: Work) -> Result:
        work.require_every_company()
        work.require_past("window_end", day_in(self.window_end, 1))
        given: dict[Fuel, Decimal | None] = {
            "lng": self.lng,
            "lpg": self.lpg,
            "propane": self.propane,
        }
        for name in self.series:
            require_series(work.book, name, "series", usual=False)
        given |= self.series
        posted = work.book.monthly_prices if self.monthly else work.book.fuel_prices
        held = {fuel: posted.get((self.window_end, fuel)) for fuel in given}
        prices: dict[Fuel, Decimal] = {}
        warnings: list[Said] = []
        for fuel, price in given.items():
            was = held[fuel]
            if price and not (was and was.value == price):
                prices[fuel] = price
                warnings += _leap(posted, self.window_end, fuel, price)
                if was:
                    warnings.append(Said.of(say("fuel.corrected", fuel=fuel, was=was.value)))
        if not prices:
            return Result()
        event = ev.FuelPricesPosted(
            on=day_in(self.window_end, 31),
            window_end=self.window_end,
            prices=prices,
            monthly=self.monthly,
            reason=self.reason,
        )
        return post(work, event, *warnings)


class PostFuelImports(Command):
    """Post one month's trade statistics. A published average, if posted, is used instead."""

    role = "supervisor"
    command: Literal["post_fuel_imports"] = "post_fuel_imports"
    month: Month
    fuel: Fuel
    tonnes: Positive
    yen: Annotated[Positive, Field(description="In yen, not thousands of yen.")]
    reason: Words | None = None

    def perform(self, work: Work) -> Result:
        work.require_every_company()
        work.require_past("month", day_in(self.month, 1))
        require_series(work.book, self.fuel, "fuel", usual=True)
        if not 1000 * self.tonnes <= self.yen < 10**7 * self.tonnes:
            raise invalid_input("yen", say("fuel.in_thousands", price=self.yen / self.tonnes))
        held = work.book.fuel_imports.get((self.month, self.fuel))
        if held and (held.value.tonnes, held.value.yen) == (self.tonnes, self.yen):
            return Result()
        fields = self.model_dump(include={"month", "fuel", "tonnes", "yen", "reason"})
        return post(work, ev.FuelImportsPosted(on=day_in(self.month, 31), **fields))


class PostAdjustment(Command):
    """Post, or correct, a company's own fuel adjustment for a month of reading."""

    role = "supervisor"
    command: Literal["post_adjustment"] = "post_adjustment"
    company: CompanyId
    month: Month
    amount: Annotated[Signed, Field(description="Yen per m³, on the tariff's tax basis.")]
    district: Annotated[Slug, Field(description="Default: every district.")] | None = None
    plan: Annotated[PlanId, Field(description="Default: every plan.")] | None = None
    reason: Words | None = None

    def perform(self, work: Work) -> Result:
        work.require_company(self.company)
        require_district(work.book.districts(self.company), self.district)
        versions = (v for v in work.book.every_version(self.company) if self.plan in (None, v.plan))
        if not any(version.posted_adjustment for version in versions):
            why = say("fuel.not_posted", name=self.plan or self.company)
            raise invalid_input("plan" if self.plan else "company", why)
        held = work.book.adjustments.get((self.month, self.plan or self.company, self.district))
        if held and held.value == self.amount:
            return Result()
        fields = self.model_dump(include=set(ev.AdjustmentPosted.model_fields))
        event = ev.AdjustmentPosted(on=day_in(self.month, 1), **fields)
        return post(work, event, *_adjustment_leap(work.book, event))


class PostSubsidy(Command):
    """Post, or correct, the government's subsidy for a month of reading; 0 says there is none."""

    role = "supervisor"
    command: Literal["post_subsidy"] = "post_subsidy"
    month: Month
    amount: Annotated[Number, Field(lt=1000, description="Yen per m³, tax included.")]
    reason: Words | None = None

    def perform(self, work: Work) -> Result:
        work.require_every_company()
        held = work.book.subsidies.get(self.month)
        if held and held.value == self.amount:
            return Result()
        on, amounts = day_in(self.month, 1), {self.month: self.amount}
        event = ev.SubsidiesPosted(on=on, amounts=amounts, reason=self.reason)
        return post(work, event, *_unheard_of(work.book, self.month, self.amount))


class PostTaxRate(Command):
    """Post the consumption tax rate from a day, such as 0.10."""

    role = "admin"
    command: Literal["post_tax_rate"] = "post_tax_rate"
    effective: Day
    rate: Rate

    def perform(self, work: Work) -> Result:
        work.require_every_company()
        return post(work, ev.TaxRatePosted(on=self.effective, rate=self.rate))


class PostClosingDays(Command):
    """Add or take back a company's closing days or, with no company, national holidays."""

    role = "supervisor"
    command: Literal["post_closing_days"] = "post_closing_days"
    company: CompanyId | None = None
    closed: Annotated[tuple[Day, ...], Field(max_length=1000)] = ()
    reopened: Annotated[tuple[Day, ...], Field(max_length=1000)] = ()

    def perform(self, work: Work) -> Result:
        if self.company:
            work.require_company(self.company)
        else:
            work.require_every_company()
        if not self.closed and not self.reopened:
            raise invalid_input("closed", say("calendar.no_days"))
        held = work.book.closing_days.get(self.company, set())
        closed, reopened = sorted(set(self.closed) - held), sorted(set(self.reopened) & held)
        if not closed and not reopened:
            return Result()
        event = ev.ClosingDaysPosted(
            on=min(closed + reopened),
            company=self.company,
            closed=tuple(closed),
            reopened=tuple(reopened),
        )
        return post(work, event)


class MoveReadingDay(Command):
    """The reading calendar: in one month, read the meters of a reading day on another day."""

    role = "supervisor"
    command: Literal["move_reading_day"] = "move_reading_day"
    company: CompanyId
    month: Month
    reading_day: Annotated[Whole, Field(ge=1, le=31)]
    to: Day

    def perform(self, work: Work) -> Result:
        work.require_company(self.company)
        moved = work.book.company(self.company).moved_readings

        def planned(months_on: int) -> date:
            month = add_months(self.month, months_on)
            return moved.get((month, self.reading_day)) or day_in(month, self.reading_day)

        if planned(0) == self.to:
            return Result()
        near = add_months(self.month, -1) <= month_of(self.to) <= add_months(self.month, 1)
        if not (near and planned(-1) < self.to < planned(1)):
            raise invalid_input(
                "to",
                say("calendar.between_readings", to=self.to, before=planned(-1), after=planned(1)),
            )
        fields = self.model_dump(include={"company", "month", "reading_day"})
        return post(work, ev.ReadingDayMoved(on=self.to, **fields))
