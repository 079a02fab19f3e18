"""Stopping a supply and restarting it."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from ...domain.account.arrangements import Standing
from ...domain.contracting.consistency import check_meter
from ...domain.metering import events as ev
from ...domain.refusal import invalid_input
from ...domain.site import Site
from ...domain.supplying import stops
from ...domain.values import Day, Volume
from ...words import say
from ..results import Result
from ..unit_of_work.command import Override
from ..unit_of_work.work import Work
from .base import (
    AtEveryMeter,
    AtTheMeter,
    still_unread,
    used_while_stopped,
)


def _standing(work: Work, site: Site, on: date) -> Standing:
    return Standing.of(work.customer(stops.holder(site, on)), site.point.company, on)


class RecordStopNotice(AtTheMeter):
    """Record that the customer was told the supply will be stopped for non-payment."""

    command: Literal["record_stop_notice"] = "record_stop_notice"
    stop_on: Annotated[Day, Field(description="The day that the notice names.")] | None = None

    def perform(self, work: Work) -> Result:
        site = self._site(work)
        account = _standing(work, site, self.on).account
        work.record_at(site, stops.notice(site, account, self.on, self.stop_on))
        return Result()


class StopSupply(AtEveryMeter):
    """Stop a supply. It ends a period, and the days until the restart cost nothing."""

    command: Literal["stop_supply"] = "stop_supply"
    reason: ev.StopReason
    override: Override | None = None
    resumed_on: Annotated[Day, Field(description="For a stop that is already over.")] | None = None
    resumed_reading: Annotated[Volume, Field(description="Default: the same.")] | None = None

    def perform(self, work: Work) -> Result:
        site, on = self._site(work), self.on
        stop = ev.SupplyStopped(on=on, reading=self.reading, reason=self.reason)
        restarts = self._restarts(work)
        check_meter(site.after(stop, *restarts))  # The impossible comes before the waivable.
        stop = stops.cleared(site, _standing(work, site, on), stop, self.override)
        stopped = site.after(stop)
        restarts = [
            stops.cleared(stopped, _standing(work, site, one.on), one, self.override)
            for one in restarts
        ]
        after = self._record(work, site, stop, *restarts)
        return Result(
            warnings=still_unread(after, on) + used_while_stopped(after, self.resumed_on or on)
        )

    def _restarts(self, work: Work) -> list[ev.SupplyResumed]:
        if self.resumed_on is None:
            if self.resumed_reading is not None:
                raise invalid_input("resumed_on", say("stop.needs_restart_day"))
            return []
        work.require_past("resumed_on", self.resumed_on)
        if self.resumed_on < self.on:
            raise invalid_input("resumed_on", say("stop.restart_earlier", on=self.on))
        reading = self.reading if self.resumed_reading is None else self.resumed_reading
        return [ev.SupplyResumed(on=self.resumed_on, reading=reading)]


class ResumeSupply(AtEveryMeter):
    """Restart a supply that was stopped. `on` is the first day of a new period."""

    command: Literal["resume_supply"] = "resume_supply"
    override: Override | None = None

    def perform(self, work: Work) -> Result:
        site, event = self._site(work), ev.SupplyResumed(on=self.on, reading=self.reading)
        check_meter(site.after(event))
        event = stops.cleared(site, _standing(work, site, self.on), event, self.override)
        return Result(warnings=used_while_stopped(self._record(work, site, event), self.on))
