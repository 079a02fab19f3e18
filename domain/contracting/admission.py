"""Deciding on an application: apply, approve, reject, withdraw, merge meters, carry over."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from ...words import say
from ..contract import events as ev
from ..contract.contract import Contract
from ..days import DAY, Month
from ..refusal import Finding, Refusal, invalid_input, invalid_state
from ..rounding import cut
from ..site import Site
from ..tariff.conditions import Facts
from ..tariff.plan import company_of
from . import findings

MJ_PER_KWH = Decimal("3.6")


def read_facts(site: Site, plan: str, on: date, answers: Mapping[str, object]) -> Facts:
    """Checks the plan and the answers. One that only another plan asks for is dropped."""
    asked = site.book.rules(plan, on).facts
    if company_of(plan) != site.point.company:
        raise invalid_input(
            "plan",
            say(
                "contract.other_company", plan=plan, company=site.point.company, point=site.point.id
            ),
        )
    every_version = (v.value for versions in site.book.plans.values() for v in versions.values())
    known = {name for v in every_version if v.contract for name in v.contract.facts}
    if unknown := set(answers) - known:
        raise invalid_input(
            f"facts.{min(unknown)}", say("contract.unknown_fact", plan=plan, asked=", ".join(asked))
        )
    return {name: asked[name].read(name, answers[name]) for name in answers if name in asked}


def capacity(site: Site, plan: str, on: date, facts: Facts) -> tuple[int | None, bool]:
    """契約使用可能量 in m³, and whether it rests on a sample heat value."""
    rule, company = site.book.rules(plan, on).capacity, site.point.company
    if rule is None or rule.fact not in facts:
        return None, False
    heat = site.book.settings(company, on).heat_in(site.point.district_on(on))
    if heat is None:
        return None, False
    m3 = cut(Decimal(facts[rule.fact]) * MJ_PER_KWH, 1, over=heat)
    return max(1, int(m3)), site.book.is_sample(company, "standard_heat_mj", on)


def capacity_findings(site: Site, plan: str, on: date, facts: Facts) -> list[Finding]:
    if unstated := [name for name in site.book.quantities(plan) if name not in facts]:
        why = say("tariff.needs_quantity", plan=plan, name=", ".join(unstated))
        return [findings.finding("not_eligible", why, None)]
    rule = site.book.rules(plan, on).capacity
    if rule is None or capacity(site, plan, on, facts)[0]:
        return []
    if rule.fact not in facts:
        return [
            findings.finding(
                "not_eligible", say("contract.capacity_needs_fact", fact=rule.fact), rule.clause
            )
        ]
    why = say("contract.capacity_needs_heat", on=on, company=site.point.company)
    return [findings.finding("tariff_missing", why, rule.clause)]


def apply(site: Site, application: ev.Applied, overdue: int) -> ev.Applied:
    """An application is always recorded, with what approval that day would find."""
    site = site.after(application)
    found = review(site, site.contracts[application.contract], application.on, overdue)
    return application.model_copy(update={"findings": tuple(found)})


def _approval(site: Site, contract: Contract, on: date) -> ev.Approved:
    plan = contract.application.plan
    rules = site.book.rules(plan, on)
    m3, sample = capacity(site, plan, on, contract.facts())
    return ev.Approved(
        on=on,
        contract=contract.id,
        clause=rules.term.clause,
        plan=plan,
        start=rules.start,
        term=rules.term,
        capacity=m3,
        sample=sample,
    )


def review(site: Site, contract: Contract, on: date, overdue: int) -> list[Finding]:
    """Everything that would stand in the way of approval on `on`."""
    plan, facts = contract.application.plan, contract.facts()
    rules = site.book.rules(plan, on)
    site = site.after(_approval(site, contract, on))
    approved = site.contracts[contract.id]
    line = site.timeline(approved)
    start = findings.presumed_start(approved, line)
    return [
        *findings.eligibility(rules, facts),
        *findings.overlaps(site, approved, rules),
        *findings.installation(contract, rules, on),
        *capacity_findings(site, plan, on, facts),
        *findings.bars(site, contract.application.customer, rules, start, approved),
        *findings.arrears(rules, overdue, on),
    ]


def approve(
    site: Site, contract: Contract, on: date, override: str | None, overdue: int
) -> ev.Approved:
    require_open(contract, on)
    found = review(site, contract, on, overdue)
    findings.require_cleared(found, override)
    if override and not found:
        found = _bars_in_sight(site, contract, on)
    overridden = {"override": override, "overridden": tuple(found)} if found else {}
    return _approval(site, contract, on).model_copy(update=overridden)


def _bars_in_sight(site: Site, contract: Contract, on: date) -> list[Finding]:
    """What a move-in that is not yet entered could meet. An override can be meant for nothing else."""
    site = site.after(_approval(site, contract, on))
    approved, applied = site.contracts[contract.id], contract.application
    if site.timeline(approved).starts_on:
        return []
    rules = site.book.rules(applied.plan, on)
    return list(findings.bars(site, applied.customer, rules, on, approved))


def carry_over(
    site: Site, contract: Contract, starts_on: date, term_month: Month | None, m3: int | None
) -> ev.Approved:
    """A contract that another system approved: only its capacity and any overlap are checked."""
    applied = contract.application
    approval = _approval(site, contract, applied.on).model_copy(
        update={"on": starts_on, "starts_on": starts_on, "term_month": term_month}
    )
    if site.book.rules(applied.plan, applied.on).capacity and m3:
        return approval.model_copy(update={"capacity": m3, "sample": False})
    findings.require_cleared(capacity_findings(site, applied.plan, applied.on, applied.facts), None)
    return approval


def merge_meters(
    site: Site, contract: Contract, on: date, merged: tuple[str, ...], override: str | None
) -> ev.MetersMerged:
    require_applied_by(contract, on)
    plan = contract.application.plan
    rule = site.book.rules(plan, on).merged_meters
    ended = contract.approval is not None and site.timeline(contract, on).last_day < on
    if rule is None or contract.closure or ended or contract.events(ev.MetersMerged):
        raise invalid_state(say("contract.cannot_merge", contract=contract.id, plan=plan))
    earliest = site.schedule.reading(site.schedule.first_from(contract.application.on + DAY))
    if on < earliest and not override:
        why = say("contract.merged_too_early", earliest=earliest)
        found = Finding.of(
            "invalid_state", why, clause=rule.clause, passes_on=earliest, overridable=True
        )
        raise Refusal([found])
    return ev.MetersMerged(
        on=on,
        contract=contract.id,
        clause=rule.clause,
        satisfies=rule.satisfies,
        merged=merged,
        override=override if on < earliest else None,
    )


def require_applied_by(contract: Contract, on: date) -> None:
    if on < contract.application.on:
        raise invalid_state(
            say(
                "contract.before_application",
                on=on,
                contract=contract.id,
                applied_on=contract.application.on,
            ),
            field="on",
        )


def require_open(contract: Contract, on: date) -> None:
    require_applied_by(contract, on)
    if decision := contract.approval or contract.closure:
        raise invalid_state(
            say(
                "contract.already_decided",
                contract=contract.id,
                decided=decision.topic.partition(".")[2],
                on=decision.on,
            )
        )
