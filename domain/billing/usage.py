"""The steps that show how a period came by its customer, its days and its usage."""

from collections.abc import Sequence

from ..metering.marks import Mark
from ..metering.periods import Period
from ..metering.volumes import Misread
from .working import Working


def note_usage(working: Working, period: Period) -> None:
    opening, closing = period.opening, period.closing
    if period.transfer:
        position, day = period.transfer
        working.note("transfer", f"{day}", period.customer, events=(position,))
    if opening.kind == "resume":
        working.note("resume", f"{opening.on}", period.start, events=opening.sources)
    if closing.kind == "stop":
        working.note("stop", f"{closing.on}", period.end, events=closing.sources)
    for mark, used in period.between:
        if mark.kind == "exchange":
            working.note("exchange", _exchange(mark), used, events=mark.sources)
    _note_errors(working, period.misread)
    first = period.usage - sum(share.usage for share in period.shares)
    working.note(
        "estimate" if closing.kind == "estimate" else "usage",
        _readings(opening, closing),
        first,
        rounding=None if None in (opening.reading, closing.reading) else "cut_meter",
        events=opening.sources + closing.sources,
    )
    for share in period.shares:
        _note_errors(working, share.misread)
        marks = share.opening, *share.between, share.closing
        exchanges = "".join(f" ({_exchange(mark)})" for mark in share.between)
        working.note(
            "added_meter",
            f"{share.meter}: {_readings(share.opening, share.closing)}{exchanges}",
            share.usage,
            events=tuple(position for mark in marks for position in mark.sources),
        )
    if period.shares:
        terms = (f" {'−' if one.usage < 0 else '+'} {abs(one.usage)}" for one in period.shares)
        working.note("all_meters", f"{first}{''.join(terms)}", period.usage)


def _readings(*marks: Mark) -> str:
    return " → ".join("?" if mark.reading is None else str(mark.reading) for mark in marks)


def _exchange(mark: Mark) -> str:
    return f"{mark.on}: {mark.reading} → {mark.new_reading}"


def _note_errors(working: Working, misread: Sequence[Misread]) -> None:
    for (position, found), shown, days, all_days, usage in misread:
        share = f" × {days} ÷ {all_days}" if days < all_days else ""
        factor = f"100 {'−' if found.runs == 'fast' else '+'} {found.percent}{share}"
        calculation = f"{shown} × ({factor}) ÷ 100"
        working.note("meter_error", calculation, usage, rounding="cut_meter", events=(position,))
