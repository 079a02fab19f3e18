"""A booking's contact and forwarding address: personal data, kept under its customer.

Each version holds what one event of the booking gave, so reversing that event takes it back.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from ...domain.fieldwork.bookings import Booking, bookings
from ...domain.site import Site
from ..unit_of_work.records.personal import Details, Version

CONTACT = ("contact_name", "contact_telephone", "remark")
FORWARDING = ("forwarding_address", "forwarding_postal_code")


class Forwarding(NamedTuple):
    """`position` is the event that gave it."""

    position: int
    postal_code: str | None
    address: str


def details_of(booking: Booking, versions: Iterable[Version]) -> Details:
    """`versions` are its customer's, oldest first."""
    own = (one.details for one in versions if one.position in booking.events)
    return {field: text for details in own for field, text in details.items()}


def may_forward(versions: Iterable[Version]) -> bool:
    return any("forwarding_address" in one.details for one in versions)


def forwarding(site: Site, customer: str, versions: Sequence[Version]) -> Forwarding | None:
    """That of the booked move-out which ended the customer's last supply here."""
    own = [one for one in site.point.supplies() if one.customer_on(date.max) == customer]
    left_by = own[-1].marks[-1].sources[0] if own and own[-1].last_day else None
    events = [n for one in bookings(site) if left_by and one.done_by == left_by for n in one.events]
    for version in reversed(versions):
        if version.position in events and (address := version.details.get("forwarding_address")):
            postal_code = version.details.get("forwarding_postal_code") or None
            return Forwarding(version.position, postal_code, address)
    return None
