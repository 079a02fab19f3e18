"""From a site's extras to the circumstances of each period."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Generic, TypeVar

from ..billing.bill import ChargeLine
from ..billing.circumstances import Circumstances, Other, Taken
from ..days import DAY, Month
from ..events import Logged
from ..metering.events import StopNoticeGiven, SupplyStopped
from ..metering.periods import Period
from ..metering.supply_point import Supply
from ..values import Text
from . import events as ev

E = TypeVar("E", ev.OptionStarted, ev.ChargeAdded)


@dataclass
class Held(Generic[E]):
    """An option or a charge, from its first day to its last."""

    name: str
    event: int
    begun: E
    last_day: date = date.max


class Extras:
    """Those of one supply, whose `periods` are all that it has had."""

    def __init__(
        self, entries: Sequence[Logged], supply: Supply, periods: Sequence[Period]
    ) -> None:
        self._supply, self._periods = supply, periods
        self.options: list[Held[ev.OptionStarted]] = []
        self.charges: list[Held[ev.ChargeAdded]] = []
        self._notices: list[tuple[int, date]] = []
        self._ways = {
            entry.event.customer: (entry.position, entry.event.ways)
            for entry in entries
            if type(entry.event) is ev.WaysNoted
        }
        own = (entry for entry in entries if supply.covers(entry.event.on))
        for entry in sorted(own, key=lambda one: (one.event.on, one.position)):
            match event := entry.event:
                case ev.OptionStarted() if any(
                    event.customer == name for _, name in supply.customers
                ):
                    self.options.append(Held(event.option, entry.position, event))
                case ev.ChargeAdded():
                    self.charges.append(Held(event.charge, entry.position, event))
                case ev.OptionEnded():
                    _end(self.options, event.option, event)
                case ev.ChargeEnded():
                    _end(self.charges, event.charge, event)
                case StopNoticeGiven():
                    self._notices.append((entry.position, event.on))
                case _:
                    pass
        self._others = [one for held in self.charges for one in self._spread(held)]

    def options_on(self, day: date) -> list[Taken]:
        running = (one for one in self.options if one.begun.on <= day <= one.last_day)
        return [Taken(one.name, one.begun.on, one.event) for one in running]

    def way_on(self, customer: str, day: date) -> ev.Way:
        ways = self._ways.get(customer, (0, ()))[1]
        return next((way for way in reversed(ways) if way.since <= day), ev.Way(day))

    def of(self, place: int, usual: Circumstances) -> Circumstances:
        period = self._periods[place]
        after = self._periods[place - 1].end if place else date.min
        until = date.max if self._is_last(place) else period.end
        way = self.way_on(period.customer, period.end)
        return usual._replace(
            options=self.options_on(period.end),
            pays_by=way.pays_by,
            delivery=way.delivery,
            way_event=self._ways.get(period.customer, (0,))[0],
            stop_notices=[event for event, on in self._notices if after < on <= until],
            restarts=sum(
                after < stop.resumed_on <= until
                for stop in self._supply.stops
                if stop.resumed_on
                and isinstance(stop.mark.event, SupplyStopped)
                and stop.mark.event.reason == "non_payment"
            ),
            others=[other for at, other in self._others if at == place],
        )

    def left_of(self, held: Held[ev.ChargeAdded]) -> int:
        """What no period has borne yet, of a charge that is not monthly."""
        borne = sum(int(one.line.amount) for _, one in self._others if one.event == held.event)
        return 0 if held.begun.monthly else held.begun.amount - borne

    def is_running(self, held: Held[ev.ChargeAdded]) -> bool:
        if not held.begun.monthly:
            return self.left_of(held) > 0
        return not self._periods or held.last_day > self._periods[-1].end

    def is_settled(self) -> bool:
        """Whether later periods will have nothing but the last one's options and way."""
        days = [on for _, on in self._notices]
        days += [way.since for _, ways in self._ways.values() for way in ways]
        days += [one.begun.on for one in self.options]
        days += [one.last_day + DAY for one in self.options if one.last_day < date.max]
        is_past = all(day <= self._periods[-1].end for day in days)
        return is_past and not any(map(self.is_running, self.charges))

    def _is_last(self, place: int) -> bool:
        """Nothing can wait for another bill once the customer has gone."""
        return bool(self._supply.last_day) and place == len(self._periods) - 1

    def _spread(self, held: Held[ev.ChargeAdded]) -> Iterator[tuple[int, Other]]:
        """From its day on, the first period of each month of use bears a month or a part."""
        charge, months = held.begun, set[Month]()
        left, each = charge.amount, charge.amount // charge.parts
        for place, period in enumerate(self._periods):
            is_last = self._is_last(place) or period.end >= held.last_day
            if period.end < charge.on and not self._is_last(place):
                continue
            is_turn, before = period.month not in months, len(months)
            months.add(period.month)
            if charge.monthly:
                if is_turn and charge.on <= period.end and period.start <= held.last_day:
                    yield place, _other(held, charge.amount, "")
            elif left and (is_turn or is_last):
                # The first part takes the odd yen.
                yen = left if is_last else left - each * (charge.parts - before - 1)
                left -= yen
                rest = f"-{charge.parts}" * (not left and before + 1 < charge.parts)
                count = f" ({before + 1}{rest}/{charge.parts})" * (charge.parts > 1)
                yield place, _other(held, yen, count)


def _end(held: Sequence[Held[E]], name: str, end: ev.OptionEnded | ev.ChargeEnded) -> None:
    for one in held:
        if (one.name, one.begun.on) == (name, end.since):
            one.last_day = min(one.last_day, end.on)


def _other(held: Held[ev.ChargeAdded], yen: int, count: str) -> Other:
    charge, name = held.begun, held.begun.description + count
    tax, rate = charge.tax, charge.tax_rate
    line = ChargeLine(
        "other", held.name, Decimal(yen), Text(en=name, ja=name), tax=tax, tax_rate=rate
    )
    return Other(line, held.event)
