"""The items of the Act's enforcement rules (ガス事業法施行規則 13, 14), and what each one needs."""

from collections.abc import Iterator
from datetime import date

from ..tariff.plan import PlanVersion, company_of, general_plan
from ..tariff.rulebook import Rulebook
from .events import Paper, Purpose

# By the item's number in rule 13(1). The rulebook gives the rest.
STATED: dict[int, tuple[str, ...]] = {
    1: ("retailer_number",),
    2: ("agent",),
    3: ("telephone", "contact_hours"),
    4: ("agent_contact",),
    5: ("how_to_apply",),
    8: ("equipment_costs",),
    9: ("other_costs",),
    10: ("limited_discounts",),
    12: ("how_to_pay",),
    13: ("standard_heat_mj", "lowest_heat_mj", "gas_composition"),
    14: ("highest_pressure_kpa", "lowest_pressure_kpa"),
    15: ("gas_group",),
    16: ("wheeling_duties",),
    19: ("how_to_cancel",),
    20: ("cancellation_limits",),
    21: ("cancellation_fees",),
    22: ("cancellation_terms",),
    23: ("company_cancellation",),
    24: ("emergency_limits",),
    25: ("safety_duties",),
    26: ("usage_limits",),
    27: ("other_terms",),
}
START, PRICES, METERING, PAYMENT, TERM = 6, 7, 11, 12, 17
_FROM_THE_PLAN = (START, PRICES, TERM, 18, 20, 21, 22, 23, 26)
_HAVE_DEFAULTS = {
    METERING: ("regular_short_days", "edge_short_days", "long_days"),
    PAYMENT: ("due_days", "late_charge"),
}


def version_on(book: Rulebook, plan: str, day: date) -> PlanVersion | None:
    """A contract older than the first version that we hold follows that version."""
    days = book.plans.get(plan)
    return book.version(plan, max(day, min(days))).value if days else None


def numbers(paper: Paper, purpose: Purpose, short: bool, same_rules: bool = False) -> list[int]:
    """`same_rules`: a change leaves the contract's rules as they were, so only its prices differ."""
    if not short:
        return [n for n in range(1, 28) if paper == "explanation" or n != 5]  # Rule 14(2)(iii).
    if purpose == "renewal":
        return [TERM]  # Rules 13(2) and 14(3).
    return [START, PRICES, TERM] if same_rules else [*_FROM_THE_PLAN]  # Rules 13(3) and 14(4).


def settings_in(paper: Paper, items: list[int]) -> list[str]:
    address = ["address"] if paper == "document" else []  # Act 15(1)(i), even in a short form.
    return [*address, *(name for n in items for name in STATED.get(n, ()))]


def lacking(book: Rulebook, plan: str, day: date, paper: Paper, items: list[int]) -> Iterator[str]:
    """The settings that the company has not stated, and "prices" for a tariff that is missing."""
    company = company_of(plan)
    settings, version = book.settings(company, day), version_on(book, plan, day)
    yield from (name for name in settings_in(paper, items) if getattr(settings, name) is None)
    needs_general = version is None or any(season.use_general for season in version.seasons)
    if PRICES in items and needs_general and not book.plans.get(general_plan(company)):
        yield "prices"


def assumed(book: Rulebook, company: str, day: date, items: list[int]) -> list[str]:
    """Settings that bills follow and the paper states, though nobody has confirmed them."""
    confirmed = {name for _, one in book.setting_changes(company, day) for name in one.changes}
    confirmed.update(book.company(company).definition.sources)
    return [name for n in items for name in _HAVE_DEFAULTS.get(n, ()) if name not in confirmed]
