"""Entering the result of booked work, by the command that records that fact at any other time."""

from decimal import Decimal
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from ...domain.contract.events import InspectionResult
from ...domain.fieldwork.bookings import bookings
from ...domain.fieldwork.events import WorkKind
from ...domain.metering.meter import Plate
from ...domain.refusal import checked, invalid_input
from ...domain.values import Day, Volume
from ...words import say
from ..contracts.in_force import RecordInspection
from ..results import Result
from ..supply.base import OtherMeters, WithAPlate
from ..supply.commands import EndSupply, StartSupply
from ..supply.meters import ExchangeMeter
from ..supply.stops import ResumeSupply, StopSupply
from ..unit_of_work.command import Command, Override
from ..unit_of_work.work import Work
from .commands import OnBooking


class _Outcome(NamedTuple):
    """A command, with the fields of the result that it needs and those that it may take."""

    command: type[Command]
    needs: tuple[str, ...]
    takes: tuple[str, ...] = ()


_OUTCOMES: dict[WorkKind, _Outcome] = {
    "move_in": _Outcome(StartSupply, ("reading",), ("other_meters",)),
    "move_out": _Outcome(EndSupply, ("reading",), ("other_meters",)),
    "stop": _Outcome(StopSupply, ("reading",), ("other_meters", "override")),
    "restart": _Outcome(ResumeSupply, ("reading",), ("other_meters", "override")),
    "exchange": _Outcome(ExchangeMeter, ("reading", "new_reading"), Plate._fields),
    "check": _Outcome(RecordInspection, ("result",)),
}
RESULT_FIELDS = sorted({field for one in _OUTCOMES.values() for field in (*one.needs, *one.takes)})


class CompleteWork(WithAPlate, OnBooking):
    """Enter the result of booked work. It records the move, stop, restart, exchange or check."""

    command: Literal["complete_work"] = "complete_work"
    on: Annotated[Day, Field(description="If not the booked day.")] | None = None
    reading: Annotated[Volume, Field(description="At an exchange, the old meter's.")] | None = None
    new_reading: Volume | None = None
    other_meters: OtherMeters = Field(default_factory=dict[str, Decimal])
    result: InspectionResult | None = None
    override: Override | None = None

    def perform(self, work: Work) -> Result:
        site, booking = self._booking(work)
        kind, needs, takes = _OUTCOMES[self.kind]
        for field in needs:
            self._require(field)
        self._forbid(*(field for field in RESULT_FIELDS if field not in (*needs, *takes)))
        booked = booking.made.model_dump(include={"meter", "customer", "contract", "reason"})
        known = dict(self) | booked
        known |= {"on": self.on or booking.day, "old_reading": self.reading}
        fields = kind.model_fields.keys() - {"command", *Command.model_fields}
        command = checked(kind, {f: known[f] for f in fields if known.get(f) is not None})
        work.require(command.needs())
        warnings = command.perform(work).warnings
        after = bookings(work.site(site.point.id))
        if any(one.is_open for one in after if one.position == booking.position):
            why = say("booking.made_later", on=booking.made.on, event=booking.position)
            raise invalid_input("on", why)
        return Result(warnings=warnings)
