"""Open bookings, with what the field staff need at the door."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from ...domain.batches import batches
from ...domain.collection.booked_stops import doubt, is_for_debt
from ...domain.fieldwork.bookings import Booking, open_bookings, slot_named, work_named
from ...domain.fieldwork.events import Reason, WorkKind
from ...domain.fieldwork.planning import conflicts
from ...domain.site import Site
from ...domain.values import Model, Said, Text
from ...projections import arrangements, bookings
from ...words import say
from ..unit_of_work.keys import site_key
from ..unit_of_work.reader import BATCH, Reader
from ..unit_of_work.records import personal
from .contacts import details_of

# Where a part of the day goes among hours. Work for any time comes last.
_STARTS = {"morning": "00:00", "afternoon": "12:00", "any": "24:00"}


class MeterToRead(Model):
    """`meter` is None for a supply point's first."""

    meter: str | None
    number: str | None
    expires: str | None
    last_reading: Decimal | None
    last_read_on: date | None


class BookingView(Model):
    """`work` and `time` are `kind` and `slot` in words. `conflict` is why it cannot be done."""

    event: int
    company: str
    supply_point: str
    kind: WorkKind
    work: Text
    day: date
    slot: str
    time: Text
    overdue: bool
    conflict: Said | None
    meter: str | None
    contract: str | None
    reason: Reason | None
    customer: str | None
    name: str | None
    address: str | None
    walking_order: int | None
    contact_name: str | None = None
    contact_telephone: str | None = None  # The customer's own, unless the booking gives one.
    remark: str | None = None
    forwarding_postal_code: str | None = None
    forwarding_address: str | None = None
    meters: tuple[MeterToRead, ...]


def booked_work(
    reader: Reader,
    day: date | None,
    company: str | None,
    supply_point: str | None,
    customer: str | None,
) -> list[BookingView]:
    key = site_key(reader.site(supply_point).point.id) if supply_point else None
    rows = bookings.matching(reader.tx, reader.visible_companies(company), day, key, customer)
    found: list[BookingView] = []
    for keys in batches(sorted({row.key for row in rows}), BATCH):
        booked = [
            (site, one)
            for site in reader.each_site(keys)
            for one in open_bookings(site)
            if day in (None, one.day) and customer in (None, one.made.customer)
        ]
        found += _views(reader, booked)
    return sorted(found, key=_in_turn)


def _in_turn(one: BookingView) -> tuple[object, ...]:
    walk = one.walking_order is None, one.walking_order or 0, one.supply_point
    return one.day, one.company, _STARTS.get(one.slot, one.slot), *walk, one.event


def _views(reader: Reader, booked: Sequence[tuple[Site, Booking]]) -> Iterator[BookingView]:
    customers = sorted({one.made.customer for _, one in booked if one.made.customer})
    people = personal.read(reader.tx, "customer", customers)
    places = personal.read(reader.tx, "supply_point", {site.point.id for site, _ in booked})
    contacts = defaultdict[str, list[personal.Version]](list)
    for version in personal.versions(reader.tx, "booking", customers):
        contacts[version.subject].append(version)
    debtors = {(one.made.customer or "", s.point.company) for s, one in booked if is_for_debt(one)}
    standings = arrangements.standings(reader.tx, reader.book, reader.today, debtors)
    for site, booking in booked:
        made, point = booking.made, site.point
        conflict = conflicts(site).get(booking.position)
        if not conflict and is_for_debt(booking):
            found = doubt(site, booking, standings[made.customer or "", point.company])
            conflict = found and Said.of(say("collection.do_not_stop", cause=found.why))
        person = people.get(made.customer or "", {})
        given = details_of(booking, contacts[made.customer or ""])
        details = {"contact_telephone": person.get("telephone")} | given
        yield BookingView(
            event=booking.position,
            company=point.company,
            supply_point=point.id,
            work=Text.of(work_named(made.kind)),
            day=booking.day,
            slot=booking.slot,
            time=Text.of(slot_named(booking.slot)),
            overdue=booking.day < reader.today,
            conflict=conflict,
            name=person.get("name"),
            address=places.get(point.id, {}).get("address"),
            walking_order=point.walking_order(),
            meters=tuple(_meters(site, booking)),
            kind=made.kind,
            reason=made.reason,
            **made.model_dump(include={"meter", "contract", "customer"}),
            **{field: text or None for field, text in details.items()},
        )


def _meters(site: Site, booking: Booking) -> Iterator[MeterToRead]:
    for meter in site.point.meters() if booking.kind != "check" else ():
        is_wanted = booking.kind != "exchange" or meter.name == booking.made.meter
        if is_wanted and meter.is_in_place(booking.day):
            last = next((mark for mark in reversed(meter.marks()) if mark.dial is not None), None)
            plate = meter.plate()
            yield MeterToRead(
                meter=meter.name,
                number=plate.meter_number,
                expires=plate.meter_expires,
                last_reading=last.dial if last else None,
                last_read_on=last.on if last else None,
            )
