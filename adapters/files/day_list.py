"""Booked work as a CSV or xlsx file, for the field staff to fill in."""

from collections.abc import Iterable
from pathlib import Path

from ...application.arguments import checking
from ...application.fieldwork import BookingView
from ...words import Language
from .kinds import template_columns
from .templates import template_headings
from .writing import write_table


@checking
def export_bookings(
    bookings: Iterable[BookingView], path: Path, *, language: Language = "en"
) -> int:
    """Once filled in, it is a file of the kind `work-results`. Gives the number of rows."""
    names = [column.headings[0] for column in template_columns("work-results")]
    rows = ([*map(_cells(one, language).get, names)] for one in bookings)
    return write_table(path, template_headings("work-results", language), rows)


def _cells(one: BookingView, language: Language) -> dict[str, object]:
    read = (meter for meter in one.meters if meter.last_reading is not None)
    last = (f"{m.meter}={m.last_reading}" if m.meter else f"{m.last_reading}" for m in read)
    contact = one.contact_name, one.contact_telephone, one.remark
    return {
        "supply_point": one.supply_point,
        "kind": one.work.to(language),
        "date": one.day,
        "meter": one.meter,
        "time": one.time.to(language),
        "address": one.address,
        "name": one.name,
        "contact": " ".join(filter(None, contact)) or None,
        "last_readings": "; ".join(last) or None,
    }
