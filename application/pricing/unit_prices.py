"""The month's table of adjusted unit prices (調整単位料金), as a company posts it."""

from datetime import date
from decimal import Decimal

from ...domain.billing.unit_price import unit_price
from ...domain.billing.working import Step, Working
from ...domain.days import Month, month_bounds
from ...domain.tariff.plan import PlanVersion, Table, company_of
from ...domain.tariff.rulebook import Rulebook, fuel_window
from ...domain.values import Model, Text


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


class PriceTable(Model):
    """For periods that end in `month`. Plans in `on_general` use the general tariff this season."""

    company: str
    month: str
    window: tuple[str, str]
    subsidy_unposted: bool
    prices: tuple[PostedPrice, ...]
    on_general: tuple[str, ...]


def price_table(book: Rulebook, company: str, month: Month) -> PriceTable:
    first, last = month_bounds(month)
    prices: list[PostedPrice] = []
    on_general: list[str] = []
    for plan in sorted(plan for plan in book.plans if company_of(plan) == company):
        versions = [v.value for v in book.versions(plan) if v.value.effective <= last]
        current = [v for v in versions if v.effective <= first][-1:]
        for version in current + [v for v in versions if v.effective > first]:
            season = version.season(first.month)
            on_general += [plan] if season.use_general else []
            day = max(first, version.effective)
            prices += [_price(book, version, table, month, day) for table in season.tables]
    window = fuel_window(month)
    return PriceTable(
        company=company,
        month=month,
        window=(window[0], window[-1]),
        subsidy_unposted=book.settings(company, last).subsidised
        and book.subsidy_is_unposted(month),
        prices=tuple(prices),
        on_general=tuple(on_general),
    )


def _price(
    book: Rulebook, version: PlanVersion, table: Table, month: Month, day: date
) -> PostedPrice:
    rate = book.tax_rate(day).value if version.tax.rate is None else version.tax.rate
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
    )
