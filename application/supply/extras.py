"""Options, charges that are not gas, and how a customer pays and gets the bill."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from ...domain.account.decisions import only_company
from ...domain.account.events import BillingWaySet
from ...domain.extras.events import ChargeAdded
from ...domain.refusal import invalid_input
from ...domain.supplying import extras
from ...domain.tariff.lines import Delivery
from ...domain.tariff.plan import Rate
from ...domain.values import CompanyId, Day, Id, Slug, Whole, Words, Yen
from ...projections.billing.spans import span_on
from ...words import say
from ..contracts.applications import Answers, stated
from ..results import Result
from ..unit_of_work.command import Command
from ..unit_of_work.work import Work
from .recording import note_ways_everywhere


class _OnASupply(Command):
    """`on` may be a day to come."""

    supply_point: Id
    on: Day


class StartOption(_OnASupply):
    """Give a supply one of its tariff's options, on the bills of periods that end from `on`."""

    command: Literal["start_option"] = "start_option"
    option: Slug
    facts: Answers = Field(default_factory=dict[str, bool | str | Decimal | None])

    def perform(self, work: Work) -> Result:
        site = work.site(self.supply_point)
        plan, answers = span_on(site, self.on).plan, stated(self.facts)
        work.record_at(site, extras.start_option(site, plan, self.option, self.on, answers))
        return Result()


class EndOption(_OnASupply):
    """End an option. It is on no bill of a period that ends after `on`."""

    command: Literal["end_option"] = "end_option"
    option: Slug
    reason: Words | None = None

    def perform(self, work: Work) -> Result:
        site = work.site(self.supply_point)
        work.record_at(site, extras.end_option(site, self.option, self.on, self.reason))
        return Result()


class AddCharge(_OnASupply):
    """Bill something that is not gas: once, monthly or in parts, from the period that holds `on`."""

    command: Literal["add_charge"] = "add_charge"
    charge: Annotated[Id, Field(description="A short name for it, new to this supply.")]
    amount: Annotated[Yen, Field(description="For each month; with parts, in all.")]
    description: Annotated[
        Words, Field(max_length=40, description="Printed on the bill and kept, so name nobody.")
    ]
    monthly: Annotated[bool, Field(description="Each month, until it is ended.")] = False
    parts: Annotated[Whole, Field(ge=1, le=240, description="Spread over so many months.")] = 1
    tax: Literal["included", "added", "none"] = "included"
    tax_rate: Annotated[Rate, Field(gt=0, description="If it is not the gas's.")] | None = None

    def perform(self, work: Work) -> Result:
        site = work.site(self.supply_point)
        event = ChargeAdded(**self.model_dump(include=set(ChargeAdded.model_fields)))
        extras.require_new_charge(site, event)
        work.record_at(site, event)
        return Result()


class EndCharge(_OnASupply):
    """End a monthly charge, or put the parts that are left on the next bill."""

    command: Literal["end_charge"] = "end_charge"
    charge: Id
    reason: Words | None = None

    def perform(self, work: Work) -> Result:
        site = work.site(self.supply_point)
        work.record_at(site, extras.end_charge(site, self.charge, self.on, self.reason))
        return Result()


class SetBillingWay(Command):
    """Record how a customer pays when there is no mandate, or gets the bill."""

    command: Literal["set_billing_way"] = "set_billing_way"
    customer: Id
    on: Day
    company: CompanyId | None = None
    pays_by: Literal["slip", "card", "transfer", "counter"] | None = None
    delivery: Delivery | None = None

    def perform(self, work: Work) -> Result:
        company = self.company or only_company(work.customer(self.customer))
        work.require_company(company)
        customer = work.customer(self.customer).id
        if not (self.pays_by or self.delivery):
            raise invalid_input("pays_by", say("way.nothing_given"))
        way = self.model_dump(include={"on", "pays_by", "delivery"})
        work.record(BillingWaySet(customer=customer, company=company, **way))
        note_ways_everywhere(work, customer, company)
        return Result()
