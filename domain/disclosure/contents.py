"""What one paper is about, and the facts that go on it."""

from dataclasses import dataclass
from datetime import date

from ..contract import events as ev
from ..contract.timeline import Term, Timeline
from ..days import DAY
from ..site import Site
from ..tariff.company import Settings
from ..tariff.lines import Line
from ..tariff.plan import PlanVersion, company_of, general_plan
from ..tariff.rulebook import Rulebook
from . import items
from .events import Paper
from .occasions import Occasion


@dataclass(frozen=True)
class Contents:
    """`general` is given where the plan leaves some months to the general tariff."""

    paper: Paper
    occasion: Occasion
    short: bool
    items: list[int]
    made_on: date | None
    starts_on: date | None
    term: Term | None
    capacity: int | None
    reading_day: int | None
    version: PlanVersion | None
    general: PlanVersion | None
    lines: dict[str, list[tuple[Line, PlanVersion]]]  # By plan.
    district: str | None
    settings: Settings  # With the district's own heat value.
    lacking: tuple[str, ...]
    assumed: tuple[str, ...]
    sample: bool


def contents(
    book: Rulebook,
    site: Site | None,
    paper: Paper,
    occasion: Occasion,
    day: date,
    *,
    short: bool = False,
    planned_start: date | None = None,
) -> Contents:
    """`planned_start` serves only where the ledger cannot work the start out."""
    plan, company = occasion.plan, company_of(occasion.plan)
    is_general = plan == general_plan(company)
    line = _timeline(site, occasion, day) if site and not is_general else None
    starts_on = _start(site, occasion, line) or planned_start
    # The terms that a carried-over contract began with are not in the ledger.
    priced_on = max(day, starts_on or day) if occasion.is_carried_over else starts_on or day
    dated = line if line and line.stages and starts_on else None
    stage = dated.stage_on(priced_on) if dated else None
    version = items.version_on(book, plan, priced_on)
    in_part = version and any(season.use_general for season in version.every_season())
    general = items.version_on(book, general_plan(company), priced_on) if in_part else None

    former = dated.stage_on(priced_on - DAY).plan if dated else None
    same_rules = bool(former) and book.rules(former or plan, day) == book.rules(plan, day)
    numbers = items.numbers(paper, occasion.purpose, short, same_rules)
    made_on = starts_on if occasion.purpose == "renewal" else occasion.made_on
    made_on = None if occasion.is_carried_over else made_on
    lacking = [*items.lacking(book, plan, day, paper, numbers)]
    lacking += ["starts_on"] if items.START in numbers and not starts_on else []
    lacking += ["contract_day"] if paper == "document" and not made_on else []
    stated = items.settings_in(paper, numbers)
    settings, district = book.settings(company, day), site and site.point.district_on(priced_on)
    if heat := settings.heat_in(district):
        settings = settings.model_copy(update={"standard_heat_mj": heat})
        lacking = [name for name in lacking if name != "standard_heat_mj"]
    return Contents(
        paper=paper,
        occasion=occasion,
        short=short,
        items=numbers,
        made_on=made_on,
        starts_on=starts_on,
        term=dated.term_on(priced_on) if dated else None,
        capacity=stage.capacity if stage else None,
        reading_day=site.point.reading_day_on(day) if site else None,
        version=version,
        general=general,
        lines={one.plan: book.lines(one, priced_on) for one in (version, general) if one},
        district=district,
        settings=settings,
        lacking=tuple(lacking),
        assumed=tuple(items.assumed(book, company, day, numbers)),
        sample=any(one.sample for one in (version, general, stage) if one)
        or any(book.is_sample(company, name, day) for name in stated),
    )


def _timeline(site: Site, occasion: Occasion, day: date) -> Timeline:
    """What is not yet decided is supposed to be decided on that day."""
    name, plan = occasion.contract or "", occasion.plan
    if occasion.made_on is None:
        rules, on = site.book.rules(plan, day), max(day, occasion.asked_on)
        supposed: list[ev.ContractEvent] = []
        if name not in site.contracts:
            point, who = site.point.id, occasion.customer
            supposed.append(
                ev.Applied(
                    on=on, contract=name, supply_point=point, customer=who, plan=plan, facts={}
                )
            )
        if occasion.purpose == "change":
            change = ev.TypeChanged(on=on, contract=name, plan=plan, term=rules.term, facts={})
            supposed.append(change)
        else:
            start, term = rules.start, rules.term
            supposed.append(ev.Approved(on=on, contract=name, plan=plan, start=start, term=term))
        site = site.after(*supposed)
    return site.timeline(site.contracts[name], max(occasion.made_on or day, day) + 70 * DAY)


def _start(site: Site | None, occasion: Occasion, line: Timeline | None) -> date | None:
    if line is None:
        return None if occasion.is_carried_over else occasion.made_on
    contract = site.contracts.get(occasion.contract or "") if site else None
    if line.starts_on is None:
        return contract.application.desired_start if contract else None
    if occasion.purpose == "renewal":
        return next(term.start for term in line.terms if term.month == occasion.term_month)
    if occasion.purpose == "change":
        later = (stage for stage in line.stages if stage.start > occasion.asked_on)
        return next((stage.start for stage in later if stage.plan == occasion.plan), None)
    passed = contract and occasion.made_on and occasion.customer != contract.application.customer
    return max(line.starts_on, occasion.asked_on) if passed else line.starts_on
