"""Deciding on a contract in force: renewal, objection, type and capacity."""

from datetime import date
from typing import Literal

from ...words import say
from ..contract import events as ev
from ..contract.contract import Contract
from ..contract.timeline import Timeline
from ..days import DAY
from ..refusal import invalid_input, invalid_state
from ..site import Site
from ..tariff.conditions import Facts
from ..tariff.contract_rules import ContractRules
from . import findings
from .admission import capacity, capacity_findings


def in_force(site: Site, contract: Contract, on: date) -> Timeline:
    """The timeline of a contract that was approved by `on` and had not ended before it."""
    if contract.approval is None:
        raise invalid_state(say("contract.not_approved", contract=contract.id))
    if on < contract.approval.on:
        raise invalid_state(
            say(
                "contract.before_approval",
                on=on,
                contract=contract.id,
                approved_on=contract.approval.on,
            ),
            field="on",
        )
    line = site.timeline(contract, on + 70 * DAY)  # Past the next reading, however it moves.
    if line.exit and on > line.last_day:
        raise invalid_state(
            say(
                "contract.ended",
                contract=contract.id,
                last_day=line.last_day,
                event=line.exit.source,
            )
        )
    return line


def plan_on(contract: Contract, line: Timeline | None, day: date) -> str:
    return line.stage_on(day).plan if line and line.stages else contract.application.plan


def rules_on(site: Site, contract: Contract, line: Timeline | None, day: date) -> ContractRules:
    return site.book.rules(plan_on(contract, line, day), day)


def renewals(site: Site, contract: Contract, through: date) -> list[ev.ContractEvent]:
    """Brings the recorded renewals into line: those due by `through`, and those undone."""
    terms = {}
    line = None
    if contract.approval:
        last = max(contract.renewals, default=None)
        line = site.timeline(contract, max(through, site.schedule.usual(last)) if last else through)
        terms = {term.month: term for term in line.terms if term.is_renewal}
    voided = [
        ev.RenewalVoided(on=through, contract=contract.id, term_month=month)
        for month in contract.renewals
        if month not in terms
    ]
    due = [
        ev.Renewed(
            on=term.start,
            contract=contract.id,
            clause=findings.clause_of(rules_on(site, contract, line, term.start).renewal),
            term_month=month,
        )
        for month, term in terms.items()
        if term.start <= through and month not in contract.renewals
    ]
    return [*voided, *due]


def decline_renewal(
    site: Site, contract: Contract, on: date, by: Literal["customer", "company"]
) -> ev.RenewalDeclined:
    line = in_force(site, contract, on)
    rules = rules_on(site, contract, line, on)
    if rules.renewal is None:
        raise invalid_state(
            say("contract.no_renewal", contract=contract.id), clause=rules.term.clause
        )
    if by == "company" and rules.renewal.objection_by == "customer":
        raise invalid_state(say("contract.only_customer_objects"), clause=rules.renewal.clause)
    if line.exit and line.terms and line.last_day <= line.term_on(on).end:
        raise invalid_state(
            say("contract.already_ends", contract=contract.id, last_day=line.last_day)
        )
    return ev.RenewalDeclined(on=on, contract=contract.id, clause=rules.renewal.clause, by=by)


def change_type(
    site: Site,
    contract: Contract,
    on: date,
    plan: str,
    answers: Facts,
    *,
    override: str | None,
    reason: str | None,
    overdue: int,
) -> ev.TypeChanged:
    line = _started(site, contract, on)
    reading = site.schedule.reading(site.schedule.first_from(on))
    _require_no_later_change(contract, line, reading)
    facts, rules = contract.facts(on) | dict(answers), site.book.rules(plan, on)
    m3, sample = capacity(site, plan, on, facts)
    stage = line.stage_on(reading)
    if (plan, m3) == (stage.plan, stage.capacity):
        raise invalid_input("plan", say("contract.same_plan", contract=contract.id, plan=plan))
    found = [
        *findings.eligibility(rules, facts),
        *findings.installation(contract, rules, on),
        *capacity_findings(site, plan, on, facts),
        *findings.arrears(rules, overdue, on),
    ]
    current = site.book.rules(stage.plan, on)
    if rules.family != current.family:  # Its own family's bar was decided when it was approved.
        found += findings.bars(site, contract.customer_on(on), rules, reading + DAY)
    if reason != "temporary_disuse":
        found += findings.mid_term(site, current, line.term_on(reading), reading)
    findings.require_cleared(found, override)
    event = ev.TypeChanged(
        on=on,
        contract=contract.id,
        clause=findings.clause_of(current.mid_term_change),
        plan=plan,
        term=rules.term,
        capacity=m3,
        sample=sample,
        facts=dict(answers),
        reason=reason,
        override=override if found else None,
        overridden=tuple(found),
    )
    _require_effect(site, event, line)
    return event


def change_capacity(site: Site, contract: Contract, on: date, answers: Facts) -> ev.CapacityChanged:
    line = _started(site, contract, on)
    plan, facts = line.stages[-1].plan, contract.facts(on) | dict(answers)
    rules = site.book.rules(plan, on)
    if rules.capacity is None and not site.book.quantities(plan):
        raise invalid_state(say("contract.no_capacity", plan=plan))
    found = [*findings.eligibility(rules, facts), *capacity_findings(site, plan, on, facts)]
    findings.require_cleared(found, None)
    m3, sample = capacity(site, plan, on, facts)
    event = ev.CapacityChanged(
        on=on,
        contract=contract.id,
        clause=rules.capacity.change_clause if rules.capacity else None,
        facts=dict(answers),
        capacity=m3,
        sample=sample,
    )
    _require_effect(site, event, line)
    return event


def _started(site: Site, contract: Contract, on: date) -> Timeline:
    line = in_force(site, contract, on)
    if line.starts_on is None or on < line.starts_on:
        raise invalid_state(say("contract.not_started", contract=contract.id, on=on))
    return line


def _require_no_later_change(contract: Contract, line: Timeline, reading: date) -> None:
    changes = {contract.position_of(event) for event in contract.events(ev.TypeChanged)}
    for stage in line.stages:
        if stage.source in changes and stage.start > reading:
            raise invalid_state(
                say(
                    "contract.already_changes",
                    contract=contract.id,
                    plan=stage.plan,
                    start=stage.start,
                    event=stage.source,
                )
            )


def _require_effect(site: Site, event: ev.ContractEvent, before: Timeline) -> None:
    after = site.after(event)
    line = after.timeline(after.contracts[event.contract])
    if all(stage.source != after.position for stage in line.stages):
        raise invalid_state(
            say("contract.ends_first", contract=event.contract, last_day=before.last_day)
        )
