"""Meters to visit: those due for exchange, and a reading round."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from ...domain.batches import batches
from ...domain.days import Month, add_months, day_in, month_of
from ...domain.refusal import Refusal, checked
from ...domain.site import Site
from ...domain.values import CompanyId, Model, Said
from ...projections import meters, supply_points
from ...words import say
from ..arguments import checking
from ..ledger import Ledger
from ..unit_of_work.reader import BATCH, Reader
from ..unit_of_work.records import personal
from ..unit_of_work.snapshots import Snapshots
from .commands import ReadingDay

NUMBERS_NAMED = 10


class _Expiry(Model):
    company: CompanyId | None
    by: Month | None


class _Round(Model):
    company: CompanyId
    month: Month
    reading_day: ReadingDay


class _Listed(Model):
    """`meter` is the name of an added one. `name` is the customer's."""

    company: str
    supply_point: str
    walking_order: int | None
    address: str | None
    customer: str | None
    name: str | None
    supply: Literal["supplied", "stopped", "vacant"]
    meter: str | None
    deduct: bool
    meter_number: str | None


class ExpiringMeter(_Listed):
    """A meter may be used through `meter_expires`. After that month it has `expired`."""

    meter_size: Decimal | None
    meter_expires: Month
    expired: bool
    in_use_expired: bool

    def place(self) -> str:
        return _place(self.meter_expires, self.supply_point, self.meter)


class MeterToRead(_Listed):
    """The last reading is a real one, and of the meter now in place."""

    month: Month
    last_read_on: date | None
    last_reading: Decimal | None


@checking
def expiring_meters(
    ledger: Ledger, company: str | None = None, *, by: Month | None = None, after: str = ""
) -> Iterator[ExpiringMeter]:
    """The earliest first. By default it looks `meter_expiry_notice_months` ahead.

    `after` is the `place()` of the last one already seen.
    """
    checked(_Expiry, {"company": company, "by": by})
    with ledger.runtime.reading() as reader:
        month, found = month_of(reader.today), dict[str, meters.Row]()
        for name in reader.visible_companies(company):
            ahead = reader.book.settings(name, reader.today).meter_expiry_notice_months
            rows = meters.expiring(reader.tx, [name], by or add_months(month, ahead))
            found |= {_place(row.expires, row.supply_point, row.meter): row for row in rows}
        for some in batches((found[place] for place in sorted(found) if place > after), BATCH):
            for row, fields in zip(some, _described(reader, some), strict=True):
                expires = row.expires or month
                yield ExpiringMeter(
                    **fields,
                    meter_size=Decimal(row.size) if row.size else None,
                    meter_expires=expires,
                    expired=expires < month,
                    in_use_expired=expires < month and fields["supply"] == "supplied",
                )


def _place(*parts: str | None) -> str:
    return " ".join(filter(None, parts))


@checking
def reading_round(
    ledger: Ledger, company: str, month: Month, reading_day: int
) -> Iterator[MeterToRead]:
    """In walking order, and then those that have none. Stopped and vacant points are read too."""
    checked(_Round, {"company": company, "month": month, "reading_day": reading_day})
    with ledger.runtime.reading() as reader:
        reader.require_company(company)
        rows = _round(reader, company, day_in(month, 1), reading_day)
        rows.sort(key=lambda r: (r.walking_order is None, r.walking_order, r.supply_point, r.meter))
        for some in batches(rows, BATCH):
            sites = _recent(reader, {row.key for row in some})
            for row, fields in zip(some, _described(reader, some), strict=True):
                on, reading = _last_reading(sites.get(row.key), row.meter)
                yield MeterToRead(**fields, month=month, last_read_on=on, last_reading=reading)


def _round(reader: Reader, company: str, first: date, day: int) -> list[meters.Row]:
    """A month keeps the reading day that it began with."""
    rows = meters.of_reading_day(reader.tx, company, day, first)
    changed = {row.key for row in rows if row.day_changed_on and row.day_changed_on > first}
    points = (site.point for site in reader.each_site(changed))
    others = {point.id for point in points if point.reading_day_on(first) != day}
    return [row for row in rows if row.supply_point not in others]


def _recent(reader: Reader, keys: set[bytes]) -> dict[bytes, Site]:
    """From a snapshot where there is one. An unreadable history is left out."""
    snapshots = Snapshots(reader.tx)
    snapshots.load_sites(keys)
    sites: dict[bytes, Site] = {k: s for k in keys if (s := snapshots.site(k, (), reader.book))}
    reader.load(rest := keys - sites.keys())
    for key in rest:
        with suppress(Refusal):
            sites |= {key: site} if (site := reader.site_at(key)) else {}
    reader.forget()
    return sites


def _last_reading(site: Site | None, name: str) -> tuple[date | None, Decimal | None]:
    marks = (site.point.added[name] if name else site.point.meter).marks() if site else []
    return next(((m.on, m.dial) for m in reversed(marks) if m.dial is not None), (None, None))


def _described(reader: Reader, rows: Sequence[meters.Row]) -> Iterator[dict[str, Any]]:
    """The fields of `_Listed`."""
    points = supply_points.by_key(reader.tx, {row.key for row in rows})
    places = personal.read(reader.tx, "supply_point", {row.supply_point for row in rows})
    people = personal.read(reader.tx, "customer", {p.customer or "" for p in points.values()})
    for row in rows:
        point = points[row.key]
        yield {
            "company": row.company,
            "supply_point": row.supply_point,
            "walking_order": row.walking_order,
            "address": places.get(row.supply_point, {}).get("address"),
            "customer": point.customer,
            "name": people.get(point.customer or "", {}).get("name"),
            "supply": "stopped" if point.stopped_on else "supplied" if point.customer else "vacant",
            "meter": row.meter or None,
            "deduct": row.deduct,
            "meter_number": row.number,
        }


def shared_numbers(ledger: Ledger) -> list[Said]:
    """A warning for each of the first numbers that a company has on two meters."""
    with ledger.runtime.reading() as reader:
        rows = meters.sharing_a_number(reader.tx, reader.visible_companies())
    found: defaultdict[tuple[str, str | None], list[str]] = defaultdict(list)
    for row in rows:
        found[row.company, row.number].append(row.supply_point)
    shared = [(number, sorted(at)) for (_, number), at in sorted(found.items()) if len(at) > 1]
    said = [
        say(
            "meter.number_shared", meter=number, count=len(at), points=", ".join(at[:NUMBERS_NAMED])
        )
        for number, at in shared[:NUMBERS_NAMED]
    ]
    if more := len(shared[NUMBERS_NAMED:]):
        said.append(say("meter.more_shared", more=more))
    return list(map(Said.of, said))
