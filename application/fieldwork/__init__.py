"""Booked work: arranging it, listing it for the field staff, and entering what they found."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .listing import BookingView, MeterToRead

__getattr__ = on_first_use(__name__)
