"""Which supply points a run must look at, and how closely."""

from collections.abc import Iterable, Sequence
from datetime import date

from sqlalchemy import Connection

from ..domain.contract.events import RenewalVoided, Renewed
from ..domain.days import LAST_DAY, add_months, month_bounds
from ..domain.events import Event
from ..domain.site import Site
from ..domain.tariff import events as ev
from . import sql
from .billing.checkpoint import ROUTINE

# Takes a key, a company, the last position, and the number of events added.
ADD = (
    "insert into billing_queue values (?, ?, ?, 1, null, null, ?) on conflict (key) do update "
    "set changed = excluded.changed, due = 1, events = billing_queue.events + excluded.events"
)
_BILLED = "from documents where period_end between ? and ? and company = coalesce(?, company)"
_KEEP_CHECKPOINT = (*ROUTINE, Renewed, RenewalVoided)


def enqueue(connection: Connection, changes: Iterable[tuple[bytes, Site, Sequence[Event]]]) -> None:
    """Takes each site with the events just recorded there."""
    plain: list[sql.Values] = []
    other: list[sql.Values] = []
    for key, site, events in changes:
        if all(type(event) in _KEEP_CHECKPOINT for event in events):
            due = any(type(event) in ROUTINE for event in events)
            plain.append((site.position, len(events), int(due), key))
        else:
            other.append((key, site.point.company, site.position, len(events)))
    sql.execute(
        connection,
        "update billing_queue set changed = ?, events = events + ?, due = due | ? where key = ?",
        plain,
    )
    sql.execute(connection, f"{ADD}, meter_version = null, checkpoint = null", other)


def enqueue_affected(connection: Connection, event: Event) -> None:
    """A change to the rulebook reopens the sites already billed for the days it touches."""
    for company, first, last in _reach(event):
        sql.execute(
            connection,
            "update billing_queue set due = 1, meter_version = null, checkpoint = null "
            f"where key in (select key {_BILLED})",
            [(first.isoformat(), last.isoformat(), company)],
        )


def invoices_affected(connection: Connection, event: Event) -> int:
    query = f"select count(*) {_BILLED} and kind = 'invoice'"
    return sum(
        sql.fetch(connection, query, first.isoformat(), last.isoformat(), company)[0][0]
        for company, first, last in _reach(event)
    )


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
