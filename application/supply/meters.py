"""Fitting and exchanging meters, and putting right the known mistakes with them."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from ...domain.contracting.consistency import check_meter
from ...domain.metering import crossing, decisions
from ...domain.metering import events as ev
from ...domain.refusal import invalid_input
from ...domain.site import Site
from ...domain.values import Day, Id, Number, Said, Volume, Words
from ...words import say
from ..results import Result
from ..unit_of_work.work import Work
from .base import (
    AtTheMeter,
    MeterName,
    WithAPlate,
)
from .recording import record_checked


class ExchangeMeter(WithAPlate, AtTheMeter):
    """Record a meter exchange, with the new meter's plate. The period's usage adds both meters'."""

    command: Literal["exchange_meter"] = "exchange_meter"
    old_reading: Volume
    new_reading: Volume
    meter: MeterName | None = None

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        event = ev.MeterExchanged(
            on=self.on,
            meter=self._meter(site, self.meter).name,
            old_reading=self.old_reading,
            new_reading=self.new_reading,
            **self._plate(),
        )
        record_checked(work, site, event)
        return Result()


class AddMeter(WithAPlate, AtTheMeter):
    """Add a meter to a supply point. Its usage is summed with the first's, under one basic charge."""

    command: Literal["add_meter"] = "add_meter"
    meter: Annotated[Id, Field(description="A name for it, which stays when it is exchanged.")]
    reading: Volume
    deduct: Annotated[bool, Field(description="It is further down the pipe.")] = False

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        decisions.require_new_name(site.point, self.meter)
        given = self.model_dump(include=set(ev.MeterAdded.model_fields))
        record_checked(work, site, ev.MeterAdded(**given))
        return Result()


class RemoveMeter(AtTheMeter):
    """Take away a meter that was added."""

    command: Literal["remove_meter"] = "remove_meter"
    meter: Annotated[Id, Field(description="Its name or number.")]
    reading: Volume

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        if (name := self._meter(site, self.meter).name) is None:
            raise invalid_input("meter", say("meter.is_the_first", meter=self.meter))
        record_checked(work, site, ev.MeterRemoved(on=self.on, meter=name, reading=self.reading))
        return Result()


class CorrectMeterError(AtTheMeter):
    """A meter runs fast or slow. `on` is the day it was found, or taken off to be tested."""

    role = "supervisor"
    command: Literal["correct_meter_error"] = "correct_meter_error"
    runs: Literal["fast", "slow"]
    percent: Annotated[Number, Field(gt=0, lt=100)]
    since: Annotated[Day, Field(description="If known. Default: three months back.")] | None = None
    meter: MeterName | None = None

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        meter, terms = (
            self._meter(site, self.meter),
            work.book.settings(site.point.company, self.on),
        )
        event = decisions.meter_error(meter, terms, self.on, self.runs, self.percent, self.since)
        record_checked(work, site, event)
        exchanged = [mark.on for mark in meter.marks() if mark.kind == "exchange"]
        if fitted := [day for day in exchanged if event.since <= day < self.on]:
            return Result(warnings=(Said.of(say("meter.error_of_new_meter", on=fitted[-1])),))
        return Result()


class CorrectCrossedMeters(AtTheMeter):
    """Two supply points' meters were read as each other's, from `since` through `on`.

    Each takes the other's readings, and is read from its own meter afterwards.
    """

    role = "supervisor"
    command: Literal["correct_crossed_meters"] = "correct_crossed_meters"
    other: Annotated[Id, Field(description="The other supply point.")]
    since: Annotated[Day, Field(description="The day they were crossed.")]
    reading: (
        Annotated[Volume, Field(description="That day, of the meter taken for this point's.")]
        | None
    ) = None
    other_reading: (
        Annotated[Volume, Field(description="And of that taken for the other's.")] | None
    ) = None
    reason: Words | None = None

    def perform(self, work: Work) -> Result:
        sites = self._site(work), work.site(self.other, "other")
        if self.other == self.supply_point:
            raise invalid_input("other", say("crossing.same_point"))
        if self.since >= self.on:
            raise invalid_input("since", say("meter.since_after", since=self.since, on=self.on))
        one, other = (
            self._as_recorded(site, shown)
            for site, shown in zip(sites, (self.reading, self.other_reading), strict=True)
        )
        for site, pair in zip(sites, ((one, other), (other, one)), strict=True):
            record_checked(work, site, crossing.uncross(*pair, self.since, self.on, self.reason))
        return Result()

    def _as_recorded(self, site: Site, shown: Decimal | None) -> crossing.Recorded:
        if shown is not None:
            check_meter(site.after(ev.InterimReadingRecorded(on=self.on, reading=shown)))
        return crossing.Recorded(
            site.point, self.on, shown, site.book.resolution(site.point.company)
        )
