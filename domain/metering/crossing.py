"""Two supply points whose meters were read as each other's (メーター取り違え)."""

from datetime import date
from decimal import Decimal

from ...words import say
from ..days import DAY
from ..refusal import invalid_state
from ..rounding import ZERO, cut
from . import events as ev
from .marks import Mark
from .supply_point import SupplyPoint
from .volumes import Resolution, advance


class Recorded:
    """A point's first meter as it was recorded, with what it showed on the day found, if known."""

    def __init__(
        self, point: SupplyPoint, on: date, shown: Decimal | None, resolution: Resolution
    ) -> None:
        self.point, self._resolution = point, resolution
        self.marks = [m for m in point.marks() if m.reading is not None and m.on <= on]
        self._looks = self.marks.copy()
        if shown is not None:
            look = ev.InterimReadingRecorded(on=on, reading=shown)
            self._looks.append(Mark("interim", on, shown, look, ()))

    def swap(self, since: date) -> tuple[date, Decimal]:
        """Where the right readings end: at a look on that day, else as the day before it ended."""
        looks = [mark for mark in self._looks if mark.on <= since]
        if not looks:
            raise invalid_state(say("crossing.too_early", point=self.point.id, since=since))
        if looks[-1].on >= since - DAY:
            return looks[-1].on, looks[-1].dial or ZERO
        return since - DAY, self.figure(since - DAY)

    def figure(self, day: date) -> Decimal:
        """Between two looks, the gas is taken to have passed evenly."""
        after = next((mark for mark in self._looks if mark.on >= day), None)
        if after is None:
            raise invalid_state(say("crossing.needs_reading", point=self.point.id, day=day))
        if after.on == day:
            return after.reading or ZERO
        before = [mark for mark in self._looks if mark.on < day][-1]
        dial, reading = before.dial or ZERO, after.reading or ZERO
        used = advance(dial, reading) * (day - before.on).days
        figure = dial + cut(used, self._resolution(day), over=(after.on - before.on).days)
        return figure % 10 ** (dial.adjusted() + 1) if reading < dial else figure


def uncross(
    own: Recorded, other: Recorded, since: date, on: date, reason: str | None
) -> ev.MetersCrossed:
    """What puts one of the two right: from `since`, it takes the other's dial."""
    for error in own.point.meter.errors:
        if error.found.on >= since:
            why = say("crossing.has_error", point=own.point.id, event=error.position)
            raise invalid_state(why)
    for position, earlier in own.point.meter.restated:
        if isinstance(earlier, ev.MetersCrossed) and earlier.on >= since:
            why = say("crossing.already", point=own.point.id, on=earlier.on, event=position)
            raise invalid_state(why)
    (day, old), (_, new) = own.swap(since), other.swap(since)
    plate = other.point.meter.plate
    exchanges = [
        ev.MeterExchanged(on=day, old_reading=old, new_reading=new, **plate(since)._asdict())
    ]
    exchanges += [
        mark.event.model_copy(
            update={"on": mark.on, "old_reading": mark.reading, "new_reading": mark.new_reading}
        )
        for mark in other.marks
        if isinstance(mark.event, ev.MeterExchanged) and mark.on > since
    ]
    later = [mark for mark in own.marks if mark.on > since]
    return ev.MetersCrossed(
        on=on,
        other=other.point.id,
        since=since,
        readings={m.sources[0]: other.figure(m.on) for m in later if m.kind != "exchange"},
        exchanges=tuple(exchanges),
        replaces=tuple(mark.sources[0] for mark in later if mark.kind == "exchange"),
        reason=reason,
        **plate(on)._asdict(),
    )
