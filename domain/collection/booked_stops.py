"""Whether a stop that is booked for non-payment should still go ahead."""

from collections.abc import Iterator
from typing import NamedTuple

from ...words import say
from ..account.arrangements import Standing
from ..fieldwork.bookings import Booking, open_bookings
from ..site import Site
from ..supplying.stops import obstacles_to_stopping
from ..values import Said


class Doubt(NamedTuple):
    """Unless it `is_groundless`, the stop only lacks something that can still be supplied."""

    why: Said
    is_groundless: bool


def is_for_debt(booking: Booking) -> bool:
    return booking.kind == "stop" and booking.made.reason == "non_payment"


def stops_for_debt(site: Site) -> Iterator[Booking]:
    return filter(is_for_debt, open_bookings(site))


def doubt(site: Site, booking: Booking, standing: Standing) -> Doubt | None:
    """`standing` is that of the booking's customer, today."""
    day, customer = max(booking.day, standing.day), booking.made.customer
    supply = site.point.supply_on(day)
    if not supply or supply.customer_on(day) != customer:
        return Doubt(Said.of(say("collection.holder_has_gone", customer=customer)), True)
    if (obstacle := next(obstacles_to_stopping(site, standing, day), None)) is None:
        return None
    if not standing.arrears(booking.made.on):
        return Doubt(Said.of(say("collection.arrears_are_gone", on=booking.made.on)), True)
    return Doubt(obstacle.cause, standing.respite() is not None)
