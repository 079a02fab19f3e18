"""The month's table of adjusted unit prices (調整単位料金), as a company posts it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pydantic import Field

from ...domain.billing.parts import season_of
from ...domain.billing.unit_price import Market, unit_price
from ...domain.billing.working import Step, Working
from ...domain.days import DAY, Month, add_months, month_bounds, month_of
from ...domain.refusal import Refusal
from ...domain.tariff.plan import PlanVersion, company_of, general_plan
from ...domain.tariff.rulebook import Rulebook, fuel_window
from ...domain.tariff.tables import Season
from ...domain.values import Model, Text
from ...words import say


class PostedPrice(Model):
    """Prices are on the tariff's own tax basis, except those `with_tax`."""

    plan: str
    name: Text
    version: date
    sample: bool
    table: str
    up_to: Decimal | None
    basic: Decimal
    per_capacity: Decimal | None
    base_unit_price: Decimal
    adjustment: Decimal
    subsidy: Decimal
    unit_price: Decimal
    tax_added: bool
    basic_with_tax: Decimal
    unit_price_with_tax: Decimal
    fuel: tuple[Step, ...]
    only_for: Text | None = None
    district: str | None = None
    is_block: bool = False
    block_up_to: Decimal | None = None
    equipment: Decimal | None = None
    per_quantity: dict[str, Decimal] = Field(default_factory=dict[str, Decimal])
    by_load_factor: bool = False  # `up_to` is then a load factor.


class PriceTable(Model):
    """For periods that end in `month`. Plans in `on_general` use the general tariff this season.

    `exceptions` are for the few periods that end in it on other prices, as `only_for` says.
    """

    company: str
    month: str
    window: tuple[str, str]
    subsidy_unposted: bool
    prices: tuple[PostedPrice, ...]
    on_general: tuple[str, ...]
    exceptions: tuple[PostedPrice, ...] = ()


def price_table(book: Rulebook, company: str, month: Month) -> PriceTable:
    first, last = month_bounds(month)
    prices: list[PostedPrice] = []
    on_general: list[str] = []
    exceptions: list[PostedPrice] = []
    for plan in sorted(plan for plan in book.plans if company_of(plan) == company):
        versions = [v.value for v in book.versions(plan) if v.value.effective <= last]
        current = [v for v in versions if v.effective <= first][-1:]
        for whole in current + [v for v in versions if v.effective > first]:
            day = max(first, whole.effective)
            for district in _districts(book, whole, day):
                version = whole.in_district(district)
                at, season = _At(book, version, district, month, day), version.season(first.month)
                on_general += [plan] if season.use_general and plan not in on_general else []
                prices += _prices(at, season)
                exceptions += _of_other_months(at)
                exceptions += _at_old_tax(at)
    window = fuel_window(month)
    return PriceTable(
        company=company,
        month=month,
        window=(window[0], window[-1]),
        subsidy_unposted=book.settings(company, last).gives_subsidy
        and book.subsidy_is_unposted(month),
        prices=tuple(prices),
        on_general=tuple(on_general),
        exceptions=tuple(exceptions),
    )


def prices_ahead(
    book: Rulebook, plan: str, district: str | None, start: date, end: date, month_of_use: Month
) -> tuple[PostedPrice, ...]:
    """For a period to come. None while a figure is unposted, or a revision may share its days."""
    key = "prices_ahead", plan, district, start, end, month_of_use
    if (prices := book.memo.get(key)) is None:
        prices = ()
        with suppress(Refusal):
            if not book.has_revision(company_of(plan), start, end):
                prices = tuple(_of_period(book, plan, district, end, month_of_use))
        book.remember(key, prices)
    return prices


def _of_period(
    book: Rulebook, plan: str, district: str | None, end: date, month_of_use: Month
) -> Iterator[PostedPrice]:
    version = book.version(plan, end).value.in_district(district)
    season = season_of(book, version, end, month_of_use)
    if season.use_general:
        return _of_period(book, general_plan(version.company), district, end, month_of_use)
    return _prices(_At(book, version, district, month_of(end), end), season)


class _At(NamedTuple):
    book: Rulebook
    version: PlanVersion
    district: str | None
    month: Month
    day: date


def _districts(book: Rulebook, version: PlanVersion, day: date) -> list[str | None]:
    """Each in which the plan has prices. None is for points in no district."""
    if not version.seasons:
        return [*version.districts]
    named = sorted(book.districts(version.company))
    is_posted = book.adjustment(version.plan, None, month_of(day)) or not version.posted_adjustment
    return [None, *named] if is_posted or not named else [*named]


def _of_other_months(at: _At) -> Iterator[PostedPrice]:
    """A late reading, or a move-out, can put the next season's or the last one's use in this month."""
    for other in (add_months(at.month, -1), add_months(at.month, 1)):
        season = season_of(at.book, at.version, at.day, other)
        if season is not at.version.season(at.day.month):
            yield from _prices(at, season, Text.of(say("prices.use_of", month=other)))


def _at_old_tax(at: _At) -> Iterator[PostedPrice]:
    book, last = at.book, month_bounds(at.month)[1]
    changed_on = book.tax_change_before(at.day) or book.tax_change_before(last)
    if changed_on and at.version.tax.rate is None:
        only_for = Text.of(say("prices.old_tax_rate", changed_on=changed_on))
        yield from _prices(at, at.version.season(at.day.month), only_for, changed_on - DAY)


def _prices(
    at: _At, season: Season, only_for: Text | None = None, tax_day: date | None = None
) -> Iterator[PostedPrice]:
    """One for each table, or for each of its blocks."""
    book, version, district, month, day = at
    rate = book.tax_rate(tax_day or day).value if version.tax.rate is None else version.tax.rate
    subsidised = book.settings(version.company, day).is_subsidised(district)
    market, added = Market(month, rate, subsidised, district), version.tax.basis == "added"
    gross = 1 + rate if added else 1
    for table, block in ((one, block) for one in season.tables for block in one.as_blocks()):
        unit = unit_price(book, version, block.unit_price, market, working := Working())
        yield PostedPrice(
            plan=version.plan,
            name=version.name,
            version=version.effective,
            sample=version.sample,
            table=table.name,
            up_to=table.up_to,
            basic=table.basic,
            per_capacity=table.per_capacity,
            base_unit_price=block.unit_price,
            adjustment=unit.adjustment,
            subsidy=unit.subsidy,
            unit_price=unit.billed,
            tax_added=added,
            basic_with_tax=table.basic * gross,
            unit_price_with_tax=unit.billed * gross,
            fuel=tuple(s for s in working.steps if s.step.startswith(("fuel_", "variation"))),
            only_for=only_for,
            district=district,
            is_block=bool(table.blocks),
            block_up_to=block.up_to,
            equipment=table.equipment,
            per_quantity=table.per_quantity,
            by_load_factor=season.tables_by is not None,
        )
