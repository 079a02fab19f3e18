"""The price of one period. Bills, corrections, quotes, replay and what-if all come from here."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from ..days import month_of
from ..metering.periods import Period
from ..rounding import ZERO
from ..tariff.rulebook import Rulebook
from .added_lines import Sheet
from .basis import Basis, basis_of, shared_basis
from .bill import Bill, ChargeLine, Part
from .circumstances import USUAL, Circumstances
from .parts import Piece, Span, season_month, season_of, share_usage
from .table_lines import by_block, table_for
from .tax import not_gas, with_tax
from .usage import note_usage
from .working import Working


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

    pieces, usages = basis.pieces, [period.usage]
    if len(pieces) > 1:
        usages = share_usage(period, pieces, basis.settings.resolution, working)
    priced = [
        _part(basis, n, period, spans, given, usage, working) for n, usage in enumerate(usages)
    ]
    parts = tuple([part for part, _ in priced])
    charge = sum([part.charge for part in parts])
    if working and len(parts) > 1:
        working.note("sum", " + ".join(str(part.charge) for part in parts), charge)

    lines = _once([sheet for _, sheet in priced], charge, working) if basis.lines[-1] else []
    for line, event in given.others:
        lines.append(line)
        if working:
            working.note("line", f"{line.amount}", line.amount, line=line.label, events=(event,))
    # Only the gas bears the late price.
    beside = [line for line in lines if line.kind in ("fee", "other") or line.tax == "none"]
    charge += int(sum([line.amount for line in lines if line not in beside]))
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
        tuple(lines),
        not_gas(basis, charge, beside) if given.others else (),
    )


def _part(
    basis: Basis,
    place: int,
    period: Period,
    spans: Sequence[Span],
    given: Circumstances,
    usage: Decimal,
    working: Working | None,
) -> tuple[Part, Sheet]:
    piece = basis.pieces[place]
    version, span, rounding = piece.version.value, piece.span, piece.version.value.rounding
    if working:
        _note_plan(working, basis, piece)
    table, rates = table_for(basis, piece, period.usage, working)
    blocks, lines, base, adjusted = by_block(rates, usage), [*rates.fixed], ZERO, ZERO
    for m3, unit in blocks:
        amount = rounding.usage.of(m3 * unit.billed)
        lines.append(ChargeLine("usage", "usage", amount, None, table.clause, m3, unit.billed))
        adjusted += m3 * (unit.billed + unit.subsidy)
        base += m3 * (unit.billed + unit.subsidy - unit.adjustment)
    unit, exact = blocks[-1][1], sum([line.amount for line in lines], ZERO)
    since = next(
        one.start for one in spans if piece.start <= one.end
    )  # `span` may be a neighbour's.
    sheet = Sheet(
        basis,
        period,
        given,
        lines,
        exact,
        usage,
        {"base": base, "adjusted": adjusted},
        table.name,
        period.supplied_since if version.is_general else max(since, period.supplied_since),
        basis.share_of_a_month(piece),
    )
    stated = [one for one in basis.lines[place] if one[0].is_prorated]
    is_plain = len(lines) == 2 and not table.blocks and lines[1].amount == usage * unit.billed
    if working and (stated or not is_plain):
        for line in lines[len(rates.fixed) :]:
            shown, rule = f"{line.price} × {line.quantity}", rounding.usage
            working.note(
                "line",
                shown,
                line.amount,
                line=line.label,
                rounding=rule,
                clause=line.clause,
                version=version,
            )
    if stated:
        sheet.add(stated, working)
    charge = int(rounding.sum.of(sheet.charge))
    if working:
        shown = " + ".join(str(line.amount) for line in lines).replace("+ -", "− ")
        if is_plain and not stated:
            shown = f"{rates.basic} + {unit.billed} × {usage}"
        clause = version.charge_clause
        working.note("charge", shown, charge, rounding=rounding.sum, clause=clause, version=version)
    if span.settlement_clause:
        charge = _late_price(basis, charge, working, span.settlement_clause)
    part = Part(
        span.plan,
        version.plan,
        version.effective,
        piece.start,
        piece.end,
        usage,
        table.name,
        rates.basic,
        unit.billed,
        unit.adjustment,
        unit.subsidy,
        unit.subsidy_granted,
        charge,
        () if is_plain and len(lines) == 2 else tuple(lines),
        basis.district if basis.district in version.districts else None,
    )
    return part, sheet


def _once(sheets: Sequence[Sheet], charge: int, working: Working | None) -> list[ChargeLine]:
    """The lines that are worked on the whole bill. The last part's tariff states them."""
    last, lines = sheets[-1], [line for sheet in sheets for line in sheet.lines]
    usage_at = {key: sum((one.usage_at[key] for one in sheets), ZERO) for key in last.usage_at}
    whole = replace(
        last,
        lines=[*lines],
        charge=Decimal(charge),
        usage=last.period.usage,
        usage_at=usage_at,
        share=(1, 1),
    )
    whole.add([one for one in last.basis.lines[-1] if not one[0].is_prorated], working)
    return whole.lines[len(lines) :]


def _late_price(basis: Basis, charge: int, working: Working | None, settlement: str | None) -> int:
    factor, rounding = 1 + basis.settings.late_rate, basis.version.rounding.late_price
    late = int(rounding.of(charge * factor))
    if working:
        working.note(
            "settlement" if settlement else "late_charge",
            f"{charge} × {factor}",
            late,
            rounding=rounding,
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
