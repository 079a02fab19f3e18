"""A change of name (名義変更), and a contract's succession, which is one."""

from datetime import date

from ...words import say
from ..account.customer import Customer
from ..account.events import AccountEvent, DebtsPassed, DebtsTaken
from ..contract.contract import Contract
from ..contract.events import Succeeded
from ..contracting.changes import in_force, rules_on
from ..contracting.findings import clause_of
from ..events import Event
from ..metering.events import SupplyTransferred
from ..refusal import invalid_input, invalid_state
from ..site import Site
from .stops import holder


def transfer(site: Site, on: date, customer: str, reason: str) -> list[Event]:
    """The supply, with any contract that it is on."""
    former = holder(site, on)
    if customer == former:
        raise invalid_input("customer", say("supply.same_customer", customer=customer, on=on))
    require_no_later(site, on)
    live = [
        contract
        for contract, line in site.approved()
        if contract.approval
        and contract.approval.on <= on <= line.last_day
        and contract.customer_on(on) == former
    ]
    passed = [_succession(site, contract, on, customer, reason, False) for contract in live]
    return [SupplyTransferred(on=on, customer=customer, reason=reason), *passed]


def require_no_later(site: Site, on: date, but: int | None = None) -> None:
    """A later change of name took the supply, and its bills, from whoever held them then."""
    supply = site.point.supply_on(on)
    for position, later in site.point.transfers:
        if position != but and later.on >= on and site.point.supply_on(later.on) is supply:
            why = say("supply.already_passed", customer=later.customer, on=later.on, event=position)
            raise invalid_state(why)


def succeed(site: Site, contract: Contract, on: date, customer: str, reason: str) -> list[Event]:
    """The contract, with any supply that it is for."""
    event, supply = (
        _succession(site, contract, on, customer, reason, True),
        site.timeline(contract).supply,
    )
    if supply and supply.covers(on):
        return [event, SupplyTransferred(on=on, customer=customer)]
    return [event]  # The site works out what it does to a supply that comes later.


def _succession(
    site: Site, contract: Contract, on: date, customer: str, reason: str, needs_a_clause: bool
) -> Succeeded:
    line = in_force(site, contract, on)
    if customer == contract.customer_on(on):
        raise invalid_input(
            "customer", say("contract.same_customer", customer=customer, contract=contract.id)
        )
    if later := [event for event in contract.events(Succeeded) if event.on >= on]:
        raise invalid_state(
            say(
                "contract.already_passed",
                contract=contract.id,
                customer=later[0].customer,
                on=later[0].on,
            )
        )
    rule = rules_on(site, contract, line, on).succession
    return Succeeded(
        on=on,
        contract=contract.id,
        clause=clause_of(rule),
        customer=customer,
        reason=reason,
        needs_review=needs_a_clause and rule is None,
    )


def pass_debts(site: Site, former: Customer, successor: str, on: date) -> list[AccountEvent]:
    """Credit belongs to no supply point, so it stays with whoever still has another."""
    company, point = site.point.company, site.point.id
    whole = set(former.supplied_at(company)) <= {point}
    return [
        DebtsPassed(
            on=on,
            customer=former.id,
            company=company,
            supply_point=point,
            successor=successor,
            whole=whole,
        ),
        DebtsTaken(
            on=on, customer=successor, company=company, supply_point=point, former=former.id
        ),
    ]


def passing_in(event: Event, supply_point: str) -> tuple[date, str] | None:
    """The day and the successor, if the event is part of a change of name at that point."""
    match event:
        case SupplyTransferred() | Succeeded():
            return event.on, event.customer
        case DebtsTaken() if event.supply_point == supply_point:
            return event.on, event.customer
        case DebtsPassed() if event.supply_point == supply_point:
            return event.on, event.successor
        case _:
            return None
