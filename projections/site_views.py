"""The rows of each view that describes a site. Commands and `rebuild` both write these."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise, takewhile

from sqlalchemy import Table

from ..domain.billing.events import Hold
from ..domain.contract import events as contract_events
from ..domain.contract.contract import Contract
from ..domain.contract.timeline import Timeline
from ..domain.days import add_months, month_of
from ..domain.metering.periods import advance
from ..domain.metering.supply_point import SupplyPoint
from ..domain.refusal import Refusal
from ..domain.rounding import ZERO
from ..domain.site import Site
from . import tables
from .sql import Values

BARRED = "barred"  # In `contracts.review`: a bar kept the plan from starting.


def site_rows(sites: Mapping[bytes, Site]) -> dict[Table, list[Values]]:
    rows = {
        table: [(key, *row) for key, site in sites.items() for row in rows_of(site)]
        for table, rows_of in (
            (tables.supply_points, _supply_point_rows),
            (tables.occupants, _occupant_rows),
            (tables.contracts, _contract_rows),
        )
    }
    rows[tables.holds] = [
        row
        for key, site in sites.items()
        for row in hold_rows(key, site.point.id, site.point.company, site.billing.holds)
    ]
    return rows


def iso(day: date | None) -> str | None:
    return day.isoformat() if day and day != date.max else None


def _supply_point_rows(site: Site) -> Iterator[Values]:
    point, supplies = site.point, site.point.supplies()
    customer = next_month = None
    estimates = 0
    if supplies and (supply := supplies[-1]).last_day is None:
        customer = supply.customers[-1][1]
        regular = [mark for mark in supply.marks if mark.month]
        month = (regular[-1].month if regular else None) or month_of(supply.first_day)
        passed = month in point.regular or site.schedule.usual(month) <= supply.first_day
        next_month = add_months(month, 1) if passed else month
        estimates = len(list(takewhile(lambda mark: mark.reading is None, reversed(regular))))
    ends = [None, None, *period_ends(point)]
    vacant, vacant_read_on = _vacancy(point)
    yield (
        point.id,
        point.company,
        point.reading_day_on(date.max),
        customer,
        next_month,
        f"{vacant}" if vacant else None,
        iso(vacant_read_on),
        iso(ends[-1]),
        iso(ends[-2]),
        estimates,
    )


def period_ends(point: SupplyPoint) -> list[date]:
    marks = (mark for supply in point.supplies() for mark in supply.marks)
    return sorted({mark.on for mark in marks if mark.kind in ("regular", "estimate", "end")})


def _vacancy(point: SupplyPoint) -> tuple[Decimal, date | None]:
    """The gas used since the last move-out, and the last vacant reading that nobody has seen to.

    Whoever enters the next move-in sees to those recorded by then.
    """
    supplies, used, read_on = point.supplies(), ZERO, None
    if sum(len(supply.marks) for supply in supplies) == len(point.regular) + len(point.irregular):
        return used, read_on
    dial = supplies[-1].marks[-1].reading if supplies else None
    for mark in point.vacant_marks():
        move_in = next((s.marks[0] for s in supplies if s.marks[0].on >= mark.on), None)
        if mark.kind == "regular" and (move_in is None or move_in.sources[0] < mark.sources[0]):
            read_on = mark.on
        if move_in is None and mark.reading is not None:
            used += ZERO if dial is None else advance(dial, mark.reading)
            dial = mark.dial
    return used, read_on


def customers_of(site: Site) -> set[str]:
    """Reversed events count too: a customer put here by mistake may have been billed."""
    named = (vars(entry.event).get("customer") for entry in site.history)
    return {customer for customer in named if customer}


def _occupant_rows(site: Site) -> Iterator[Values]:
    for customer in sorted(customers_of(site)):
        yield customer, site.point.company


def _contract_rows(site: Site) -> Iterator[Values]:
    held_back = site.held_back()
    for contract in site.contracts.values():
        applied = contract.application
        plan, starts_on, term_month, last_day = applied.plan, None, None, None
        if contract.approval:
            renewed = site.schedule.usual(max(contract.renewals)) if contract.renewals else None
            line = site.timeline(contract, renewed.replace(day=1) if renewed else date.min)
            last_day = line.last_day
            if line.stages:
                plan, starts_on = line.stages[-1].plan, line.stages[-1].start
                term_month = _unrenewed(contract, line)
            elif line.barred:
                starts_on = line.barred.start
        decision = contract.approval or contract.closure or applied
        yield (
            contract.id,
            site.point.id,
            site.point.company,
            contract.customer_on(date.max),
            plan,
            decision.topic.partition(".")[2],
            iso(applied.on),
            iso(starts_on),
            term_month,
            iso(last_day),
            BARRED if contract.id in held_back else _review(contract, last_day),
        )


def _unrenewed(contract: Contract, line: Timeline) -> str | None:
    """The end of the first term whose renewal is not recorded."""
    for term, following in pairwise(line.terms):
        if following.is_renewal and following.month not in contract.renewals:
            return term.month
    last = line.terms[-1]
    return None if last.is_minimum or line.exit else last.month


def _review(contract: Contract, last_day: date | None) -> str | None:
    waiting = contract.awaiting_review()
    if contract.closure or iso(last_day):
        # Once it has an end, only a doubtful reason for leaving is still worth a look.
        waiting = [event for event in waiting if isinstance(event, contract_events.Cancelled)]
    if not waiting:
        return None
    last = waiting[-1]
    if isinstance(last, contract_events.Inspected):
        return last.result
    return last.topic.partition(".")[2]


def hold_rows(key: bytes, supply_point: str, company: str, holds: Sequence[Hold]) -> list[Values]:
    return [
        (
            key,
            iso(hold.period_end),
            iso(hold.period_start),
            supply_point,
            company,
            str(hold.usage),
            hold.code,
            hold.message,
            hold.message_ja,
            hold.clause,
        )
        for hold in holds
    ]


def unreadable_row(key: bytes, supply_point: str, company: str, fault: Refusal) -> Values:
    return (
        key,
        "",
        "",
        supply_point,
        company,
        "0",
        fault.code,
        fault.message,
        fault.message_ja,
        None,
    )


def document_rows(key: bytes, site: Site) -> Iterator[Values]:
    point = site.point
    for one in site.billing.issued.values():
        bill = one.invoice.bill
        issued = [(one.position, one.invoice.number, "invoice", bill.period_end)]
        issued += [(at, c.number, "correction", c.period_end) for at, c in one.corrections]
        for position, number, kind, end in issued:
            serial = int(number.rpartition("-")[2])
            yield position, point.company, serial, key, point.id, bill.customer, kind, iso(end)
