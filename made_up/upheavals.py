"""The rarer things in a supply's life. Each is learnt after its month was billed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import cycle
from typing import NamedTuple

from ..application import commands as c
from ..application.unit_of_work.work import Work
from ..domain.days import DAY, month_of
from ..domain.rounding import ZERO
from .households import Household

ADDED_USAGE = Decimal(4)  # A month, on an added meter.
_NEAR = 1000  # How many homes on to look for a neighbour.


class _Scene(NamedTuple):
    """`before` and `day` are those of the last two looks at the meter, which then showed `dial`."""

    home: Household
    population: int
    billed_to: date
    before: date
    day: date
    dial: Decimal
    used: Decimal  # Between the two.


Story = Callable[[_Scene], Iterator[c.Command]]


def of(
    work: Work, homes: Sequence[Household], population: int, billed_to: date
) -> Iterator[c.Command]:
    stories: list[Story] = [_inherited, _ran_fast, _second_meter, _crossed, _away, _turnover]
    for home, story in zip(homes, cycle(stories)):
        *_, before, last = work.site(home.supply_point).point.marks()
        if before.dial is not None and last.kind == "regular" and last.reading is not None:
            dial, used = last.reading, last.reading - before.dial
            yield from story(_Scene(home, population, billed_to, before.on, last.on, dial, used))


def _newcomer(home: Household) -> c.RegisterCustomer:
    person, _ = replace(home, number=home.number + 1).details()
    return c.RegisterCustomer(
        customer=f"N{home.number:07}", name=person["name"], kana=person["kana"]
    )


def _inherited(scene: _Scene) -> Iterator[c.Command]:
    point, heir = scene.home.supply_point, _newcomer(scene.home)
    yield heir
    on = min(scene.day + DAY, scene.billed_to)
    yield c.TransferSupply(supply_point=point, on=on, customer=heir.customer, reason="inheritance")


def _ran_fast(scene: _Scene) -> Iterator[c.Command]:
    point, on, plate = scene.home.supply_point, scene.day, scene.home.new_plate(month_of(scene.day))
    yield c.ExchangeMeter(
        supply_point=point, on=on, old_reading=scene.dial, new_reading=ZERO, **plate
    )
    yield c.CorrectMeterError(supply_point=point, on=on, runs="fast", percent=Decimal(5))


def _second_meter(scene: _Scene) -> Iterator[c.Command]:
    point, plate = scene.home.supply_point, scene.home.new_plate(month_of(scene.day), "A")
    yield c.AddMeter(supply_point=point, on=scene.before, meter="annex", reading=ZERO, **plate)
    yield c.RecordReading(supply_point=point, on=scene.day, meter="annex", reading=ADDED_USAGE)


def _crossed(scene: _Scene) -> Iterator[c.Command]:
    """With the next home on the same round."""
    home = scene.home
    for number in range(home.number + 1, min(home.number + _NEAR, scene.population) + 1):
        other = replace(home, number=number)
        if (other.company, other.reading_day) == (home.company, home.reading_day):
            yield c.CorrectCrossedMeters(
                supply_point=home.supply_point,
                other=other.supply_point,
                since=scene.before,
                on=scene.day,
            )
            return


def _away(scene: _Scene) -> Iterator[c.Command]:
    yield c.StopSupply(
        supply_point=scene.home.supply_point,
        on=scene.day - 18 * DAY,
        reading=scene.dial - scene.used // 2,
        reason="customer",
        resumed_on=scene.day - 8 * DAY,
    )


def _turnover(scene: _Scene) -> Iterator[c.Command]:
    point, on, newcomer = scene.home.supply_point, scene.day, _newcomer(scene.home)
    yield newcomer
    yield c.EndSupply(supply_point=point, on=on, reading=scene.dial)
    yield c.StartSupply(supply_point=point, on=on, reading=scene.dial, customer=newcomer.customer)
