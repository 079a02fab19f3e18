"""A reading round entered by hand (検針入力), a sheet at a time and in walking order."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ...domain.billing.events import Hold
from ...domain.billing.plausibility import IMPLAUSIBLE, NEGATIVE
from ...domain.days import Month
from ...domain.metering.marks import Mark
from ...domain.refusal import Finding, Refusal
from ...domain.site import Site
from ...domain.values import Said
from ...projections import meters, tallies
from ...projections.billing.assessment import assess
from ..commands import EstimateReading, RecordReading
from ..ledger import Ledger
from ..supply.meter_lists import MeterToRead, described, recent_sites, round_in_order
from ..unit_of_work import execution
from ..unit_of_work.keys import site_key
from ..unit_of_work.work import Work
from .checklist import planned_day

SHEET = 50
Entry = RecordReading | EstimateReading


class Line(NamedTuple):
    """`read` is the month's own reading or estimate. The meter's last reading comes before it."""

    meter: MeterToRead
    read: Mark | None


@dataclass(frozen=True)
class Sheet:
    """`start` counts the meters of the round that come before it."""

    planned: date
    lines: Sequence[Line]
    start: int
    meters: int
    unread_points: int

    @property
    def earlier(self) -> int | None:
        return max(self.start - SHEET, 0) if self.start else None

    @property
    def later(self) -> int | None:
        return self.start + SHEET if self.start + SHEET < self.meters else None


class Verdict(NamedTuple):
    """With `findings`, it is refused. `usage` is the whole supply point's, once all are read."""

    findings: Sequence[Finding] = ()
    warnings: Sequence[Said] = ()
    usage: Decimal | None = None
    usage_before: Decimal | None = None
    hold: Hold | None = None


def round_sheet(
    ledger: Ledger,
    company: str,
    month: Month,
    reading_day: int,
    start: int | None = None,
    including: Collection[str] = (),
) -> Sheet:
    """By default, the first sheet with an unread point.

    The supply points in `including` stay on it, though the walking order has changed meanwhile.
    """
    with ledger.runtime.reading() as reader:
        reader.require_company(company)
        places = round_in_order(reader, company, month, reading_day)
        unread = tallies.unread_keys(reader.tx, company, month, reading_day)
        if start is None or start >= len(places):
            first = next((n for n, place in enumerate(places) if place.key in unread), 0)
            start = first - first % SHEET
        shown = [
            place
            for n, place in enumerate(places)
            if start <= n < start + SHEET or place.supply_point in including
        ]
        rows, lines = meters.at(reader.tx, shown), list[Line]()
        sites = recent_sites(reader, {row.key for row in rows}, month)
        for row, fields in zip(rows, described(reader, rows), strict=True):
            read, last = _marks(sites.get(row.key), row.meter, month)
            before = {"last_read_on": last and last.on, "last_reading": last and last.dial}
            lines.append(Line(MeterToRead.model_validate(fields | before | {"month": month}), read))
        planned = planned_day(reader, company, month, reading_day)
        return Sheet(planned, lines, start, len(places), len(unread))


def _marks(site: Site | None, name: str, month: Month) -> tuple[Mark | None, Mark | None]:
    if site is None:
        return None, None
    meter = site.point.added[name] if name else site.point.meter
    read = meter.regular.get(month)
    marks = (m for m in reversed(meter.marks()) if not read or m.on < read.on)
    return read, next((mark for mark in marks if mark.dial is not None), None)


def enter_round(ledger: Ledger, entries: Sequence[Entry], *, record: bool) -> list[Verdict]:
    """A verdict for each. With `record`, those that are not refused are stored together."""
    runtime = ledger.runtime
    runtime.require(RecordReading.role)
    with runtime.working(keep=record) as work:
        work.load(site_key(entry.supply_point) for entry in entries)
        verdicts = [_perform(work, entry, runtime.actor) for entry in entries]
        return [
            verdict if verdict.findings else _with_usage(work, entry, verdict)
            for entry, verdict in zip(entries, verdicts, strict=True)
        ]


def _perform(work: Work, entry: Entry, actor: str) -> Verdict:
    try:
        return Verdict(warnings=execution.perform(work, entry, actor).warnings)
    except Refusal as fault:
        return Verdict(fault.findings)


def _with_usage(work: Work, entry: Entry, verdict: Verdict) -> Verdict:
    """As the run will see it, so that a slip is caught while the reader is still at the meter."""
    for one in assess(work.site(entry.supply_point)):
        if (period := one.period).end == entry.on and not period.unread:
            hold = one.hold if one.hold and one.hold.code in (IMPLAUSIBLE, NEGATIVE) else None
            # A later line of the sheet has read the meter that this one was waiting for.
            warnings = [w for w in verdict.warnings if w.sentence != "meter.others_unread"]
            before = period.earlier[-1] if period.earlier else None
            return Verdict((), warnings, period.usage, before, hold)
    return verdict
