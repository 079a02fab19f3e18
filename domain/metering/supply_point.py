"""The supply point aggregate: who was supplied when, and what the meter showed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Literal

from ..days import Month
from ..events import Event
from ..rounding import ZERO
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


def _as_entered(mark: Mark) -> tuple[date, int, int]:
    return mark.on, _ORDER_IN_A_DAY.get(mark.kind, 0), mark.sources[0]


def _by_figure(day: list[Mark], dial: Decimal | None) -> list[Mark]:
    """One day's marks in the order that their figures show. `dial` is the figure before them."""
    exchanges = [mark for mark in day if mark.kind == "exchange"]
    # Each figure, with its meter: 0 is the one that the day began with.
    figures = [(mark.reading, n) for n, mark in enumerate(exchanges)]
    figures += [(mark.new_reading, n) for n, mark in enumerate(exchanges, 1)]
    openings = [dial, *(mark.new_reading for mark in exchanges)]

    def place(mark: Mark) -> tuple[int, int, bool, Decimal]:
        rank, reading = _ORDER_IN_A_DAY.get(mark.kind, 0), mark.reading
        if mark.kind == "exchange":
            return exchanges.index(mark), 2, False, ZERO
        if reading is None:  # After a move-in, whichever meter that was read from.
            moved_in = [place(other)[0] for other in day if other.kind == "start"]
            return max(moved_in, default=0), rank, False, Decimal(-1)
        gaps = [(abs(reading - figure), n) for figure, n in figures if figure is not None]
        meter = min(gaps)[1] if gaps else 0
        rolled_over = reading < (openings[meter] or ZERO)
        return meter, rank, rolled_over, reading

    return sorted(day, key=place)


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


def _without_needless_estimates(marks: list[Mark]) -> list[Mark]:
    """A cancellation reading on the day of an estimate closes that period in its place."""
    estimates = {mark.on: mark for mark in marks if mark.kind == "estimate"}
    read = {mark.on: mark for mark in marks if mark.kind == "interim" and mark.on in estimates}
    kept: list[Mark] = []
    for mark in marks:
        if read.get(mark.on) is mark:
            estimate = estimates[mark.on]
            sources = mark.sources + estimate.sources
            kept.append(replace(mark, kind="regular", month=estimate.month, sources=sources))
        elif mark.kind != "estimate" or mark.on not in read:
            kept.append(mark)
    return kept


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
    # False only to replay what was issued before these rules.
    orders_by_figure: bool = True
    estimates_give_way: bool = True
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
        """Oldest first. The order of entry decides nothing, even within a day."""
        marks = sorted([*self.irregular, *self.regular.values()], key=_as_entered)
        if not self.orders_by_figure or len({mark.on for mark in marks}) == len(marks):
            return marks
        ordered: list[Mark] = []
        for _, group in groupby(marks, key=lambda mark: mark.on):
            day = list(group)
            dials = (mark.dial for mark in reversed(ordered) if mark.dial is not None)
            ordered += _by_figure(day, next(dials, None)) if len(day) > 1 else day
        return ordered

    def vacant_marks(self) -> list[Mark]:
        """Those made while nobody was supplied."""
        supplied = {n for supply in self.supplies() for m in supply.marks for n in m.sources}
        return [mark for mark in self.marks() if mark.sources[0] not in supplied]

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
        if self.estimates_give_way and any(mark.kind == "interim" for mark in self.irregular):
            for supply in supplies:
                supply.marks = _without_needless_estimates(supply.marks)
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
