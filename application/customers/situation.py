"""How a supply point stands when a day ends, and the steps that this allows."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from ...domain.days import DAY, month_of
from ...domain.metering.events import MeterErrorFound, SupplyStopped
from ...domain.metering.marks import Mark
from ...domain.metering.meter import Meter, Plate
from ...domain.metering.supply_point import Supply, SupplyPoint
from ...domain.site import Site
from ..unit_of_work.reader import Reader


class Stay(NamedTuple):
    """One customer's part of a supply. A change of name ends one, and begins the next."""

    customer: str
    since: date
    until: date | None
    passed_from: str | None
    passed_to: str | None
    supply: Supply


@dataclass(frozen=True)
class MeterState:
    name: str | None  # None is the first.
    in_place: bool
    deducted: bool
    plate: Plate
    expired: bool
    error: MeterErrorFound | None
    readings: list[Mark]  # The latest first.


@dataclass(frozen=True)
class Situation:
    """`holder` is None from the day of a move-out, until the next move-in is recorded."""

    holder: str | None
    stays: list[Stay]  # The latest first.
    stop: SupplyStopped | None
    meters: list[MeterState]  # Those in place.
    walking_order: int | None
    steps: list[str]
    meter_steps: list[str]


def situation_of(reader: Reader, site: Site, day: date) -> Situation:
    point = site.point
    stays = [stay for supply in point.supplies() for stay in _stays(supply, day)][::-1]
    stay = stays[0] if stays and stays[0].until is None else None
    stop = stay.supply.stop_on(day) if stay else None
    meters = [meter for meter in meters_of(point, day) if meter.in_place]
    was_read = any(meter.readings for meter in meters)
    # On a day of out and in, anything else would be taken to concern the one who left.
    runs = stay is not None and stay.since <= day
    flows = runs and stop is None
    steps = {
        "start_supply": stay is None,
        "resume_supply": stop is not None,
        "record_reading": flows,
        "estimate_reading": flows,
        "correct_reading": was_read,
        "record_stop_notice": flows and stay and _owes(reader, stay.customer, point.company, day),
        "stop_supply": flows,
        "transfer_supply": runs,
        "end_supply": runs,
    }
    meter_steps = {
        "exchange_meter": True,
        "add_meter": True,
        "remove_meter": len(meters) > 1,
        "correct_meter_error": any(meter.readings and not meter.error for meter in meters),
        "correct_crossed_meters": was_read,
        "amend_supply_point": True,
    }
    event = stop.mark.event if stop else None
    return Situation(
        holder=stay.customer if stay else None,
        stays=stays,
        stop=event.model_copy(update={"on": stop.mark.on})  # Its day may have been corrected.
        if stop and isinstance(event, SupplyStopped)
        else None,
        meters=meters,
        walking_order=point.walking_order(),
        steps=[step for step, is_offered in steps.items() if is_offered],
        meter_steps=[step for step, is_offered in meter_steps.items() if is_offered],
    )


def _stays(supply: Supply, day: date) -> list[Stay]:
    """Those that had begun by that day. A move-in counts from its reading."""
    if min(supply.first_day, supply.marks[0].on) > day:
        return []
    holders = [(supply.first_day, supply.customers[0][1])]
    holders += [(since, name) for since, name in supply.customers[1:] if since <= day]
    left_on = supply.last_day if supply.last_day and supply.last_day <= day else None
    names = [None, *(name for _, name in holders), None]
    ends = [*(since - DAY for since, _ in holders[1:]), left_on]
    return [
        Stay(name, since, ends[n], names[n], names[n + 2], supply)
        for n, (since, name) in enumerate(holders)
    ]


def _owes(reader: Reader, customer: str, company: str, day: date) -> bool:
    return any(debt.demand for debt in reader.customer(customer).account(company, day).unpaid)


def meters_of(point: SupplyPoint, day: date) -> list[MeterState]:
    """With those that have been removed."""
    return [_state(meter, day) for meter in point.meters() if meter.life()[0] <= day]


def _state(meter: Meter, day: date) -> MeterState:
    plate, marks = meter.plate(day), [mark for mark in meter.marks() if mark.on <= day]
    fitted_on = max((mark.on for mark in marks if mark.kind == "exchange"), default=date.min)
    errors = (error.found for error in meter.errors if fitted_on < error.found.on <= day)
    return MeterState(
        name=meter.name,
        in_place=day < meter.life()[1],
        deducted=meter.sign < 0,
        plate=plate,
        expired=plate.meter_expires is not None and plate.meter_expires < month_of(day),
        error=next(errors, None),
        readings=[mark for mark in reversed(marks) if mark.reading is not None],
    )
