"""Commands that take a contract from application to approval."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field, StrictBool, StrictStr

from ...domain.contract import events as ev
from ...domain.contract.contract import Contract
from ...domain.contracting import admission
from ...domain.contracting.findings import not_started
from ...domain.contracting.view import view
from ...domain.days import DAY, Month, month_of
from ...domain.events import Event
from ...domain.metering.events import LeavingReason, SupplyEnded
from ...domain.refusal import Finding, invalid_input, invalid_state, not_found
from ...domain.site import Site
from ...domain.values import Day, Id, Instant, Number, Volume, Whole, Words
from ...words import say
from ..results import ContractResult
from ..supply.recording import record_checked, renew_due
from ..unit_of_work.command import Command, Override
from ..unit_of_work.reader import Reader
from ..unit_of_work.work import Work

Answers = Annotated[
    dict[str, StrictBool | StrictStr | Number | None],
    Field(max_length=100, description="Answers to the tariff's conditions; see `tariff show`."),
]


def stated(answers: Answers) -> dict[str, object]:
    return {name: answer for name, answer in answers.items() if answer is not None}


def overdue(reader: Reader, site: Site, customer: str, on: date) -> int:
    """Across all the customer's supplies with the company, ended ones included."""
    return reader.customer(customer).account(site.point.company, on).overdue(on)


def shown(site: Site, contract: str, day: date, *findings: Finding) -> ContractResult:
    if bar := site.held_back().get(contract):
        findings += (not_started(site.contracts[contract], bar),)
    return ContractResult(contract=view(site, site.contracts[contract], day), findings=findings)


class OnContract(Command):
    contract: Id
    on: Day

    def _load(self, work: Work, *, ahead: bool = False) -> tuple[Site, Contract]:
        """`ahead` allows a day that has not come yet."""
        site, _ = work.contract(self.contract)
        if not ahead:
            work.require_past("on", self.on)
        site = renew_due(work, site, self.contract, self.on)
        return site, site.contracts[self.contract]

    def _record(self, work: Work, site: Site, *events: Event) -> ContractResult:
        site = record_checked(work, site, *events)
        waived = events[0].overridden if isinstance(events[0], ev.Commitment | ev.Reviewed) else ()
        return shown(site, self.contract, self.on, *waived)


class _NewContract(Command):
    contract: Id
    supply_point: Id
    customer: Id
    plan: Id
    facts: Answers

    def _application(self, work: Work, on: date, desired: date | None) -> tuple[Site, ev.Applied]:
        site = work.site(self.supply_point)
        work.customer(self.customer)
        facts = admission.read_facts(site, self.plan, on, stated(self.facts))
        if work.find_contract(self.contract):
            raise invalid_state(say("contract.exists", contract=self.contract), field="contract")
        fields = self.model_dump(include={"contract", "supply_point", "customer", "plan"})
        return site, ev.Applied(on=on, facts=dict(facts), desired_start=desired, **fields)


class Apply(_NewContract):
    """Record an application, and show what would stand in the way of approving it."""

    command: Literal["apply"] = "apply"
    on: Day
    desired_start: Day | None = None

    def perform(self, work: Work) -> ContractResult:
        work.require_past("on", self.on)
        site, event = self._application(work, self.on, self.desired_start)
        event = admission.apply(site, event, overdue(work, site, self.customer, self.on))
        return shown(work.record_at(site, event), self.contract, self.on, *event.findings)


class CarryOverContract(_NewContract):
    """Bring in a contract that another system approved, under way or recently cancelled."""

    role = "supervisor"
    command: Literal["carry_over_contract"] = "carry_over_contract"
    facts: Answers = Field(default_factory=dict[str, bool | str | Decimal | None])
    starts_on: Day
    applied_on: Day | None = None
    term_ends_on: Annotated[Day, Field(description="The end of the term under way.")] | None = None
    capacity: Annotated[Whole, Field(ge=1, lt=10**7)] | None = None
    cancelled_on: Day | None = None
    reason: LeavingReason = "customer"

    def perform(self, work: Work) -> ContractResult:
        applied_on = self.applied_on or self.starts_on - DAY
        work.require_past("starts_on", self.starts_on)
        for field, day, first in (
            ("starts_on", self.starts_on, applied_on),
            ("term_ends_on", self.term_ends_on, self.starts_on),
            ("cancelled_on", self.cancelled_on, self.starts_on),
        ):
            if day and day < first:
                raise invalid_input(field, say("contract.day_too_early", day=day, first=first))
        before, application = self._application(work, applied_on, None)
        site = before.after(application)
        term_month: Month | None = month_of(self.term_ends_on) if self.term_ends_on else None
        events: list[Event] = [
            application,
            admission.carry_over(
                site, site.contracts[self.contract], self.starts_on, term_month, self.capacity
            ),
        ]
        if day := self.cancelled_on:
            events.append(ev.Cancelled(on=day, contract=self.contract, reason=self.reason))
        site = record_checked(work, before, *events)
        if not self.cancelled_on and site.timeline(site.contracts[self.contract]).supply is None:
            raise invalid_state(
                say(
                    "contract.carry_supply_first",
                    customer=self.customer,
                    supply_point=self.supply_point,
                )
            )
        return shown(renew_due(work, site, self.contract, work.today), self.contract, work.today)


class Approve(OnContract):
    """Approve an application. If it is refused, the application stays open."""

    command: Literal["approve"] = "approve"
    override: Override | None = None

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        owed = overdue(work, site, contract.application.customer, self.on)
        event = admission.approve(site, contract, self.on, self.override, owed)
        return self._record(work, site, event)


class Reject(OnContract):
    """Turn an application down."""

    command: Literal["reject"] = "reject"
    reason: Words

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        admission.require_open(contract, self.on)
        event = ev.Rejected(on=self.on, contract=self.contract, reason=self.reason)
        return self._record(work, site, event)


class Withdraw(OnContract):
    """The customer takes an application back."""

    command: Literal["withdraw"] = "withdraw"
    reason: Words | None = None

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        admission.require_open(contract, self.on)
        event = ev.Withdrawn(on=self.on, contract=self.contract, reason=self.reason)
        return self._record(work, site, event)


class MergeMeters(OnContract):
    """Several meters became one on `on`; the plan starts with the period that holds that day."""

    command: Literal["merge_meters"] = "merge_meters"
    removed: Annotated[
        dict[Id, Volume],
        Field(max_length=20, description="Each removed meter's supply point and last reading."),
    ] = Field(default_factory=dict[str, Decimal])
    override: Override | None = None

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        event = admission.merge_meters(site, contract, self.on, (*self.removed,), self.override)
        for supply_point, reading in self.removed.items():
            other = work.site(supply_point)
            supply = other.point.supply_on(self.on)
            holder = supply.customer_on(self.on) if supply else None
            if supply_point == site.point.id or holder != contract.customer_on(self.on):
                raise invalid_input(
                    "removed",
                    say("contract.not_another_meter", supply_point=supply_point, on=self.on),
                )
            ended = SupplyEnded(on=self.on, reading=reading, reason="temporary_disuse")
            record_checked(work, other, ended)
        return self._record(work, site, event)


class ShowContract(Command):
    """Show a contract as of a day (default: today), as it was known at an instant."""

    role = "auditor"
    command: Literal["show_contract"] = "show_contract"
    contract: Id
    as_of: Day | None = None
    known_at: Instant | None = None

    def perform(self, work: Reader) -> ContractResult:
        reader = work.known_at(self.known_at)
        site, contract = reader.contract(self.contract)
        day, applied = self.as_of or reader.today, contract.application
        if day < applied.on:
            raise not_found(say("contract.not_yet_applied", contract=self.contract, on=applied.on))
        findings: list[Finding] = []
        if contract.approval is None and contract.closure is None:
            findings = admission.review(
                site, contract, day, overdue(reader, site, applied.customer, day)
            )
        return shown(site, self.contract, day, *findings)
