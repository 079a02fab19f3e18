"""The boxes of a form, and those that depend on a supply point's meters or a customer's notes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from ...application.steps import About, MeterState
from ...words import Worded, say
from . import labels

Kind = Literal["text", "id", "date", "month", "number", "whole", "flag", "choice", "readings"]


@dataclass(frozen=True)
class Field:
    """A name such as `facts.dwelling` is one key of a command's mapping."""

    name: str
    kind: Kind
    label: Worded
    required: bool = False
    default: str = ""
    hint: Worded | None = None
    choices: Mapping[str, Worded] = field(default_factory=dict[str, Worded])


def which_meter(box: Field, step: str, about: About) -> list[Field]:
    """Nothing where there is only one. An empty choice is the first, or all for an estimate."""
    if step == "add_meter" or (step == "remove_meter" and not about.supply_point):
        return [box]
    meters = [one for one in about.meters if one.in_place or step == "correct_reading"]
    choices = {one.name or "": _described(one) for one in meters}
    if step == "remove_meter":
        return [replace(box, kind="choice", choices={k: v for k, v in choices.items() if k})]
    if len(meters) < 2:
        return []
    if step == "estimate_reading":
        first, number = choices.pop(""), meters[0].plate.meter_number
        choices = (
            {"": say("web.meter.every_unread")} | ({number: first} if number else {}) | choices
        )
    # The work list leads here without saying which, so start at the one that is most due.
    due = min(meters, key=lambda one: (not one.error, one.plate.meter_expires or "9999"))
    default = due.name if step == "exchange_meter" else None
    return [replace(box, kind="choice", choices=choices, default=default or "")]


def _described(meter: MeterState) -> Worded:
    name = labels.as_it_is(meter.name) if meter.name else say("web.meter.first")
    number = meter.plate.meter_number
    return say("web.meter.numbered", meter=name, number=number) if number else name


def other_meters(about: About) -> list[Field]:
    return [
        Field(
            name=f"other_meters.{meter.name}",
            kind="number",
            label=say("web.meter.reading_of", meter=_described(meter)),
            hint=say(
                "web.meter.last_read", reading=meter.readings[0].dial, on=meter.readings[0].on
            ),
        )
        for meter in about.meters
        if meter.name and meter.in_place
    ]


def which_reading(box: Field, about: About) -> Field:
    """Each day on which a meter was read, with what was read."""
    days: dict[str, list[str]] = {}
    for meter in about.meters:
        for mark in reversed(meter.readings):
            shown = f"{meter.name} {mark.reading}" if meter.name else f"{mark.reading}"
            days.setdefault(str(mark.on), []).append(shown)
    choices = {
        day: labels.as_it_is(f"{day}　{' / '.join(days[day])}")
        for day in sorted(days, reverse=True)
    }
    return replace(box, kind="choice", choices=choices, default=next(iter(choices), ""))


def which_call(box: Field, about: About) -> Field:
    due = sorted(about.follow_ups, key=lambda note: note.follow_up_on or note.on)
    choices = {
        str(one.event): labels.as_it_is(f"{one.follow_up_on}　{one.text[:30]}") for one in due
    }
    return replace(box, kind="choice", choices=choices, default=next(iter(choices), ""))
