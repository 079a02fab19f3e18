"""The price of one period. Bills, corrections, quotes, replay and what-if all come from here."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from ..days import month_of
from ..metering.periods import Period
from ..tariff.rulebook import Rulebook
from .added_lines import Sheet
from .basis import Basis, basis_of, shared_basis
from .bill import Bill, ChargeLine, Part, total_of
from .circumstances import USUAL, Circumstances
from .parts import Piece, Span, season_month, season_of, share_usage
from .table_lines import by_block, rates_for, usage_lines
from .tax import not_gas, with_tax
from .usage import note_usage
from .working import Working, summed


def price(
    book: Rulebook,
    period: Period,
    spans: Sequence[Span],
    given: Circumstances = USUAL,
    working: Working | None = None,
) -> Bill:
    """Raises a Refusal, which a run reports as a hold, where something needed is missing."""
    basis = (basis_of if working else shared_basis)(book, period, spans, given)
    if working:
        _note_period(working, basis, period)

    if len(basis.pieces) == 1:
        parts = (_part(basis, basis.pieces[0], period.usage, period, spans, given, working),)
        charge = parts[0].charge
    else:
        usages = share_usage(period, basis.pieces, basis.settings.resolution, working)
        shares = zip(basis.pieces, usages, strict=True)
        parts = tuple(_part(basis, *share, period, spans, given, working) for share in shares)
        charge = sum(part.charge for part in parts)
        if working:
            working.note("sum", " + ".join(str(part.charge) for part in parts), charge)

    lines = beside = ()
    if basis.bill_lines or given.others:
        lines = _on_the_bill(basis, parts, period, spans, given, working)
        beside = [line for line in lines if line.stands_beside]
        charge += int(total_of(line for line in lines if not line.stands_beside))
    total, tax = with_tax(basis, charge, beside, working, ("tax", "total"))

    late_total = late_tax = None
    if basis.early_until:
        late = _late_price(basis, charge, working, None)
        late_total, late_tax = with_tax(basis, late, beside, working, ("late_tax", "late_total"))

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
        lines,
        not_gas(basis, charge, beside) if given.others else (),
    )


def _part(
    basis: Basis,
    piece: Piece,
    usage: Decimal,
    period: Period,
    spans: Sequence[Span],
    given: Circumstances,
    working: Working | None,
) -> Part:
    version, span = piece.version.value, piece.span
    if working:
        _note_plan(working, basis, piece)
    rates = rates_for(basis, piece, period.usage, working)
    if unit := rates.only_price:
        exact, lines = rates.basic + unit.billed * usage, ()
    else:
        blocks = by_block(rates, usage)
        first = [*rates.fixed, *usage_lines(version, rates.table, blocks, working)]
        terms = basis, period, given, _plan_since(spans, piece), rates.table, blocks
        sheet = Sheet(*terms, first, total_of(first), basis.share_of_a_month(piece))
        sheet.add(rates.part_lines, working)
        sheet.top_up(version, working)
        unit, exact, lines = blocks[-1][1], sheet.charge, tuple(sheet.lines)
    charge = rates.round_sum(exact)
    if working:
        shown = summed(one.amount for one in lines) or f"{rates.basic} + {unit.billed} × {usage}"
        clause, rounding = version.charge_clause, version.rounding.sum
        working.note("charge", shown, charge, rounding=rounding, clause=clause, version=version)
    if span.settlement_clause:
        charge = _late_price(basis, charge, working, span.settlement_clause)
    return Part(
        span.plan,
        version.plan,
        version.effective,
        piece.start,
        piece.end,
        usage,
        rates.table.name,
        rates.basic,
        unit.billed,
        unit.adjustment,
        unit.subsidy,
        unit.subsidy_granted,
        charge,
        lines,
        basis.district if basis.district and basis.district in version.districts else None,
    )


def _on_the_bill(
    basis: Basis,
    parts: Sequence[Part],
    period: Period,
    spans: Sequence[Span],
    given: Circumstances,
    working: Working | None,
) -> tuple[ChargeLine, ...]:
    """The lines that are worked once: those of the last part's tariff, then what is not gas."""
    rates = [rates_for(basis, piece, period.usage, None) for piece in basis.pieces]
    blocks = [b for own, part in zip(rates, parts, strict=True) for b in by_block(own, part.usage)]
    terms = basis, period, given, _plan_since(spans, basis.pieces[-1]), rates[-1].table, blocks
    so_far = [line for part in parts for line in part.charge_lines()]
    sheet = Sheet(*terms, so_far, Decimal(sum(part.charge for part in parts)))
    added = sheet.add(basis.bill_lines, working)
    if working:
        for line, event in given.others:
            working.note("line", f"{line.amount}", line.amount, line=line.label, events=(event,))
    return (*added, *(other.line for other in given.others))


def _plan_since(spans: Sequence[Span], piece: Piece) -> date:
    """Not from `piece.span`, which may be that of a neighbour who shares the basis."""
    return next(span.plan_since for span in spans if piece.start <= span.end)


def _late_price(basis: Basis, charge: int, working: Working | None, settlement: str | None) -> int:
    factor = 1 + basis.settings.late_rate
    late = basis.round_late_price(charge * factor)
    if working:
        working.note(
            "settlement" if settlement else "late_charge",
            f"{charge} × {factor}",
            late,
            rounding=basis.version.rounding.late_price,
            clause=settlement or basis.version.payment_clause,
            version=None if settlement else basis.version,
        )
    return late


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
