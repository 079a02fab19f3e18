"""The moments at a site when a supply contract is made, changed or renewed."""

from collections.abc import Iterator
from datetime import date
from itertools import count
from typing import NamedTuple

from ..contract import events as ev
from ..contract.contract import Contract
from ..contract.timeline import Timeline
from ..contracting.changes import plan_on
from ..days import DAY, Month, day_in
from ..metering.events import SupplyCarriedOver, SupplyTransferred
from ..metering.supply_point import Supply
from ..site import Site
from ..tariff.events import RulesRevised
from ..tariff.plan import general_plan
from .events import Paper, Purpose

RENEWAL_NOTICE_DAYS = 45


class Occasion(NamedTuple):
    """Its days do not move with a routine reading, so a view can hold them."""

    purpose: Purpose
    customer: str
    plan: str
    contract: str | None  # None on the general tariff, and before an application.
    asked_on: date
    made_on: date | None = None
    until: date = date.max  # The last day of what was made.
    is_ours: bool = False  # Its papers are this ledger's to ask for.
    is_carried_over: bool = False
    term_month: Month | None = None

    def owed_from(self, paper: Paper) -> date | None:
        if not self.is_ours:
            return None
        return self.asked_on if paper == "explanation" else self.made_on


def occasions(site: Site) -> list[Occasion]:
    """All but renewals, the general tariff's first."""
    found = [one for supply in site.point.supplies() for one in _of_supply(site, supply)]
    for contract in site.contracts.values():
        if not contract.approval:
            found.append(_of_application(site, contract))
    for contract, line in site.approved():
        found += _of_contract(site, contract, line)
    return found


def _since_upgrade(site: Site, position: int) -> bool:
    return position > min(site.book.revised_at.values(), default=0)


def _before(later: list[date], last_day: date | None) -> date:
    return min([last_day or date.max, *(day - DAY for day in later)])


def _of_supply(site: Site, supply: Supply) -> Iterator[Occasion]:
    """Where a plan applies from a customer's first day, the papers are that plan's."""
    general, opening = general_plan(site.point.company), supply.marks[0]
    plans = [(c, line) for c, line in site.approved() if line.supply is supply and line.stages]
    carried = type(opening.event) is SupplyCarriedOver
    named = [(supply.first_day, supply.customers[0][1], opening.sources[0])]
    if len(supply.customers) > 1:
        passed = site.recorded(SupplyTransferred)
        named += [(e.on, e.customer, at) for at, e in passed if supply.covers(e.on)]
    for n, (day, customer, position) in enumerate(named):
        if not any(line.stages[0].start <= day <= line.last_day for _, line in plans):
            until = _before([on for on, _, _ in named if on > day], supply.last_day)
            old = carried and n == 0
            ours = not old and _since_upgrade(site, position)
            yield Occasion("new", customer, general, None, day, day, until, ours, old)
    for _, line in plans:  # Falling back on the general tariff: its papers can be printed.
        if line.last_day < (until := supply.last_day or date.max):
            day = line.last_day + DAY
            yield Occasion("new", supply.customer_on(day), general, None, day, day, until)


def _of_application(site: Site, contract: Contract) -> Occasion:
    applied, closed = contract.application, contract.closure
    return Occasion(
        "new",
        applied.customer,
        applied.plan,
        contract.id,
        applied.on,
        until=closed.on if closed else date.max,
        is_ours=not closed and _since_upgrade(site, contract.position_of(applied)),
    )


def _of_contract(site: Site, contract: Contract, line: Timeline) -> Iterator[Occasion]:
    applied, approval, name = contract.application, contract.approval, contract.id
    assert approval
    successions, changes = contract.events(ev.Succeeded), contract.events(ev.TypeChanged)

    def made(purpose: Purpose, customer: str, plan: str, event: ev.ContractEvent) -> Occasion:
        enders = [*successions, *(changes if purpose == "change" else ())]
        until = _before([one.on for one in enders if one.on > event.on], line.last_day)
        ours = not line.barred and _since_upgrade(site, contract.position_of(event))
        return Occasion(purpose, customer, plan, name, event.on, event.on, until, ours)

    first = made("new", applied.customer, approval.plan, approval)._replace(asked_on=applied.on)
    yield first._replace(is_ours=False, is_carried_over=True) if approval.starts_on else first
    for passed in successions:
        yield made("new", passed.customer, plan_on(contract, line, passed.on), passed)
    for change in changes:
        yield made("change", contract.customer_on(change.on), change.plan, change)


def renewals(site: Site, contract: Contract, line: Timeline) -> Iterator[Occasion]:
    """From the terms, whether or not `renew` has recorded them. It may never end."""
    kept_from = _kept_from(site, contract, line)
    for n in count(1):
        if n == len(line.terms):
            line = site.timeline(contract, max(line.terms[-1].end + DAY, kept_from))
        if n >= len(line.terms):
            return
        old, new = line.terms[n - 1], line.terms[n]
        if new.is_renewal:
            by_year = old.rule.kind == "fiscal_year"
            day = (day_in(old.month, 31) if by_year else site.schedule.usual(old.month)) + DAY
            yield Occasion(
                "renewal",
                contract.customer_on(day),
                plan_on(contract, line, new.start),
                contract.id,
                day - RENEWAL_NOTICE_DAYS * DAY,
                day,
                line.last_day,
                is_ours=day > kept_from,
                term_month=new.month,
            )


def _kept_from(site: Site, contract: Contract, line: Timeline) -> date:
    """A renewal up to this day was another system's, or an older release's."""
    approval, days = contract.approval, [date.min]
    assert approval
    if approval.starts_on and line.supply:
        days.append(line.supply.marks[0].on + DAY)
    if approval.starts_on and approval.term_month:
        days.append(day_in(approval.term_month, 1) - DAY)
    if not _since_upgrade(site, contract.position_of(approval)):
        days.append(next(e.on for _, e in site.book.history if type(e) is RulesRevised))
    return max(days)
