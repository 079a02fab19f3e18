"""Events of booked work. `on` is the day it was arranged, and `day` is the day of the visit."""

from datetime import date
from typing import Literal

from ..events import PaperworkEvent
from ..metering.events import LeavingReason, StopReason

WorkKind = Literal["move_in", "move_out", "stop", "restart", "exchange", "check"]
PartOfDay = Literal["any", "morning", "afternoon"]
Reason = Literal[StopReason, LeavingReason]


class BookingEvent(PaperworkEvent):
    kind: WorkKind
    day: date
    slot: str = "any"  # A part of the day, or hours such as 10:00-12:00.
    customer: str | None = None  # Nobody, for an exchange at a vacant point.


class WorkBooked(BookingEvent):
    topic = "booking.made"
    meter: str | None = None  # The name of an added meter. None is the first.
    contract: str | None = None
    reason: Reason | None = None


class BookingMoved(BookingEvent):
    topic = "booking.moved"
    booking: int  # The position of its `WorkBooked`.


class BookingCalledOff(BookingEvent):
    topic = "booking.called_off"
    booking: int
    reason: str | None = None
