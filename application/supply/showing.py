"""A supply point's record, and where a customer is supplied."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from ...domain.billing.events import Hold
from ...domain.contracting.view import ContractView, view
from ...domain.days import Month, month_of
from ...domain.metering.events import StopReason, SupplyStopped
from ...domain.metering.meter import Meter
from ...domain.refusal import checked
from ...domain.values import Id, Model
from ..arguments import checking
from ..audit import history
from ..billing.drafting import outstanding
from ..customers.situation import Situation, situation_of
from ..ledger import Ledger
from ..unit_of_work.records import personal


class _Asked(Model):
    supply_point: Id


class ReadingView(Model):
    on: date
    kind: str
    reading: Decimal | None
    new_reading: Decimal | None
    events: tuple[int, ...]


class MeterView(Model):
    """`meter` is the name of an added one. The plate and any error are of the latest in its place."""

    meter: str | None
    deduct: bool
    meter_number: str | None
    meter_size: Decimal | None
    meter_digits: int | None
    meter_expires: Month | None
    expired: bool
    runs: Literal["fast", "slow"] | None
    percent: Decimal | None
    removed_on: date | None
    readings: tuple[ReadingView, ...]


class SupplyPointView(_Asked):
    """As of today, with the readings as corrected. `readings` are those of the first meter."""

    company: str
    address: str | None
    reading_day: int
    customer: str | None
    contracts: tuple[ContractView, ...]
    readings: tuple[ReadingView, ...]
    walking_order: int | None
    stopped_on: date | None
    stop_reason: StopReason | None
    meters: tuple[MeterView, ...]


@checking
def supply_point_view(ledger: Ledger, supply_point: str) -> SupplyPointView:
    """A supply point with its contracts, its meters and any stop in force."""
    checked(_Asked, {"supply_point": supply_point})
    with ledger.runtime.reading() as reader:
        site, today = reader.site(supply_point), reader.today
        address = reader.details("supply_point", supply_point).get("address")
    current = site.point.supply_on(today)
    stop = current.stop_on(today) if current else None
    stopped = stop.mark.event if stop else None
    meters = tuple(_meter_view(meter, today) for meter in site.point.meters())
    return SupplyPointView(
        supply_point=supply_point,
        company=site.point.company,
        address=address,
        reading_day=site.point.reading_day_on(today),
        customer=current.customer_on(today) if current else None,
        contracts=tuple(view(site, one, today) for one in site.contracts.values()),
        readings=meters[0].readings,
        walking_order=site.point.walking_order(),
        stopped_on=stop.mark.on if stop else None,
        stop_reason=stopped.reason if isinstance(stopped, SupplyStopped) else None,
        meters=meters,
    )


def _meter_view(meter: Meter, today: date) -> MeterView:
    plate, error, month = meter.plate(), meter.error(), month_of(today)
    is_there = meter.is_in_place(date.max)
    return MeterView(
        **plate._asdict(),
        meter=meter.name,
        deduct=meter.sign < 0,
        expired=is_there and (plate.meter_expires or month) < month,
        runs=error.found.runs if error else None,
        percent=error.found.percent if error else None,
        removed_on=None if is_there else meter.life()[1],
        readings=tuple(
            ReadingView(
                on=m.on, kind=m.kind, reading=m.reading, new_reading=m.new_reading, events=m.sources
            )
            for m in meter.marks()
        ),
    )


def supplied_at(ledger: Ledger, customer: str) -> dict[str, str | None]:
    """Today's supply points, each with its address."""
    with ledger.runtime.reading() as reader:
        today = reader.today
        return {
            site.point.id: reader.details("supply_point", site.point.id).get("address")
            for site in reader.customer(customer).sites
            if (supply := site.point.supply_on(today)) and supply.customer_on(today) == customer
        }


@dataclass(frozen=True)
class Premises:
    """As it stands today, whoever lives there, with the log at `seen`. Lists are latest first."""

    id: str
    company: str
    address: str | None
    reading_day: int
    situation: Situation
    holds: list[Hold]
    timeline: list[history.HistoryEntry]
    seen: int


def premises_of(ledger: Ledger, supply_point: str) -> Premises:
    with ledger.runtime.reading() as reader:
        site = reader.site(supply_point)
        point = site.point
        return Premises(
            id=point.id,
            company=point.company,
            address=reader.details("supply_point", point.id).get("address"),
            reading_day=point.reading_day_on(reader.today),
            situation=situation_of(reader, site, reader.today),
            holds=list(outstanding(reader, site, reader.today).holds),
            timeline=history.of_site(reader, point.id, history.Filter())[::-1],
            seen=reader.last_position(),
        )


def addresses_of(ledger: Ledger, supply_points: Iterable[str]) -> dict[str, str]:
    """For ids that another use case gave, since it does not ask whose they are."""
    with ledger.runtime.reading() as reader:
        places = personal.read(reader.tx, "supply_point", set(supply_points))
    return {point: found["address"] for point, found in places.items() if "address" in found}
