"""The month's table of adjusted unit prices (調整単位料金), as a company posts it."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from ...domain.billing.parts import season_of
from ...domain.billing.unit_price import unit_price
from ...domain.billing.working import Step, Working
from ...domain.days import DAY, Month, add_months, month_bounds
from ...domain.tariff.plan import PlanVersion, Table, company_of
from ...domain.tariff.rulebook import Rulebook, fuel_window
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
        for version in current + [v for v in versions if v.effective > first]:
            season = version.season(first.month)
            on_general += [plan] if season.use_general else []
            day = max(first, version.effective)
            prices += [_price(book, version, table, month, day) for table in season.tables]
            exceptions += _of_other_months(book, version, month, day)
            exceptions += _at_old_tax(book, version, month, day)
    window = fuel_window(month)
    return PriceTable(
        company=company,
        month=month,
        window=(window[0], window[-1]),
        subsidy_unposted=book.settings(company, last).subsidised
        and book.subsidy_is_unposted(month),
        prices=tuple(prices),
        on_general=tuple(on_general),
        exceptions=tuple(exceptions),
    )


def _of_other_months(
    book: Rulebook, version: PlanVersion, month: Month, day: date
) -> Iterator[PostedPrice]:
    """A late reading, or a move-out, can put the next season's or the last one's use in this month."""
    for other in (add_months(month, -1), add_months(month, 1)):
        season = season_of(book, version, day, other)
        if season is not version.season(day.month):
            only_for = Text.of(say("prices.use_of", month=other))
            for table in season.tables:
                yield _price(book, version, table, month, day, only_for)


def _at_old_tax(
    book: Rulebook, version: PlanVersion, month: Month, day: date
) -> Iterator[PostedPrice]:
    changed_on = book.tax_change_before(day) or book.tax_change_before(month_bounds(month)[1])
    if changed_on and version.tax.rate is None:
        only_for = Text.of(say("prices.old_tax_rate", changed_on=changed_on))
        for table in version.season(day.month).tables:
            yield _price(book, version, table, month, day, only_for, changed_on - DAY)


def _price(
    book: Rulebook,
    version: PlanVersion,
    table: Table,
    month: Month,
    day: date,
    only_for: Text | None = None,
    tax_day: date | None = None,
) -> PostedPrice:
    rate = book.tax_rate(tax_day or day).value if version.tax.rate is None else version.tax.rate
    subsidised, working = book.settings(version.company, day).subsidised, Working()
    unit = unit_price(book, version, table, month, rate, subsidised, working)
    added = version.tax.basis == "added"
    gross = 1 + rate if added else 1
    return PostedPrice(
        plan=version.plan,
        name=version.name,
        version=version.effective,
        sample=version.sample,
        table=table.name,
        up_to=table.up_to,
        basic=table.basic,
        per_capacity=table.per_capacity,
        base_unit_price=table.unit_price,
        adjustment=unit.adjustment,
        subsidy=unit.subsidy,
        unit_price=unit.billed,
        tax_added=added,
        basic_with_tax=table.basic * gross,
        unit_price_with_tax=unit.billed * gross,
        fuel=tuple(s for s in working.steps if s.step.startswith(("fuel_", "variation"))),
        only_for=only_for,
    )
