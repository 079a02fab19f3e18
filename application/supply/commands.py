"""Registering a supply point, and moving customers in and out."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import takewhile
from typing import Annotated, Literal

from pydantic import Field

from ...domain.billing.circumstances import require_district
from ...domain.days import FIRST_DAY
from ...domain.metering import decisions
from ...domain.metering import events as ev
from ...domain.metering.marks import Mark
from ...domain.metering.periods import RECENT_PERIODS
from ...domain.refusal import invalid_input, invalid_state
from ...domain.values import CompanyId, Day, Id, Said, Slug, Volume, Whole
from ...words import say
from ..customers.commands import Detail
from ..results import Result
from ..unit_of_work.keys import site_key
from ..unit_of_work.work import Work
from .base import (
    AtEveryMeter,
    AtTheMeter,
    MeterName,
    ReadingMonth,
    WithAPlate,
    newly_barred,
    still_unread,
    used_while_stopped,
)
from .recording import record_checked, renew_due

ReadingDay = Annotated[Whole, Field(ge=1, le=31)]
District = Annotated[Slug, Field(description="Where the company has districts.")]
WalkingOrder = Annotated[Whole, Field(lt=10**9, description="Its place in the reading round.")]


class RegisterSupplyPoint(WithAPlate):
    """Register a supply point."""

    command: Literal["register_supply_point"] = "register_supply_point"
    supply_point: Id
    company: CompanyId
    reading_day: ReadingDay
    address: Detail
    district: District | None = None
    walking_order: WalkingOrder | None = None
    subsidy_exempt: Annotated[bool, Field(description="A power generator, or 10M m³ a year.")] = (
        False
    )

    def perform(self, work: Work) -> Result:
        work.require_company(self.company)
        require_district(work.book.districts(self.company), self.district)
        if work.history(site_key(self.supply_point)):
            raise invalid_state(
                say("supply.point_exists", supply_point=self.supply_point), field="supply_point"
            )
        fields = self.model_dump(include=set(ev.SupplyPointRegistered.model_fields))
        work.record_at(self.supply_point, ev.SupplyPointRegistered(on=work.today, **fields))
        work.set_details("supply_point", self.supply_point, {"address": self.address})
        return Result()


class AmendSupplyPoint(WithAPlate, AtTheMeter):
    """Change a supply point's address, reading day or subsidy, or a meter's plate, from a day."""

    command: Literal["amend_supply_point"] = "amend_supply_point"
    address: Detail | None = None
    district: District | None = None
    reading_day: ReadingDay | None = None
    subsidy_exempt: bool | None = None
    walking_order: WalkingOrder | None = None
    meter: MeterName | None = None

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        require_district(work.book.districts(site.point.company), self.district)
        given = self.model_dump(include=set(ev.SupplyPointAmended.model_fields) - {"meter"})
        event = ev.SupplyPointAmended(meter=self._meter(site, self.meter).name, **given)
        if self.address is None and event == ev.SupplyPointAmended(on=self.on, meter=event.meter):
            raise invalid_input("address", say("supply.nothing_to_change"))
        record_checked(work, site, event)
        if self.address:
            work.set_details("supply_point", self.supply_point, {"address": self.address})
        return Result()


class StartSupply(AtEveryMeter):
    """Move a customer in. `on` is the first day supplied, unless someone moves out that day."""

    command: Literal["start_supply"] = "start_supply"
    customer: Id

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        work.customer(self.customer)
        event = ev.SupplyStarted(on=self.on, customer=self.customer, reading=self.reading)
        after = self._record(work, site, event)
        marks, barred = after.point.marks(), newly_barred(site, after)
        earlier = takewhile(lambda mark: mark.event is not event, marks)
        read = [mark for mark in earlier if mark.dial is not None]
        return Result(warnings=(*_since_last_read(read, self.reading), *barred))


def _since_last_read(read: Sequence[Mark], reading: Decimal) -> list[Said]:
    """What a move-in's reading says about the empty days before it."""
    dial = read[-1].dial if read else None
    if dial is None or dial == reading:
        return []
    swap = next((mark for mark in reversed(read) if mark.kind == "exchange"), None)
    if swap and swap.reading is not None and abs(reading - swap.reading) < abs(reading - dial):
        return [Said.of(say("doubt.old_meter", reading=reading, on=swap.on, dial=dial))]
    return [Said.of(say("supply.used_while_vacant", reading=dial))]


class CarryOverSupply(AtTheMeter):
    """Bring in a supply that another system billed through its regular reading on `on`."""

    role = "supervisor"
    command: Literal["carry_over_supply"] = "carry_over_supply"
    customer: Id
    reading: Volume
    since: Annotated[Day, Field(description="The day the supply started.")] | None = None
    month: ReadingMonth | None = None
    recent_usage: Annotated[tuple[Volume, ...], Field(max_length=RECENT_PERIODS)] = ()

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        work.customer(self.customer)
        if self.since and self.since > self.on:
            raise invalid_input("since", say("supply.since_after_reading", since=self.since))
        decisions.require_no_history(site.point, self.on)
        event = ev.SupplyCarriedOver(
            on=self.on,
            customer=self.customer,
            reading=self.reading,
            month=decisions.month_of_reading(site.schedule, self.on, self.month),
            since=self.since or FIRST_DAY,
            recent_usage=self.recent_usage,
        )
        record_checked(work, site, event)
        return Result()


class EndSupply(AtEveryMeter):
    """Move the customer out. `on` is the last day supplied, and cancels any contract."""

    command: Literal["end_supply"] = "end_supply"
    reason: ev.LeavingReason = "customer"

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        for contract in site.contracts:
            site = renew_due(work, site, contract, self.on)
        event = ev.SupplyEnded(on=self.on, reading=self.reading, reason=self.reason)
        after = self._record(work, site, event)
        return Result(warnings=still_unread(after, self.on) + used_while_stopped(after, self.on))
