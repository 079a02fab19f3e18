"""Events of a contract. Each holds what was decided, so applying one needs no tariff."""

from datetime import date
from typing import Literal

from ..events import Event
from ..metering.events import LeavingReason
from ..refusal import Finding
from ..tariff.contract_rules import Start, Term

InspectionResult = Literal["confirmed", "not_installed", "entry_refused", "no_access"]
# What a fact did to the contract: nothing, ended it, or left the decision to staff.
Effect = Literal["none", "cancelled", "review"]


class ContractEvent(Event):
    reversible = True
    contract: str
    clause: str | None = None


class Applied(ContractEvent):
    topic = "contract.applied"
    reversible = False  # Withdraw it instead.
    supply_point: str
    customer: str
    plan: str
    facts: dict[str, bool | str]
    desired_start: date | None = None
    findings: tuple[Finding, ...] = ()


class Commitment(ContractEvent):
    """Puts the contract on a plan, under the term that its tariff had that day."""

    plan: str
    term: Term
    capacity: int | None = None
    sample: bool = False  # The capacity rests on a sample heat value.
    override: str | None = None
    overridden: tuple[Finding, ...] = ()


class Approved(Commitment):
    """`starts_on` and `term_month` are given only for a contract carried over."""

    topic = "contract.approved"
    start: Start
    starts_on: date | None = None
    term_month: str | None = None


class Rejected(ContractEvent):
    topic = "contract.rejected"
    reason: str


class Withdrawn(ContractEvent):
    topic = "contract.withdrawn"
    reason: str | None = None


class TypeChanged(Commitment):
    """Takes effect after the first regular reading on or after `on`."""

    topic = "contract.type_changed"
    facts: dict[str, bool | str]
    reason: str | None = None


class CapacityChanged(ContractEvent):
    """Takes effect at the first renewal after `on`."""

    topic = "contract.capacity_changed"
    facts: dict[str, bool | str]
    capacity: int | None  # None where only the quantities among the facts are priced.
    sample: bool = False


class Renewed(ContractEvent):
    """The new term runs to the reading day of `term_month`, or to that March's end."""

    topic = "contract.renewed"
    reversible = False
    term_month: str


class RenewalVoided(ContractEvent):
    topic = "contract.renewal_voided"
    reversible = False
    term_month: str


class RenewalDeclined(ContractEvent):
    topic = "contract.renewal_declined"
    by: Literal["customer", "company"]


class Cancelled(ContractEvent):
    """The last day on the plan is `on`, the day before it, or the next regular reading."""

    topic = "contract.cancelled"
    reason: LeavingReason
    last_day: Literal["on", "day_before", "next_reading"] = "on"
    needs_review: bool = False


class Inspected(ContractEvent):
    topic = "contract.inspected"
    result: InspectionResult
    effect: Effect
    settlement_clause: str | None = None


class Lapse(ContractEvent):
    """A condition stopped being met on `on`."""

    reported_on: date
    effect: Effect
    settlement_clause: str | None = None


class EquipmentRemoved(Lapse):
    topic = "contract.equipment_removed"


class ConditionLapsed(Lapse):
    topic = "contract.condition_lapsed"
    reason: str


class Succeeded(ContractEvent):
    topic = "contract.succeeded"
    customer: str
    reason: str
    needs_review: bool = False


class MetersMerged(ContractEvent):
    """`on` is the work day."""

    topic = "contract.meters_merged"
    satisfies: str
    merged: tuple[str, ...] = ()
    override: str | None = None


class Reviewed(ContractEvent):
    """Staff decided what the tariff leaves to them."""

    topic = "contract.reviewed"
    decision: Literal["keep", "cancel"]
    reason: str
    override: str | None = None  # Set where keeping it waives a bar.
    overridden: tuple[Finding, ...] = ()
