"""What the commands at a supply point share."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field

from ...domain.contracting.findings import not_started
from ...domain.days import Month
from ...domain.events import Event
from ...domain.metering import decisions
from ...domain.metering.meter import Meter, Plate
from ...domain.metering.periods import is_ignored, periods
from ...domain.metering.volumes import used_over
from ...domain.site import Site
from ...domain.values import Day, Id, Number, Said, Volume, Whole
from ...words import say
from ..unit_of_work.command import Command
from ..unit_of_work.work import Work
from .recording import record_checked

ReadingMonth = Annotated[Month, Field(description="If not that of the nearest reading day.")]
MeterName = Annotated[Id, Field(description="Its name or number, if it is not the first meter.")]
OtherMeters = Annotated[
    dict[Id, Volume], Field(max_length=50, description="Each added meter's name and reading.")
]
Digits = Annotated[Whole, Field(ge=2, le=10, description="Whole digits; needed for a rollover.")]
Size = Annotated[Number, Field(gt=0, lt=10**6, description="Its size, in m³ an hour.")]
Expiry = Annotated[Month, Field(description="The month in which its verification expires.")]


class WithAPlate(Command):
    meter_digits: Digits | None = None
    meter_number: Annotated[Id, Field(description="The number on the meter.")] | None = None
    meter_size: Size | None = None
    meter_expires: Expiry | None = None

    def _plate(self) -> dict[str, Any]:
        return self.model_dump(include=set(Plate._fields))


class AtTheMeter(Command):
    supply_point: Id
    on: Day

    def _site(self, work: Work) -> Site:
        site = work.site(self.supply_point)
        work.require_past("on", self.on)
        return site

    def _meter(self, site: Site, name: str | None) -> Meter:
        return decisions.meter_named(site.point, name, self.on)


class AtEveryMeter(AtTheMeter):
    """A move, a stop or a restart."""

    reading: Volume
    other_meters: OtherMeters = Field(default_factory=dict[str, Decimal])

    def _record(self, work: Work, site: Site, *events: Event) -> Site:
        others = decisions.read_added_meters(site.point, self.on, self.other_meters)
        return record_checked(work, site, *events, *others)


def newly_barred(before: Site, after: Site) -> tuple[Said, ...]:
    known = before.held_back()
    bars = {name: bar for name, bar in after.held_back().items() if name not in known}
    found = [not_started(after.contracts[name], bar) for name, bar in bars.items()]
    return tuple(one.cause for one in found)


def still_unread(site: Site, on: date) -> tuple[Said, ...]:
    """A warning, if the period that ends on that day waits for added meters."""
    supply = site.point.supply_on(on) if site.point.added else None
    ending = (p for p in periods(supply, site.schedule, site.book) if p.end == on) if supply else ()
    names = ", ".join(name for period in ending for name in period.unread)
    return (Said.of(say("meter.others_unread", meters=names, on=on)),) if names else ()


def used_while_stopped(site: Site, on: date) -> tuple[Said, ...]:
    """A warning, if the meter moved during the stop that ended on that day."""
    stops = (stop for supply in site.point.supplies() for stop in supply.stops)
    ended = (stop for stop in stops if stop.is_over and stop.idle[-1].on == on)
    unbilled = (stop for stop in ended if not is_ignored(site.book, site.point.company, stop))
    used = (used_over([stop.mark, *stop.idle]) for stop in unbilled)
    return tuple(Said.of(say("stop.used_meanwhile", m3=m3)) for m3 in used if m3)
