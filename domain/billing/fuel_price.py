"""How far the price of fuel stands from a tariff's base price."""

from decimal import Decimal
from math import prod

from ...words import say
from ..days import Month
from ..refusal import refusal
from ..rounding import ZERO
from ..tariff.fuel import USUAL_WINDOW, Fuel, FuelFormula, Window
from ..tariff.plan import PlanVersion
from ..tariff.rulebook import Rulebook
from .working import Working


def fuel_variation(
    book: Rulebook,
    version: PlanVersion,
    formula: FuelFormula,
    month: Month,
    working: Working | None = None,
) -> Decimal:
    """原料価格変動額, negative below the base price."""
    averages = {
        fuel: _average(book, version, formula, fuel, window, month, working)
        for fuel, window in formula.series().items()
    }
    terms = [[averages[fuel], weight] for fuel, weight in formula.weights.items()]
    terms += [[*(averages[fuel] for fuel in one.of), one.weight] for one in formula.products]
    terms += [[formula.constant]] if formula.constant else []
    weighted = formula.price_rounding.of(
        sum((prod(term, start=Decimal(1)) for term in terms), ZERO)
    )
    price = weighted if formula.cap is None else min(weighted, formula.cap)
    price = price if formula.floor is None else max(price, formula.floor)
    if working:
        shown, clause = " + ".join(" × ".join(map(str, t)) for t in terms), formula.average_clause
        rounding = formula.price_rounding
        working.note(
            "fuel_price", shown, weighted, rounding=rounding, clause=clause, version=version
        )
        if price != weighted:
            step, sign = ("fuel_cap", ">") if price < weighted else ("fuel_floor", "<")
            working.note(step, f"{weighted} {sign} {price}", price, clause=clause, version=version)
    return _variation(version, formula, price, working)


def _variation(
    version: PlanVersion, formula: FuelFormula, price: Decimal, working: Working | None
) -> Decimal:
    gap, band, clause = price - formula.base_price, formula.dead_band, formula.variation_clause
    if band is not None and abs(gap) <= band:
        if working:
            working.note("dead_band", f"{abs(gap)} ≤ {band}", 0, clause=clause, version=version)
        return ZERO
    edge = formula.base_price + (band.copy_sign(gap) if band and formula.excess_only else 0)
    rule = formula.variation_rounding
    variation = rule.of(price - edge)
    if working:
        shown = f"{price} − {edge}"
        working.note("variation", shown, variation, rounding=rule, clause=clause, version=version)
    return variation


def _average(
    book: Rulebook,
    version: PlanVersion,
    formula: FuelFormula,
    fuel: Fuel,
    window: Window,
    month: Month,
    working: Working | None,
) -> Decimal:
    """The published average if posted; else total value ÷ total quantity; else the months' mean."""
    months = window.before(month)
    imports = [book.fuel_imports[m, fuel] for m in months if (m, fuel) in book.fuel_imports]
    monthly = [book.monthly_prices[m, fuel] for m in months if (m, fuel) in book.monthly_prices]
    posted = book.fuel_prices.get((months[-1], fuel))
    if posted and window.months == USUAL_WINDOW.months:
        value, over, sources = posted.value, Decimal(1), posted.sources
    elif len(imports) == len(months):
        value = sum((entry.value.yen for entry in imports), ZERO)
        over = sum((entry.value.tonnes for entry in imports), ZERO)
        sources = tuple(position for entry in imports for position in entry.sources)
    elif len(monthly) == len(months):
        value, over = sum((entry.value for entry in monthly), ZERO), Decimal(len(months))
        sources = tuple(position for entry in monthly for position in entry.sources)
    else:
        why = say(
            "fuel.no_price" if window.months == USUAL_WINDOW.months else "fuel.no_monthly_price",
            fuel=fuel,
            first=months[0],
            last=months[-1],
        )
        raise refusal("fuel_price_missing", why, clause=formula.window_clause)
    average = window.rounding.of(value, over=over)
    if working:
        working.note(
            "fuel_average",
            f"{fuel} {months[0]}…{months[-1]}: {value}" + f" ÷ {over}" * (over != 1),
            average,
            rounding=window.rounding,
            clause=formula.window_clause,
            version=version,
            events=sources,
        )
    return average
