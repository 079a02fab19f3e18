"""Deciding on a supply's options and other charges, and noting how its customer pays."""

from collections.abc import Iterator, Mapping
from datetime import date
from itertools import combinations

from ...words import say
from ..account.customer import Customer
from ..account.events import BillingWaySet, MandateEnded, MandateSet
from ..billing.circumstances import require_offered
from ..contracting import findings
from ..extras import events as ev
from ..extras.extras import Extras
from ..metering.periods import periods
from ..refusal import invalid_input, invalid_state, not_found
from ..site import Site
from ..tariff.lines import Delivery, PaysBy
from .stops import holder


def extras_on(site: Site, day: date) -> Extras:
    if (supply := site.point.supply_on(day)) is None:
        raise invalid_state(say("supply.vacant", point=site.point.id, on=day))
    return Extras(site.extras, supply, periods(supply, site.schedule, site.book))


def start_option(
    site: Site, plan: str, option: str, on: date, answers: Mapping[str, object]
) -> ev.OptionStarted:
    """`plan` is the one that the supply is on that day."""
    offered = site.book.options(plan, on)
    held = [one for one in extras_on(site, on).options if one.last_day >= on]
    for one in held:
        if one.name == option:
            raise invalid_state(say("option.held", option=option, on=one.begun.on, event=one.event))
    require_offered(offered, plan, [option, *(one.name for one in held if one.name in offered)])
    stated = offered[option]
    if unasked := set(answers) - set(stated.facts):
        name = min(unasked)
        raise invalid_input(f"facts.{name}", say("option.unasked", option=option, name=name))
    facts = {name: stated.facts[name].read(name, answer) for name, answer in answers.items()}
    findings.require_cleared([*findings.eligibility(stated, facts)], None)
    customer = holder(site, on)
    return ev.OptionStarted(
        on=on, customer=customer, option=option, clause=stated.clause, facts=facts
    )


def end_option(site: Site, option: str, on: date, reason: str | None) -> ev.OptionEnded:
    for one in extras_on(site, on).options:
        if one.name == option and one.begun.on <= on < one.last_day:
            return ev.OptionEnded(on=on, option=option, since=one.begun.on, reason=reason)
    raise not_found(say("option.not_held", option=option, on=on), field="option")


def check_options(before: Site, after: Site) -> None:
    """Taking back an option's end, or a move-out, must not leave two that cannot be had together."""
    if clashes := sorted(set(_clashes(after)) - set(_clashes(before))):
        event, on, option, other = clashes[0]
        raise invalid_state(say("option.clash", option=option, other=other, on=on, event=event))


def _clashes(site: Site) -> Iterator[tuple[int, date, str, str]]:
    if sum(type(entry.event) is ev.OptionStarted for entry in site.extras) < 2:
        return
    versions = site.book.every_version(site.point.company)
    stated = (pair for version in versions for pair in version.options.items())
    barred = [{name, other} for name, option in stated for other in (name, *option.excludes)]
    for supply in site.point.supplies():
        for first, later in combinations(Extras(site.extras, supply, ()).options, 2):
            if later.begun.on <= first.last_day and {first.name, later.name} in barred:
                yield later.event, later.begun.on, later.name, first.name


def require_new_charge(site: Site, charge: ev.ChargeAdded) -> None:
    for one in extras_on(site, charge.on).charges:
        if one.name == charge.charge:
            why = say("charge.exists", charge=one.name, on=one.begun.on, event=one.event)
            raise invalid_state(why, field="charge")
    if charge.parts > 1 and (charge.monthly or charge.parts > charge.amount):
        raise invalid_input("parts", say("charge.parts"))
    if charge.tax == "none" and charge.tax_rate is not None:
        raise invalid_input("tax_rate", say("charge.rate_without_tax"))


def end_charge(site: Site, charge: str, on: date, reason: str | None) -> ev.ChargeEnded:
    for one in extras_on(site, on).charges:
        if one.name == charge and one.begun.on <= on < one.last_day:
            return ev.ChargeEnded(on=on, charge=charge, since=one.begun.on, reason=reason)
    raise not_found(say("charge.not_held", charge=charge, on=on), field="charge")


def way_on(customer: Customer, company: str, day: date) -> ev.Way:
    begun = [way for way in ways_of(customer, company) if way.since <= day]
    return begun[-1] if begun else ev.Way(day)


def ways_of(customer: Customer, company: str) -> Iterator[ev.Way]:
    """A mandate, while it stands, comes before any other way to pay."""
    pays_by: PaysBy = "slip"
    delivery: Delivery = "paper"
    has_mandate = False
    for _, event in sorted(customer.entries, key=lambda entry: (entry[1].on, entry[0])):
        if event.company != company:
            continue
        if isinstance(event, BillingWaySet):
            pays_by, delivery = event.pays_by or pays_by, event.delivery or delivery
        elif isinstance(event, MandateSet | MandateEnded):
            has_mandate = isinstance(event, MandateSet)
        else:
            continue
        yield ev.Way(event.on, "debit" if has_mandate else pays_by, delivery)


def holders(site: Site) -> set[str]:
    return {name for supply in site.point.supplies() for _, name in supply.customers}


def ways_to_note(site: Site, customer: Customer, today: date) -> list[ev.WaysNoted]:
    """None if the site's copy is up to date, or if no price there follows the way."""
    company = site.point.company
    ways = tuple(ways_of(customer, company))
    noted = [one.ways for _, one in site.recorded(ev.WaysNoted) if one.customer == customer.id]
    if not site.book.prices_by_way(company) or ways == (noted[-1] if noted else ()):
        return []
    return [ev.WaysNoted(on=today, customer=customer.id, ways=ways)]
