"""A contract as it stood on one day."""

from datetime import date
from typing import Literal

from ..contract.contract import Contract
from ..days import months_after
from ..site import Site
from ..values import Model
from .changes import rules_on

Status = Literal["applied", "rejected", "withdrawn", "approved", "active", "ended"]


class ContractView(Model):
    contract: str
    supply_point: str
    customer: str
    company: str
    status: Status
    plan: str
    applied_on: date
    approved_on: date | None = None
    starts_on: date | None = None
    term_ends_on: date | None = None
    minimum_period_ends_on: date | None = None
    renewals: int = 0
    capacity: int | None = None
    cancelled_on: date | None = None
    last_day: date | None = None
    end_reason: str | None = None
    bar_lifts_on: date | None = None
    # What is already recorded for after that day.
    next_plan: str | None = None
    next_capacity: int | None = None
    next_change_on: date | None = None
    will_end_on: date | None = None


def view(site: Site, contract: Contract, day: date) -> ContractView:
    """Renewals are worked out, so the answer does not depend on the renewal job."""
    applied, approval, closure = contract.application, contract.approval, contract.closure
    shown = ContractView(
        contract=contract.id,
        supply_point=applied.supply_point,
        customer=contract.customer_on(day),
        company=site.point.company,
        status="applied",
        plan=applied.plan,
        applied_on=applied.on,
    )
    if closure and closure.on <= day:
        return shown.model_copy(update={"status": closure.topic.partition(".")[2]})
    if approval is None or day < approval.on:
        return shown

    line = site.timeline(contract, day)
    started = line.starts_on is not None and line.starts_on <= day
    fields: dict[str, object] = {
        "status": "ended" if day > line.last_day else "active" if started else "approved",
        "approved_on": approval.on,
        "starts_on": line.starts_on,
        "capacity": approval.capacity,
    }
    if line.stages:
        stage, term = line.stage_on(min(day, line.last_day)), line.term_on(day)
        fields |= {
            "plan": stage.plan,
            "capacity": stage.capacity,
            "minimum_period_ends_on" if term.is_minimum else "term_ends_on": term.end,
            "renewals": sum(t.is_renewal and t.start <= day for t in line.terms),
        }
        if coming := next((s for s in line.stages[1:] if day < s.start <= line.last_day), None):
            coming = line.stage_on(coming.start)
            fields |= {
                "next_plan": coming.plan,
                "next_capacity": coming.capacity,
                "next_change_on": coming.start,
            }
    if ending := line.exit:
        objected_on = next((e.on for p, e in contract.log if p == ending.source), date.max)
        if (ending.cancelled_on or objected_on) <= day:
            ran = line.starts_on is not None and line.starts_on <= ending.last_day
            fields |= {
                "cancelled_on": ending.cancelled_on,
                "last_day": ending.last_day if ran else None,
                "end_reason": ending.reason,
            }
        if day <= ending.last_day:
            fields["will_end_on"] = ending.last_day
        bar = rules_on(site, contract, line, ending.last_day).bar
        if bar and (left := line.left_early()):
            fields["bar_lifts_on"] = months_after(left, bar.months)
    return shown.model_copy(update=fields)
