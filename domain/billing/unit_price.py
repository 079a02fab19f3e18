"""A table's unit price for one month: the fuel-cost adjustment, then the subsidy."""

from dataclasses import dataclass
from decimal import Decimal

from ...words import say
from ..days import Month
from ..refusal import refusal
from ..rounding import SEN, ZERO, cut, half_up
from ..tariff.plan import Fuel, FuelFormula, PlanVersion, Table
from ..tariff.rulebook import Rulebook, fuel_window
from .working import Working


@dataclass(frozen=True, slots=True)
class UnitPrice:
    billed: Decimal
    adjustment: Decimal
    subsidy: Decimal
    subsidy_granted: Decimal


def unit_price(
    book: Rulebook,
    version: PlanVersion,
    table: Table,
    month: Month,
    tax_rate: Decimal,
    subsidised: bool,
    working: Working | None = None,
) -> UnitPrice:
    adjusted = table.unit_price
    if formula := version.fuel:
        variation = fuel_variation(book, version, formula, month, working)
        gross = 1 + tax_rate if version.tax.basis == "included" else 1
        exact = table.unit_price + formula.coefficient * variation / 100 * gross
        # The resulting price is cut, not the adjustment, so a reduction rounds away from zero.
        adjusted = cut(exact, version.unit_step)
        if working:
            working.note(
                "adjusted_price",
                f"{table.unit_price} {'−' if variation < 0 else '+'} {formula.coefficient} × "
                f"{abs(variation)} ÷ 100{f' × {gross}' if gross != 1 else ''}",
                adjusted,
                rounding="cut_sen" if formula.decimals == 2 else "cut_price",
                clause=formula.clause,
                version=version,
            )

    granted = subsidy = ZERO
    if subsidised and (posted := book.subsidies.get(month)) and posted.value:
        granted = subsidy = posted.value
        added = version.tax.basis == "added"
        if added:
            subsidy = half_up(granted, SEN, over=1 + tax_rate)
        if working:
            working.note(
                "subsidy",
                f"{month}: {granted}" + (f" ÷ {1 + tax_rate}" if added else ""),
                subsidy,
                rounding="half_sen" if added else None,
                clause=version.subsidy_clause,
                version=version,
                events=posted.sources,
            )
            working.note("unit_price", f"{adjusted} − {subsidy}", adjusted - subsidy)
    if adjusted < subsidy:
        raise refusal(
            "unit_price_negative",
            say("tariff.negative_price", plan=version.plan, price=adjusted - subsidy, month=month),
        )
    return UnitPrice(adjusted - subsidy, adjusted - table.unit_price, subsidy, granted)


def fuel_variation(
    book: Rulebook,
    version: PlanVersion,
    formula: FuelFormula,
    month: Month,
    working: Working | None = None,
) -> Decimal:
    """原料価格変動額, negative below the base price."""
    averages = {f: _average(book, version, formula, f, month, working) for f in formula.weights}
    weighted = half_up(sum((averages[f] * w for f, w in formula.weights.items()), ZERO), 10)
    price = weighted if formula.cap is None else min(weighted, formula.cap)
    variation = cut(price - formula.base_price, 100) + 0  # Adding 0 drops the sign of -0.
    if working:
        terms = " + ".join(f"{averages[f]} × {w}" for f, w in formula.weights.items())
        clause = formula.average_clause
        working.note(
            "fuel_price", terms, weighted, rounding="half_10", clause=clause, version=version
        )
        if price != weighted:
            working.note("fuel_cap", f"{weighted} > {price}", price, clause=clause, version=version)
        working.note(
            "variation",
            f"{price} − {formula.base_price}",
            variation,
            rounding="cut_100",
            clause=formula.variation_clause,
            version=version,
        )
    return variation


def _average(
    book: Rulebook,
    version: PlanVersion,
    formula: FuelFormula,
    fuel: Fuel,
    month: Month,
    working: Working | None,
) -> Decimal:
    """The published average if posted; else total value ÷ total quantity of the three months."""
    window = fuel_window(month)
    imports = [book.fuel_imports[m, fuel] for m in window if (m, fuel) in book.fuel_imports]
    if posted := book.fuel_prices.get((window[-1], fuel)):
        average, shown, sources = half_up(posted.value, 10), f"{posted.value}", posted.sources
    elif len(imports) == len(window):
        yen = sum((entry.value.yen for entry in imports), ZERO)
        tonnes = sum((entry.value.tonnes for entry in imports), ZERO)
        average, shown = half_up(yen, 10, over=tonnes), f"{yen} ÷ {tonnes}"
        sources = tuple(position for entry in imports for position in entry.sources)
    else:
        raise refusal(
            "fuel_price_missing",
            say("fuel.no_price", fuel=fuel, first=window[0], last=window[-1]),
            clause=formula.window_clause,
        )
    if working:
        working.note(
            "fuel_average",
            f"{fuel} {window[0]}…{window[-1]}: {shown}",
            average,
            rounding="half_10",
            clause=formula.window_clause,
            version=version,
            events=sources,
        )
    return average
