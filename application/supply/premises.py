"""A supply point as it stands today, whoever lives there."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from ...domain.billing.events import Hold
from ..audit import history
from ..billing.drafting import outstanding
from ..ledger import Ledger
from ..unit_of_work.records import personal


class Occupant(NamedTuple):
    customer: str
    name: str | None
    since: date
    moved_out: date | None


@dataclass(frozen=True)
class Premises:
    """Lists have the latest first. The log ended at `seen`."""

    id: str
    company: str
    address: str | None
    reading_day: int
    supplied: bool
    occupants: list[Occupant]
    holds: list[Hold]
    timeline: list[history.HistoryEntry]
    seen: int


def premises_of(ledger: Ledger, supply_point: str) -> Premises:
    with ledger.runtime.reading() as reader:
        site = reader.site(supply_point)
        point = site.point
        stays = [(name, since, s.last_day) for s in point.supplies() for since, name in s.customers]
        people = personal.read(reader.tx, "customer", [name for name, _, _ in stays])
        return Premises(
            id=point.id,
            company=point.company,
            address=reader.details("supply_point", point.id).get("address"),
            reading_day=point.reading_day_on(reader.today),
            supplied=point.supply_on(reader.today) is not None,
            occupants=[
                Occupant(name, people.get(name, {}).get("name"), since, last_day)
                for name, since, last_day in reversed(stays)
            ],
            holds=list(outstanding(reader, site, reader.today).holds),
            timeline=history.of_site(reader, point.id, history.Filter())[::-1],
            seen=reader.last_position(),
        )


def addresses_of(ledger: Ledger, supply_points: Iterable[str]) -> dict[str, str]:
    """For ids that another use case gave, since it does not ask whose they are."""
    with ledger.runtime.reading() as reader:
        places = personal.read(reader.tx, "supply_point", set(supply_points))
    return {point: found["address"] for point, found in places.items() if "address" in found}
