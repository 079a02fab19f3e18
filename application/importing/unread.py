"""Figures that people type for a meter which they could not read."""

from datetime import date
from decimal import Decimal

from ...domain.metering.meter import Meter
from ...words import say
from .importer import RowRefusal

USUAL_ADVANCE = 100  # In m³. From this near, a dial does come to 9999.


def require_read(meter: Meter, on: date, reading: Decimal, column: str) -> None:
    """0 would pass for a rollover, and 9999 for a great usage."""
    is_nines = reading >= 9999 and set(f"{reading:f}".partition(".")[0]) == {"9"}
    if reading and not is_nines:
        return
    dials = [mark.dial for mark in meter.marks() if mark.on <= on and mark.dial is not None]
    if dials and not 0 <= reading - dials[-1] <= USUAL_ADVANCE:
        why = say("import.maybe_unread", reading=reading, last=dials[-1])
        raise RowRefusal(column, "invalid_input", why)
