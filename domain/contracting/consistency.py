"""A late fact, or a reversal, may not contradict what is already recorded."""

from collections.abc import Iterator

from ...words import say
from ..contract import events as ev
from ..contract.contract import Contract
from ..extras.events import ChargeAdded
from ..metering.faults import faults
from ..refusal import Finding, Refusal, invalid_state
from ..site import Site
from .findings import eligibility, finding, overlaps

_NEED_A_LIVE_CONTRACT = (ev.TypeChanged, ev.CapacityChanged, ev.Succeeded)
_NEED_AN_APPROVAL = (*_NEED_A_LIVE_CONTRACT, ev.Cancelled, ev.RenewalDeclined)


def check_meter(site: Site) -> None:
    """Refuses a history in which supplies overlap or the dial runs backwards.

    What an earlier release accepted stands, though today's order within a day may fault it.
    """
    for fault in faults(site.point):
        upgrade = site.book.revised_at.get("exchange_day", 0)
        is_old = site.history[0].position < upgrade
        if not is_old or str(fault) not in map(str, faults(site.up_to(upgrade).point)):
            raise fault


def check_charges(site: Site) -> None:
    """A charge on a day that nobody is supplied would never be billed."""
    for entry in site.extras:
        if type(charge := entry.event) is ChargeAdded and not site.point.supply_on(charge.on):
            why = say("charge.unsupplied", charge=charge.charge, on=charge.on, event=entry.position)
            raise invalid_state(why)


def check_contracts(before: Site, after: Site) -> None:
    """Refuses only new conflicts: a reading a day early can leave a harmless old one."""
    known = {key for key, _ in _conflicts(before)}
    found = [conflict for key, conflict in _conflicts(after) if key not in known]
    for contract, line in after.approved():
        was = before.contracts.get(contract.id)
        if was is None or was.approval is None:
            continue
        lost_its_supply = not line.supply and before.timeline(was).supply
        if lost_its_supply or (_is_eligible(before, was) and not _is_eligible(after, contract)):
            found.append(_contradiction(contract.position_of(was.approval), was.approval))
    if found:
        raise Refusal(found)


def _is_eligible(site: Site, contract: Contract) -> bool:
    """On the application's own answers, and any that merging meters made true."""
    applied = contract.application
    facts = applied.facts | {work.satisfies: True for work in contract.events(ev.MetersMerged)}
    return not any(eligibility(site.book.rules(applied.plan, applied.on), facts))


def _conflicts(site: Site) -> Iterator[tuple[object, Finding]]:
    for contract in site.contracts.values():
        if contract.approval is None:
            for position, event in contract.log:
                ended_it = (
                    isinstance(event, ev.Inspected | ev.Lapse) and event.effect == "cancelled"
                )
                if ended_it or isinstance(event, _NEED_AN_APPROVAL):
                    yield position, _contradiction(position, event)
            continue
        line = site.timeline(contract)
        for position, event in contract.log:
            if isinstance(event, _NEED_A_LIVE_CONTRACT) and event.on > line.last_day:
                yield position, _contradiction(position, event)
        if len(site.contracts) > 1 and not line.barred:
            rules = site.book.rules(contract.approval.plan, contract.approval.on)
            for number, overlap in enumerate(overlaps(site, contract, rules)):
                yield (contract.id, number), overlap


def _contradiction(position: int, event: ev.ContractEvent) -> Finding:
    return finding(
        "invalid_state",
        say(
            "contract.contradicts",
            event=position,
            topic=event.topic,
            contract=event.contract,
            on=event.on,
        ),
        None,
    )
