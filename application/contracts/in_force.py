"""Commands on a contract in force."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from ...domain.batches import batches
from ...domain.contract import events as ev
from ...domain.contracting import admission, changes, leaving
from ...domain.events import Event
from ...domain.metering.decisions import read_at_cancellation
from ...domain.metering.events import LeavingReason
from ...domain.supplying import transfers
from ...domain.tariff.plan import general_plan
from ...domain.values import Day, Id, Volume, Words
from ...projections import contracts
from ..results import ContractResult, RenewResult
from ..supply.transfers import WithDebts, pass_debts
from ..unit_of_work.command import Command, Override
from ..unit_of_work.reader import BATCH
from ..unit_of_work.work import Work
from .applications import Answers, OnContract, overdue, shown, stated


class ChangeType(OnContract):
    """Change plan after the next regular reading. A move to the general tariff cancels."""

    command: Literal["change_type"] = "change_type"
    plan: Id
    facts: Answers = Field(default_factory=dict[str, bool | str | Decimal | None])
    override: Override | None = None
    reason: (
        Annotated[Words, Field(description="temporary_disuse excuses a mid-term one.")] | None
    ) = None

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work, ahead=True)
        if self.plan == general_plan(site.point.company):
            reason = "temporary_disuse" if self.reason == "temporary_disuse" else "customer"
            event = leaving.cancel(site, contract, self.on, reason, "next_reading")
        else:
            event = changes.change_type(
                site,
                contract,
                self.on,
                self.plan,
                admission.read_facts(site, self.plan, self.on, stated(self.facts)),
                override=self.override,
                reason=self.reason,
                overdue=overdue(
                    work, site, contract.customer_on(self.on), min(self.on, work.today)
                ),
            )
        return self._record(work, site, event)


class ChangeCapacity(OnContract):
    """State the equipment anew; the capacity follows at the next renewal."""

    command: Literal["change_capacity"] = "change_capacity"
    facts: Answers

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        plan = changes.plan_on(contract, changes.in_force(site, contract, self.on), self.on)
        facts = admission.read_facts(site, plan, self.on, stated(self.facts))
        return self._record(work, site, changes.change_capacity(site, contract, self.on, facts))


class Cancel(OnContract):
    """Cancel. `on` is the last day on the plan, and the general tariff follows.

    Give it again with `reading` to add that day's reading to a cancellation that was booked.
    """

    command: Literal["cancel"] = "cancel"
    reading: Annotated[Volume, Field(description="If the meter was read that day.")] | None = None
    reason: LeavingReason = "customer"

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work, ahead=self.reading is None)
        events: list[Event] = []
        if self.reading is None or not leaving.is_booked(site, contract, self.on, self.reason):
            events.append(leaving.cancel(site, contract, self.on, self.reason))
        if self.reading is not None:
            events += read_at_cancellation(site.point, self.on, self.reading)
        return self._record(work, site, *events) if events else shown(site, self.contract, self.on)


class DeclineRenewal(OnContract):
    """Object to renewal, so that the contract ends with its term."""

    command: Literal["decline_renewal"] = "decline_renewal"
    by: Literal["customer", "company"] = "customer"

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        event = changes.decline_renewal(site, contract, self.on, self.by)
        return self._record(work, site, event)


class Renew(Command):
    """Record the renewals due by a day (default: today). No answer depends on running this."""

    command: Literal["renew"] = "renew"
    through: Day | None = None
    contract: Id | None = None

    def perform(self, work: Work) -> RenewResult:
        through = min(self.through or work.today, work.today)
        work.flush()
        due = [work.contract(self.contract)] if self.contract else None
        rows = [] if due else contracts.due_to_renew(work.tx, work.visible_companies(), through)
        renewed = 0
        for batch in batches(due or work.each_contract(rows), BATCH):
            for site, contract in batch:
                events = changes.renewals(site, contract, through)
                renewed += sum(isinstance(event, ev.Renewed) for event in events)
                work.record_at(site, *events)
            work.flush()
        return RenewResult(renewed=renewed)


class RecordInspection(OnContract):
    """Record an installation check. `no_access` is nobody home, or a good reason to refuse."""

    command: Literal["record_inspection"] = "record_inspection"
    result: ev.InspectionResult

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        return self._record(work, site, leaving.inspect(site, contract, self.on, self.result))


class ReportEquipmentRemoval(OnContract):
    """Record, as reported on `on`, that the equipment was removed."""

    command: Literal["report_equipment_removal"] = "report_equipment_removal"
    removed_on: Day

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        event = leaving.report_lapse(site, contract, self.on, self.removed_on, None)
        return self._record(work, site, event)


class ReportLapsedCondition(OnContract):
    """Record, as reported on `on`, that some other condition stopped being met."""

    command: Literal["report_lapsed_condition"] = "report_lapsed_condition"
    lapsed_on: Day
    reason: Words

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        event = leaving.report_lapse(site, contract, self.on, self.lapsed_on, self.reason)
        return self._record(work, site, event)


class Succeed(OnContract):
    """Pass the contract and its supply to a successor, on a merger or transfer."""

    command: Literal["succeed"] = "succeed"
    customer: Id
    reason: Words
    with_debts: WithDebts = True

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        work.customer(self.customer)
        events = transfers.succeed(site, contract, self.on, self.customer, self.reason)
        result = self._record(work, site, *events)
        if self.with_debts:
            pass_debts(work, site, contract.customer_on(self.on), self.customer, self.on)
        return result


class ReviewContract(OnContract):
    """Decide what the tariff leaves to staff. To cancel ends the plan the day before `on`.

    To keep a plan that a bar kept from starting overrides the bar, and needs a supervisor.
    """

    command: Literal["review_contract"] = "review_contract"
    decision: Literal["keep", "cancel"]
    reason: Words

    def perform(self, work: Work) -> ContractResult:
        site, contract = self._load(work)
        events = leaving.review(site, contract, self.on, self.decision, self.reason)
        if isinstance(events[0], ev.Reviewed) and events[0].override:
            work.require("supervisor")
        return self._record(work, site, *events)
