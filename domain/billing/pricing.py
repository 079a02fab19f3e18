"""The price of one period. Bills, corrections, quotes, replay and what-if all come from here."""

from collections.abc import Sequence
from decimal import Decimal

from ...words import say
from ..days import days_from, month_of
from ..metering.periods import Period
from ..refusal import invalid_input
from ..rounding import SEN, cut, floor_yen
from ..tariff.plan import Table
from ..tariff.rulebook import Rulebook
from .basis import Basis, basis_of, shared_basis
from .bill import Bill, Part
from .parts import Piece, Span, season_month, season_of, share_usage
from .unit_price import unit_price
from .usage import note_usage
from .working import StepName, Working


def price(
    book: Rulebook,
    period: Period,
    spans: Sequence[Span],
    *,
    subsidy_exempt: bool = False,
    working: Working | None = None,
) -> Bill:
    """Raises a Refusal, which a run reports as a hold, where something needed is missing."""
    basis = (basis_of if working else shared_basis)(book, period, spans, subsidy_exempt)
    if working:
        _note_period(working, basis, period)

    if len(basis.pieces) == 1:
        parts = (_part(basis, basis.pieces[0], period.usage, period.usage, working),)
        charge = parts[0].charge
    else:
        usages = share_usage(period, basis.pieces, basis.settings.resolution, working)
        shares = zip(basis.pieces, usages, strict=True)
        parts = tuple(_part(basis, piece, usage, period.usage, working) for piece, usage in shares)
        charge = sum(part.charge for part in parts)
        if working:
            working.note("sum", " + ".join(str(part.charge) for part in parts), charge)
    total, tax = _with_tax(basis, charge, working, "tax", "total")

    late_total = late_tax = None
    if basis.early_until:
        late = _late_price(basis, charge, working, None)
        late_total, late_tax = _with_tax(basis, late, working, "late_tax", "late_total")

    return Bill(
        period.customer,
        period.start,
        period.end,
        period.usage,
        period.opening.reading,
        period.closing.reading,
        parts,
        basis.tax_rate.value,
        total,
        tax,
        basis.due_on,
        late_total,
        late_tax,
        basis.early_until,
        basis.interest,
        basis.tax_added,
        basis.prorated,
        basis.sample,
        basis.settlement_clause,
    )


def _part(
    basis: Basis, piece: Piece, usage: Decimal, whole_usage: Decimal, working: Working | None
) -> Part:
    version, span = piece.version.value, piece.span
    if working:
        _note_plan(working, basis, piece)
    place, table = _table(basis, piece, whole_usage, working)
    rates = basis.rates.get((piece.start, place))
    if rates is None:
        month, tax_rate = month_of(basis.end), basis.tax_rate.value
        unit = unit_price(basis.book, version, table, month, tax_rate, basis.subsidised, working)
        rates = basis.rates[piece.start, place] = _basic(basis, piece, table, working), unit
    basic, unit = rates
    charge = floor_yen(basic + unit.billed * usage)
    if working:
        shown, clause = f"{basic} + {unit.billed} × {usage}", version.charge_clause
        working.note("charge", shown, charge, rounding="floor_yen", clause=clause, version=version)
    if span.settlement_clause:
        charge = _late_price(basis, charge, working, span.settlement_clause)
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


def _table(
    basis: Basis, piece: Piece, usage: Decimal, working: Working | None
) -> tuple[int, Table]:
    """One table prices the whole usage. Multiplying both sides leaves nothing to round."""
    month_days, days = (basis.settings.month_days, basis.days) if basis.prorated else (1, 1)
    tables, place, scaled = piece.season.tables, 0, usage * month_days
    while (bound := tables[place].up_to) is not None and scaled > bound * days:
        place += 1
    if working:
        shown = f"{usage} × {month_days} ÷ {days}" if basis.prorated else f"{usage}"
        if bound is not None:
            shown += f" ≤ {bound}"
        elif place:
            shown += f" > {tables[place - 1].up_to}"
        name, version = tables[place].name, piece.version.value
        working.note("table", shown, name, clause=piece.season.clause, version=version)
    return place, tables[place]


def _basic(basis: Basis, piece: Piece, table: Table, working: Working | None) -> Decimal:
    monthly, capacity = table.basic, piece.span.capacity
    if table.per_capacity is not None:
        if capacity is None:
            raise invalid_input("capacity", say("tariff.needs_capacity", plan=piece.span.plan))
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


def _late_price(basis: Basis, charge: int, working: Working | None, settlement: str | None) -> int:
    factor = 1 + basis.settings.late_rate
    late = floor_yen(charge * factor)
    if working:
        working.note(
            "settlement" if settlement else "late_charge",
            f"{charge} × {factor}",
            late,
            rounding="floor_yen",
            clause=settlement or basis.version.payment_clause,
            version=None if settlement else basis.version,
        )
    return late


def _with_tax(
    basis: Basis, charge: int, working: Working | None, tax_step: StepName, total_step: StepName
) -> tuple[int, int]:
    rate, added = basis.tax_rate.value, basis.tax_added
    tax = floor_yen(charge * rate, over=1 if added else 1 + rate)
    total = charge + tax if added else charge
    if working:
        working.note(
            tax_step,
            f"{charge} × {rate}" + ("" if added else f" ÷ {1 + rate}"),
            tax,
            rounding="floor_yen",
            clause=basis.version.tax.clause,
            version=basis.version,
            events=basis.tax_rate.sources,
        )
        working.note(total_step, f"{charge} + {tax}" if added else f"{charge}", total)
    return total, tax


def _note_period(working: Working, basis: Basis, period: Period) -> None:
    book, company = basis.book, basis.version.company
    note_usage(working, period)
    changes = book.setting_changes(company, period.end)
    working.note(
        "prorated" if basis.prorated else "days",
        f"{period.start}…{period.end}",
        basis.days,
        events=(book.company(company).position, *(position for position, _ in changes)),
    )
    if (day := basis.tax_changed_on) and basis.version.tax.rate is None:
        events = book.tax_rates[day].sources
        working.note(
            "old_tax_rate", f"{period.supplied_since} < {day}", basis.tax_rate.value, events=events
        )


def _note_plan(working: Working, basis: Basis, piece: Piece) -> None:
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
        when = basis.book, lender, basis.end, basis.month_of_use
        clause = season_of(*when).clause
        working.note("season", season_month(*when), version.plan, clause=clause, version=lender)
    elif (month := season_month(basis.book, version, basis.end, basis.month_of_use)) != month_of(
        basis.end
    ):
        working.note("season", month, version.plan, clause=piece.season.clause, version=version)
