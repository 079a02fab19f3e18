"""The supply point aggregate: who was supplied when, and what the meter showed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from ..days import Month
from ..events import Event
from . import events as ev

Kind = Literal["start", "carried", "exchange", "interim", "regular", "estimate", "end"]
_ORDER_IN_A_DAY: dict[Kind, int] = {"start": -1, "carried": -1, "end": 1}


@dataclass(slots=True)
class Mark:
    """One look at the meter, as corrected. An estimate is a mark with no reading."""

    kind: Kind
    on: date
    reading: Decimal | None
    event: ev.MeterEvent
    sources: tuple[int, ...]
    month: Month | None = None
    new_reading: Decimal | None = None

    @property
    def dial(self) -> Decimal | None:
        """What the meter left in place showed."""
        return self.reading if self.new_reading is None else self.new_reading

    def order(self) -> tuple[date, int, int]:
        return self.on, _ORDER_IN_A_DAY.get(self.kind, 0), self.sources[0]


def mark_of(event: Event, position: int) -> Mark | None:
    on, source = event.on, (position,)
    match event:
        case ev.ReadingRecorded():
            return Mark("regular", on, event.reading, event, source, event.month)
        case ev.SupplyStarted():
            return Mark("start", on, event.reading, event, source)
        case ev.ReadingEstimated():
            return Mark("estimate", on, None, event, source, event.month)
        case ev.SupplyCarriedOver():
            return Mark("carried", on, event.reading, event, source, event.month)
        case ev.SupplyEnded():
            return Mark("end", on, event.reading, event, source)
        case ev.InterimReadingRecorded():
            return Mark("interim", on, event.reading, event, source)
        case ev.MeterExchanged(old_reading=old, new_reading=new):
            return Mark("exchange", on, old, event, source, new_reading=new)
        case _:
            return None


@dataclass(slots=True)
class Supply:
    """One occupancy. Both `first_day` and `last_day` are supplied."""

    first_day: date
    customers: list[tuple[date, str]]
    marks: list[Mark]
    last_day: date | None = None
    usage_before: Sequence[Decimal] = ()  # Of the periods before it was carried over.

    def customer_on(self, day: date) -> str:
        for since, customer in reversed(self.customers):
            if since <= day:
                return customer
        return self.customers[0][1]

    def covers(self, day: date) -> bool:
        return self.first_day <= day <= (self.last_day or date.max)


@dataclass(slots=True)
class SupplyPoint:
    registration: ev.SupplyPointRegistered
    amendments: list[ev.SupplyPointAmended] = field(default_factory=list[ev.SupplyPointAmended])
    transfers: list[ev.SupplyTransferred] = field(default_factory=list[ev.SupplyTransferred])
    regular: dict[Month, Mark] = field(default_factory=dict[Month, Mark])
    irregular: list[Mark] = field(default_factory=list[Mark])
    _supplies: list[Supply] | None = None

    @property
    def id(self) -> str:
        return self.registration.supply_point

    @property
    def company(self) -> str:
        return self.registration.company

    def evolve(self, event: Event, position: int) -> None:
        self._supplies = None
        if mark := mark_of(event, position):
            if mark.month:
                self.regular[mark.month] = mark  # A reading replaces that month's estimate.
            else:
                self.irregular.append(mark)
            return
        match event:
            case ev.ReadingCorrected():
                self._correct(event, position)
            case ev.SupplyTransferred():
                self.transfers = sorted([*self.transfers, event], key=lambda e: e.on)
            case ev.SupplyPointAmended():
                self.amendments = sorted([*self.amendments, event], key=lambda e: e.on)
            case _:
                pass

    def _correct(self, event: ev.ReadingCorrected, position: int) -> None:
        for mark in self.marks():
            if mark.sources[0] in event.corrects:
                mark.on, mark.sources = event.on, (*mark.sources, position)
                if event.of_new_meter:
                    mark.new_reading = event.reading
                else:
                    mark.reading = event.reading

    def marks(self) -> list[Mark]:
        return sorted([*self.irregular, *self.regular.values()], key=Mark.order)

    def supplies(self) -> list[Supply]:
        if self._supplies is None:
            self._supplies = self._divide()
        return self._supplies

    def _divide(self) -> list[Supply]:
        """Marks made while nobody was supplied belong to no supply."""
        supplies: list[Supply] = []
        current: Supply | None = None
        for mark in self.marks():
            event = mark.event
            if mark.kind in ("start", "carried"):
                assert isinstance(event, ev.SupplyStarted | ev.SupplyCarriedOver)
                current = Supply(mark.on, [(mark.on, event.customer)], [mark])
                if isinstance(event, ev.SupplyCarriedOver):
                    current.first_day, current.usage_before = event.since, event.recent_usage
                supplies.append(current)
            elif current:
                current.marks.append(mark)
                if mark.kind == "end":
                    current.last_day, current = mark.on, None
        for transfer in self.transfers:
            for supply in supplies:
                if supply.covers(transfer.on):
                    supply.customers.append((transfer.on, transfer.customer))
        return supplies

    def supply_on(self, day: date) -> Supply | None:
        return next((supply for supply in self.supplies() if supply.covers(day)), None)

    def reading_day_on(self, day: date) -> int:
        for change in reversed(self.amendments):
            if change.on <= day and change.reading_day:
                return change.reading_day
        return self.registration.reading_day

    def is_subsidy_exempt(self, day: date) -> bool:
        for change in reversed(self.amendments):
            if change.on <= day and change.subsidy_exempt is not None:
                return change.subsidy_exempt
        return self.registration.subsidy_exempt
