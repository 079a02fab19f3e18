"""The price of one period. Bills, corrections, quotes, replay and what-if all come from here."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..days import days_from, month_of
from ..metering.periods import Period
from ..refusal import invalid_input, refusal
from ..rounding import SEN, cut, floor_yen
from ..tariff.company import Settings
from ..tariff.plan import PlanVersion, Table, company_of
from ..tariff.rulebook import Posted, Rulebook
from .bill import Bill, Interest, Part
from .parts import Piece, Span, pieces, share_usage
from .unit_price import unit_price
from .working import Working


@dataclass(frozen=True, slots=True)
class _Basis:
    """What all the parts of a period share."""

    book: Rulebook
    settings: Settings
    period: Period
    days: int
    prorated: bool
    tax_rate: Decimal
    subsidised: bool


def price(
    book: Rulebook,
    period: Period,
    spans: Sequence[Span],
    *,
    subsidy_exempt: bool = False,
    working: Working | None = None,
) -> Bill:
    """Raises a Refusal, which a run reports as a hold, where something needed is missing."""
    company = company_of(spans[0].plan)
    settings = book.settings(company, period.end)
    found = pieces(book, spans, period)
    version = found[0].version.value
    tax_rate = _tax_rate(book, found)
    days = days_from(period.start, period.end)
    basis = _Basis(
        book,
        settings,
        period,
        days,
        _is_prorated(period, days, settings),
        tax_rate.value,
        settings.subsidised and not subsidy_exempt,
    )
    if working:
        _note_period(working, basis, company)

    usages = share_usage(period, found, settings.resolution, working)
    parts = tuple([_part(basis, p, u, working) for p, u in zip(found, usages, strict=True)])
    charge = sum([part.charge for part in parts])
    if working and len(parts) > 1:
        working.note("sum", " + ".join(str(part.charge) for part in parts), charge)
    total, tax = _with_tax(charge, version, tax_rate, working, "tax", "total")

    settlement = next((p.span.settlement_clause for p in found if p.span.settlement_clause), None)
    late_total = late_tax = early_until = interest = None
    if settings.late_charge == "late_price" and not settlement:
        late = _late_price(
            charge, settings, working, "late_charge", version.payment_clause, version
        )
        late_total, late_tax = _with_tax(late, version, tax_rate, working, "late_tax", "late_total")
        early_until = book.deadline(company, period.end, settings.early_days)
    elif settings.late_charge == "interest":
        interest = Interest(settings.interest_daily_rate, settings.interest_grace_days)
    due_on = book.deadline(company, period.end, settings.due_days)
    if working:
        if early_until:
            shown, clause = f"{period.end} + {settings.early_days}", version.payment_clause
            working.note("early_until", shown, early_until, clause=clause, version=version)
        clause = None if early_until else version.payment_clause
        shown = f"{period.end} + {settings.due_days}"
        working.note("due_on", shown, due_on, clause=clause, version=version)

    return Bill(
        period.customer,
        period.start,
        period.end,
        period.usage,
        period.opening.reading,
        period.closing.reading,
        parts,
        tax_rate.value,
        total,
        tax,
        due_on,
        late_total,
        late_tax,
        early_until,
        interest,
        version.tax.basis == "added",
        basis.prorated,
        any(p.version.value.sample or (p.span.sample and not p.lender) for p in found),
        settlement,
    )


def _is_prorated(period: Period, days: int, settings: Settings) -> bool:
    short = settings.edge_short_days if period.is_edge else settings.regular_short_days
    return days <= short or (days >= settings.long_days and not period.company_delay)


def _tax_rate(book: Rulebook, found: Sequence[Piece]) -> Posted[Decimal]:
    """Tax is worked once, on the sum, so the parts must agree on it."""
    day = min(piece.tax_day for piece in found)
    rates: dict[tuple[Decimal, str], Posted[Decimal]] = {}
    for piece in found:
        tax = piece.version.value.tax
        rate = book.tax_rate(day) if tax.rate is None else Posted(tax.rate, piece.version.sources)
        rates[rate.value, tax.basis] = rate
    if len(rates) > 1:
        plans = " and ".join(piece.version.value.plan for piece in found)
        raise refusal(
            "tariff_missing",
            f"{plans} share a period but differ in tax rate or basis; add versions that agree",
            "同じ期間に適用する約款の税率または税込・税抜の別が一致しません",
        )
    return rates.popitem()[1]


def _part(basis: _Basis, piece: Piece, usage: Decimal, working: Working | None) -> Part:
    version, span = piece.version.value, piece.span
    if working:
        _note_plan(working, piece)
    table = _table(basis, piece, working)
    month = month_of(basis.period.end)
    unit = unit_price(basis.book, version, table, month, basis.tax_rate, basis.subsidised, working)
    basic = _basic(basis, piece, table, working)
    charge = floor_yen(basic + unit.billed * usage)
    if working:
        shown, clause = f"{basic} + {unit.billed} × {usage}", version.charge_clause
        working.note("charge", shown, charge, rounding="floor_yen", clause=clause, version=version)
    if span.settlement_clause:
        charge = _late_price(charge, basis.settings, working, "settlement", span.settlement_clause)
    return Part(
        span.plan,
        version.plan,
        version.effective,
        piece.start,
        piece.end,
        usage,
        table.name,
        basic,
        unit.billed,
        unit.adjustment,
        unit.subsidy,
        unit.subsidy_granted,
        charge,
    )


def _table(basis: _Basis, piece: Piece, working: Working | None) -> Table:
    """One table prices the whole usage. Multiplying both sides leaves nothing to round."""
    usage = basis.period.usage
    month_days, days = (basis.settings.month_days, basis.days) if basis.prorated else (1, 1)
    tables = piece.season.tables
    table = next(t for t in tables if t.up_to is None or usage * month_days <= t.up_to * days)
    if working:
        shown = f"{usage} × {month_days} ÷ {days}" if basis.prorated else f"{usage}"
        if table.up_to is not None:
            shown += f" ≤ {table.up_to}"
        elif len(tables) > 1:
            shown += f" > {tables[-2].up_to}"
        version = piece.version.value
        working.note("table", shown, table.name, clause=piece.season.clause, version=version)
    return table


def _basic(basis: _Basis, piece: Piece, table: Table, working: Working | None) -> Decimal:
    monthly, capacity = table.basic, piece.span.capacity
    if table.per_capacity is not None:
        if capacity is None:
            raise invalid_input(
                "capacity", f"{piece.span.plan} needs a capacity", "契約使用可能量が必要です"
            )
        monthly += table.per_capacity * capacity
    if working:
        extra = "" if table.per_capacity is None else f" + {table.per_capacity} × {capacity}"
        version = piece.version.value
        working.note(
            "basic", f"{table.basic}{extra}", monthly, clause=table.clause, version=version
        )
    days = days_from(piece.start, piece.end)
    if days == basis.days and not basis.prorated:
        return monthly
    over = basis.settings.month_days if basis.prorated else basis.days
    basic = cut(monthly * days, SEN, over=over)
    if working:
        working.note("basic_share", f"{monthly} × {days} ÷ {over}", basic, rounding="cut_sen")
    return basic


def _late_price(
    charge: int,
    settings: Settings,
    working: Working | None,
    step: str,
    clause: str | None,
    version: PlanVersion | None = None,
) -> int:
    late = floor_yen(charge * (1 + settings.late_rate))
    if working:
        shown = f"{charge} × {1 + settings.late_rate}"
        working.note(step, shown, late, rounding="floor_yen", clause=clause, version=version)
    return late


def _with_tax(
    charge: int,
    version: PlanVersion,
    posted: Posted[Decimal],
    working: Working | None,
    tax_step: str,
    total_step: str,
) -> tuple[int, int]:
    rate, added = posted.value, version.tax.basis == "added"
    tax = floor_yen(charge * rate, over=1 if added else 1 + rate)
    total = charge + tax if added else charge
    if working:
        working.note(
            tax_step,
            f"{charge} × {rate}" + ("" if added else f" ÷ {1 + rate}"),
            tax,
            rounding="floor_yen",
            clause=version.tax.clause,
            version=version,
            events=posted.sources,
        )
        working.note(total_step, f"{charge} + {tax}" if added else f"{charge}", total)
    return total, tax


def _note_period(working: Working, basis: _Basis, company: str) -> None:
    period, book = basis.period, basis.book
    opening, closing = period.opening, period.closing
    readings = [opening.reading, closing.reading]
    for mark, used in period.between:
        if mark.kind == "exchange":
            shown = f"{mark.on}: {mark.reading} → {mark.new_reading}"
            working.note("exchange", shown, used, events=mark.sources)
    estimated = None in readings
    working.note(
        "estimate" if closing.kind == "estimate" else "usage",
        " → ".join("?" if reading is None else str(reading) for reading in readings),
        period.usage,
        rounding=None if estimated else "cut_meter",
        events=opening.sources + closing.sources,
    )
    changes = book.setting_changes(company, period.end)
    working.note(
        "prorated" if basis.prorated else "days",
        f"{period.start}…{period.end}",
        basis.days,
        events=(book.company(company).position, *(position for position, _ in changes)),
    )


def _note_plan(working: Working, piece: Piece) -> None:
    version = piece.version.value
    working.note(
        "plan",
        f"{piece.start}…{piece.end}",
        piece.span.plan,
        version=version,
        events=piece.span.sources + piece.version.sources,
    )
    if (later := piece.transition) and later.transition:
        shown, clause = f"{later.effective}", later.transition.clause
        working.note("transition", shown, version.effective, clause=clause, version=later)
    if lender := piece.lender:
        clause = lender.season(piece.tax_day.month).clause
        working.note("season", month_of(piece.tax_day), version.plan, clause=clause, version=lender)
