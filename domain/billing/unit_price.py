"""A unit price for one month: the fuel-cost adjustment, then the subsidy."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ...words import say
from ..days import Month
from ..refusal import refusal
from ..rounding import SEN, ZERO, cut, half_up
from ..tariff.plan import PlanVersion
from ..tariff.rulebook import Posted, Rulebook
from .fuel_price import fuel_variation
from .working import Working


@dataclass(frozen=True, slots=True)
class UnitPrice:
    billed: Decimal
    adjustment: Decimal
    subsidy: Decimal
    subsidy_granted: Decimal


class Market(NamedTuple):
    """Where and when a unit price is wanted. A quote may state the `adjustment`."""

    month: Month
    tax_rate: Decimal
    subsidised: bool
    district: str | None = None
    adjustment: Decimal | None = None


def unit_price(
    book: Rulebook, version: PlanVersion, base: Decimal, at: Market, working: Working | None = None
) -> UnitPrice:
    month, tax_rate, subsidised = at.month, at.tax_rate, at.subsidised
    adjusted = _adjusted(book, version, base, at, working)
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
    return UnitPrice(adjusted - subsidy, adjusted - base, subsidy, granted)


def _adjusted(
    book: Rulebook, version: PlanVersion, base: Decimal, at: Market, working: Working | None
) -> Decimal:
    if at.adjustment is not None or version.posted_adjustment:
        posted, clause = _posted(book, version, at), version.posted_adjustment
        if working:
            working.note(
                "adjusted_price",
                f"{base} {_signed(posted.value)}",
                base + posted.value,
                clause=clause and clause.clause,
                version=version,
                events=posted.sources,
            )
        return base + posted.value
    if (formula := version.fuel) is None:
        return base
    variation = fuel_variation(book, version, formula, at.month, working)
    gross = 1 + at.tax_rate if version.tax.basis == "included" else 1
    moved, clause = formula.coefficient * variation * gross, formula.clause
    shown = (
        f"{formula.coefficient} × {abs(variation)} ÷ {formula.per}{f' × {gross}' * (gross != 1)}"
    )
    if rule := formula.adjustment_rounding:
        adjustment = rule.of(moved, over=formula.per)
        if working:
            working.note(
                "adjustment", shown, adjustment, rounding=rule, clause=clause, version=version
            )
        moved, shown = adjustment * formula.per, f"{abs(adjustment)}"
    # The resulting price is cut, not the adjustment, so a reduction rounds away from zero.
    adjusted = cut(base * formula.per + moved, version.unit_step, over=formula.per)
    if working:
        working.note(
            "adjusted_price",
            f"{base} {'−' if variation < 0 else '+'} {shown}",
            adjusted,
            rounding="cut_sen" if formula.decimals == 2 else "cut_price",
            clause=clause,
            version=version,
        )
    return adjusted


def _posted(book: Rulebook, version: PlanVersion, at: Market) -> Posted[Decimal]:
    if at.adjustment is not None:
        return Posted(at.adjustment, ())
    if posted := book.adjustment(version.plan, at.district, at.month):
        return posted
    why = say("fuel.no_adjustment", company=version.company, month=at.month)
    raise refusal(
        "fuel_price_missing",
        why,
        clause=version.posted_adjustment and version.posted_adjustment.clause,
    )


def _signed(amount: Decimal) -> str:
    return f"{'−' if amount < 0 else '+'} {abs(amount)}"
