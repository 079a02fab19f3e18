"""Commands on supply points and their meters."""

from typing import Annotated, Literal

from pydantic import Field

from ...domain.contracting.consistency import check_meter
from ...domain.contracting.findings import not_started
from ...domain.days import FIRST_DAY, Month
from ...domain.metering import decisions
from ...domain.metering import events as ev
from ...domain.metering.periods import RECENT_PERIODS
from ...domain.refusal import invalid_input, invalid_state
from ...domain.site import Site
from ...domain.values import CompanyId, Day, Id, Said, Volume, Whole, Words
from ...words import say
from ..customers.commands import Detail
from ..results import Result
from ..unit_of_work.command import Command
from ..unit_of_work.keys import site_key
from ..unit_of_work.work import Work
from .recording import record_checked, renew_due, void_undone

ReadingDay = Annotated[Whole, Field(ge=1, le=31)]
Digits = Annotated[Whole, Field(ge=2, le=10, description="Whole digits; needed for a rollover.")]
ReadingMonth = Annotated[Month, Field(description="If not that of the nearest reading day.")]

VACANT = Said.of(say("meter.read_while_vacant"))


def _newly_barred(before: Site, after: Site) -> tuple[Said, ...]:
    known = before.held_back()
    bars = {name: bar for name, bar in after.held_back().items() if name not in known}
    found = [not_started(after.contracts[name], bar) for name, bar in bars.items()]
    return tuple(one.cause for one in found)


class RegisterSupplyPoint(Command):
    """Register a supply point."""

    command: Literal["register_supply_point"] = "register_supply_point"
    supply_point: Id
    company: CompanyId
    reading_day: ReadingDay
    address: Detail
    meter_digits: Digits | None = None
    subsidy_exempt: Annotated[bool, Field(description="A power generator, or 10M m³ a year.")] = (
        False
    )

    def perform(self, work: Work) -> Result:
        work.require_company(self.company)
        if work.history(site_key(self.supply_point)):
            raise invalid_state(
                say("supply.point_exists", supply_point=self.supply_point), field="supply_point"
            )
        fields = self.model_dump(include=set(ev.SupplyPointRegistered.model_fields))
        work.record_at(self.supply_point, ev.SupplyPointRegistered(on=work.today, **fields))
        work.set_details("supply_point", self.supply_point, {"address": self.address})
        return Result()


class _AtTheMeter(Command):
    supply_point: Id
    on: Day

    def _site(self, work: Work) -> Site:
        site = work.site(self.supply_point)
        work.require_past("on", self.on)
        return site


class AmendSupplyPoint(_AtTheMeter):
    """Change a supply point's address, reading day, meter digits or subsidy from a day."""

    command: Literal["amend_supply_point"] = "amend_supply_point"
    address: Detail | None = None
    reading_day: ReadingDay | None = None
    meter_digits: Digits | None = None
    subsidy_exempt: bool | None = None

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        event = ev.SupplyPointAmended(
            **self.model_dump(include=set(ev.SupplyPointAmended.model_fields))
        )
        if self.address is None and event == ev.SupplyPointAmended(on=self.on):
            raise invalid_input("address", say("supply.nothing_to_change"))
        record_checked(work, site, event)
        if self.address:
            work.set_details("supply_point", self.supply_point, {"address": self.address})
        return Result()


class StartSupply(_AtTheMeter):
    """Move a customer in. `on` is the first day supplied."""

    command: Literal["start_supply"] = "start_supply"
    customer: Id
    reading: Volume

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        work.customer(self.customer)
        event = ev.SupplyStarted(on=self.on, customer=self.customer, reading=self.reading)
        after = record_checked(work, site, event)
        marks, barred = after.point.marks(), _newly_barred(site, after)
        before = [mark.dial for mark in marks if mark.on < self.on and mark.dial is not None]
        if not before or before[-1] == self.reading:
            return Result(warnings=barred)
        gap = Said.of(say("supply.used_while_vacant", reading=before[-1]))
        return Result(warnings=(gap, *barred))


class CarryOverSupply(_AtTheMeter):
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


class EndSupply(_AtTheMeter):
    """Move the customer out. `on` is the last day supplied, and cancels any contract."""

    command: Literal["end_supply"] = "end_supply"
    reading: Volume
    reason: ev.LeavingReason = "customer"

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        for contract in site.contracts:
            site = renew_due(work, site, contract, self.on)
        event = ev.SupplyEnded(on=self.on, reading=self.reading, reason=self.reason)
        record_checked(work, site, event)
        return Result()


class RecordReading(_AtTheMeter):
    """Record a month's regular reading. It replaces an estimate for that month."""

    command: Literal["record_reading"] = "record_reading"
    reading: Volume
    month: ReadingMonth | None = None
    company_delay: Annotated[bool, Field(description="The company read it late.")] = False

    def perform(self, work: Work) -> Result:
        site = work.meter(self.supply_point, self.on, self.month)
        work.require_past("on", self.on)
        events = decisions.record_reading(
            site.schedule, self.on, self.reading, self.month, self.company_delay
        )
        month = decisions.month_of_reading(site.schedule, self.on, self.month)
        after = work.record_at(site, *events)
        check_meter(after)
        warnings = () if after.point.supply_on(self.on) else (VACANT,)
        if self.on != site.schedule.reading(month):  # It may have moved a start or a term's end.
            if len(after.contracts) > len(site.contracts):  # Only `site` came from a snapshot.
                site = Site(after.history[:-1], work.book)
            warnings += _newly_barred(site, void_undone(work, after, self.on))
        return Result(warnings=warnings)


class EstimateReading(_AtTheMeter):
    """Nobody was home: repeat the last period's usage, and true it up at the next reading."""

    command: Literal["estimate_reading"] = "estimate_reading"
    month: ReadingMonth | None = None

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        if events := decisions.estimate_reading(site.schedule, self.on, self.month):
            record_checked(work, site, *events)
            return Result()
        unused = Said.of(say("meter.read_not_estimated"))
        return Result(warnings=(unused,))


class CorrectReading(_AtTheMeter):
    """Correct the reading dated `on`: its value and, with `taken_on`, its day."""

    command: Literal["correct_reading"] = "correct_reading"
    reading: Volume
    reason: Words
    taken_on: Day | None = None
    of: Annotated[decisions.Dial, Field(description="For an exchange, which meter.")] = "reading"

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        work.require_past("taken_on", self.taken_on or self.on)
        event = decisions.correct_reading(
            site.point, self.on, self.reading, self.of, self.taken_on, self.reason
        )
        record_checked(work, site, event)
        return Result()


class ExchangeMeter(_AtTheMeter):
    """Record a meter exchange. The period's usage adds both meters'."""

    command: Literal["exchange_meter"] = "exchange_meter"
    old_reading: Volume
    new_reading: Volume
    meter_digits: Digits | None = None

    def perform(self, work: Work) -> Result:
        fields = self.model_dump(include=set(ev.MeterExchanged.model_fields))
        record_checked(work, self._site(work), ev.MeterExchanged(**fields))
        return Result()
