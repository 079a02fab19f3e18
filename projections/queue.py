"""Which supply points a run must look at, and how closely."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import Text, cast, func, select, update

from ..domain.contract.events import RenewalVoided, Renewed
from ..domain.days import LAST_DAY, add_months, month_bounds
from ..domain.events import Event, Logged
from ..domain.tariff import events as ev
from . import documents, supply_points
from .billing.checkpoint import ROUTINE, Checkpoint
from .table import Condition, Database, View

_KEEP_CHECKPOINT = (*ROUTINE, Renewed, RenewalVoided)


class Row(NamedTuple):
    """The defaults make a run read the whole history."""

    key: bytes
    company: str
    changed: int  # The site's last position, for compare-and-set.
    due: bool = True
    meter_version: int | None = None  # The last meter event that the checkpoint covers.
    checkpoint: bytes | None = None
    events: int = 0  # Shows when a stream has lost its last event.

    def after_run(self, still_due: bool, mark: Checkpoint | None) -> "Row":
        version, stored = (mark.meter_version, mark.to_json()) if mark else (None, None)
        return Row(self.key, self.company, self.changed, still_due, version, stored, self.events)


VIEW = View("billing_queue", Row)
c = VIEW.c
_DUE = c.due.is_not(False)


def after_events(db: Database, recorded: Mapping[bytes, tuple[str, Sequence[Logged]]]) -> list[Row]:
    """Takes each site's company, and the events just recorded there."""
    held, rows = {row.key: row for row in VIEW.of(db, recorded)}, list[Row]()
    for key, (company, entries) in recorded.items():
        was, kinds = held.get(key) or Row(key, company, 0), {type(one.event) for one in entries}
        changed, events = entries[-1].position, was.events + len(entries)
        if kinds.issubset(_KEEP_CHECKPOINT):
            due = was.due or not kinds.isdisjoint(ROUTINE)
            rows.append(Row(key, company, changed, due, was.meter_version, was.checkpoint, events))
        else:
            rows.append(Row(key, company, changed, events=events))
    return rows


def write(db: Database, rows: Sequence[Row], shift: int = 0) -> None:
    db.upsert(VIEW.table, [r._replace(changed=r.changed + shift) for r in rows] if shift else rows)


def enqueue_affected(db: Database, event: Event) -> None:
    """A change to the rulebook reopens the sites already billed for the days it touches."""
    for days in _reach(event):
        billed = select(documents.c.key).where(documents.ending(*days))
        reopen = update(VIEW.table).values(due=True, meter_version=None, checkpoint=None)
        db.connection.execute(reopen.where(c.key.in_(billed)))


def invoices_affected(db: Database, event: Event) -> int:
    invoices = documents.c.is_invoice.is_not(False)
    return sum(
        documents.VIEW.count(db, documents.ending(*days), invoices) for days in _reach(event)
    )


def due_among(db: Database, keys: Iterable[bytes]) -> list[Row]:
    return sorted(VIEW.among(db, c.key, keys, _DUE))


def count_due(db: Database, companies: Sequence[str]) -> int:
    return VIEW.count(db, _DUE, c.company.in_(companies))


def next_due(db: Database, companies: Sequence[str], after: bytes, limit: int) -> list[bytes]:
    query = select(c.key).where(_DUE, c.company.in_(companies), c.key > after)
    return list(db.connection.scalars(query.order_by(c.key).limit(limit)))


def between(db: Database, first: bytes, last: bytes) -> dict[bytes, Row]:
    return {row.key: row for row in VIEW.where(db, c.key.between(first, last))}


def one_period_behind(
    db: Database, company: str, day: date, limit: int
) -> tuple[list[supply_points.Row], int]:
    """The oldest due sites whose one unbilled period ended before that day, and how many more."""
    at = supply_points.VIEW.c
    order = [at.read_on, at.customer, at.supply_point]
    found = at.company == company, at.read_on < day, _is_due(_stands_before_the_last(db))
    return supply_points.VIEW.first(db, limit, order, *found)


def long_due(db: Database, company: str, day: date) -> list[bytes]:
    """The other due sites where either of the last two periods ended before that day."""
    at = supply_points.VIEW.c
    old = at.company == company, func.coalesce(at.read_before, at.read_on) < day
    unclear = _is_due(_stands_before_the_last(db).is_not(True))
    return list(db.connection.scalars(select(at.key).where(*old, unclear)))


def _is_due(also: Condition) -> Condition:
    return select(c.key).where(c.key == supply_points.VIEW.c.key, _DUE, also).exists()


def _stands_before_the_last(db: Database) -> Condition:
    """The checkpoint's day, which its month follows, ends the last period but one. No estimates."""
    is_sqlite = db.connection.dialect.name == "sqlite"
    text = cast(c.checkpoint, Text) if is_sqlite else func.encode(c.checkpoint, "escape")
    day = cast(supply_points.VIEW.c.read_before, Text)
    return text.like('%"' + day + '","____-__",%,[],%')


def _reach(event: Event) -> list[tuple[str | None, date, date]]:
    match event:
        case ev.FuelPricesPosted():
            return [(None, *month_bounds(add_months(event.window_end, 3)))]
        case ev.FuelImportsPosted():
            return [(None, *month_bounds(add_months(event.month, n))) for n in (3, 4, 5)]
        case ev.SubsidiesPosted():
            return [(None, *month_bounds(month)) for month in event.amounts]
        case ev.TaxRatePosted():
            return [(None, event.on, LAST_DAY)]
        case ev.TariffAdded():
            return [(event.version.company, event.version.effective, LAST_DAY)]
        case ev.SettingsChanged():
            return [(event.company, event.on, LAST_DAY)]
        case ev.ReadingDayMoved():
            return [(event.company, min(event.on, month_bounds(event.month)[0]), LAST_DAY)]
        case _:
            return []
