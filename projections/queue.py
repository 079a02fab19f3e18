"""Which supply points a run must look at, and how closely."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import func, select, update

from ..domain.contract.events import RenewalVoided, Renewed
from ..domain.days import LAST_DAY, add_months, month_bounds
from ..domain.events import Event
from ..domain.tariff import events as ev
from . import documents, supply_points
from .billing.checkpoint import ROUTINE, Checkpoint
from .table import Database, View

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


class Addition(NamedTuple):
    """What was just recorded at a site. `position` is that of the last of its `events`."""

    company: str
    position: int
    events: int
    is_due: bool
    keeps_checkpoint: bool

    @staticmethod
    def of(company: str, position: int, events: Sequence[Event]) -> "Addition":
        kinds = {type(event) for event in events}
        keeps = kinds.issubset(_KEEP_CHECKPOINT)
        return Addition(
            company, position, len(events), not keeps or not kinds.isdisjoint(ROUTINE), keeps
        )


VIEW = View("billing_queue", Row)
c = VIEW.c
_DUE = c.due.is_not(False)


def enqueue(db: Database, additions: Mapping[bytes, Addition], offset: int = 0) -> None:
    """`offset` is added to each position."""
    held, rows = {row.key: row for row in VIEW.of(db, additions)}, list[Row]()
    for key, added in additions.items():
        was = held.get(key) or Row(key, added.company, 0)
        mark = (was.meter_version, was.checkpoint) if added.keeps_checkpoint else (None, None)
        due, events = was.due or added.is_due, was.events + added.events
        rows.append(Row(key, was.company, added.position + offset, due, *mark, events))
    db.upsert(VIEW.table, rows)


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


def long_due(db: Database, company: str, day: date) -> list[tuple[supply_points.Row, bytes | None]]:
    """Due sites where either of the last two periods ended before that day, with checkpoints."""
    points = supply_points.VIEW
    query = (
        select(points.table, c.checkpoint)
        .join(VIEW.table, points.c.key == c.key)
        .where(c.company == company, _DUE)
        .where(func.coalesce(points.c.read_before, points.c.read_on) < day)
    )
    return [(supply_points.Row(*row), mark) for *row, mark in db.connection.execute(query).all()]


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
