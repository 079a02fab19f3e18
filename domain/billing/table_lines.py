"""The lines that a price table gives one part of a period."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from ...words import say
from ..days import month_of
from ..refusal import invalid_input
from ..rounding import SEN, ZERO, cut
from ..tariff.plan import PlanVersion
from ..tariff.tables import LoadFactor, Table
from .basis import Basis, Rates
from .bill import ChargeLine, total_of
from .parts import Piece
from .unit_price import Market, UnitPrice, unit_price
from .working import Working


def rates_for(basis: Basis, piece: Piece, usage: Decimal, working: Working | None) -> Rates:
    """`usage` is the whole period's."""
    place = _choose(basis, piece, usage, working)
    rates = basis.rates.get((piece.start, place))
    if rates is None:
        table = piece.season.tables[place]
        rates = basis.rates[piece.start, place] = _rates(basis, piece, table, working)
    return rates


def _rates(basis: Basis, piece: Piece, table: Table, working: Working | None) -> Rates:
    version = piece.version.value
    blocks, fixed = _blocks(basis, piece, table, working), _fixed(basis, piece, table, working)
    stated = [one for one in basis.book.lines(version, basis.end) if one[0].is_prorated]
    has_more = stated or fixed[1:] or table.blocks or table.minimum
    is_plain = not has_more and version.rounding.usage.mode == "none"
    basic = total_of(line for line in fixed if line.id == "basic")
    only_price = blocks[0][1] if is_plain else None
    return Rates(table, fixed, basic, blocks, stated, version.rounding.sum.to_yen(), only_price)


def _choose(basis: Basis, piece: Piece, usage: Decimal, working: Working | None) -> int:
    """By a month's usage, or the load factor. Multiplying both sides leaves nothing to round."""
    month_days, days = (basis.settings.month_days, basis.days) if basis.prorated else (1, 1)
    if rule := piece.season.tables_by:
        usage, month_days, days = _load_factor(piece, rule, working), 1, 1
    tables, place, scaled = piece.season.tables, 0, usage * month_days
    while (bound := tables[place].up_to) is not None and scaled > bound * days:
        place += 1
    if working:
        shown = f"{usage} × {month_days} ÷ {days}" if month_days > 1 else f"{usage}"
        if bound is not None:
            shown += f" ≤ {bound}"
        elif place:
            shown += f" > {tables[place - 1].up_to}"
        name, version = tables[place].name, piece.version.value
        working.note("table", shown, name, clause=piece.season.clause, version=version)
    return place


def _load_factor(piece: Piece, rule: LoadFactor, working: Working | None) -> Decimal:
    of, over = _quantity(piece, rule.of), _quantity(piece, rule.over) if rule.over else Decimal(1)
    if not over:
        raise invalid_input("quantities", say("tariff.zero_quantity", name=rule.over))
    factor = rule.rounding.of(of * rule.times, over=over * rule.per)
    if working:
        working.note(
            "load_factor",
            f"{of} × {rule.times} ÷ ({over} × {rule.per})",
            factor,
            rounding=rule.rounding,
            clause=rule.clause,
            version=piece.version.value,
            events=piece.span.sources,
        )
    return factor


def _quantity(piece: Piece, name: str) -> Decimal:
    if (found := dict(piece.span.quantities).get(name)) is None:
        why = say("tariff.needs_quantity", plan=piece.span.plan, name=name)
        raise invalid_input("quantities", why)
    return found


def _blocks(
    basis: Basis, piece: Piece, table: Table, working: Working | None
) -> list[tuple[Decimal | None, UnitPrice]]:
    """A block is as much narrower as the basic charge is smaller."""
    version, (days, over) = piece.version.value, basis.share_of_a_month(piece)
    over = over if version.blocks_prorated else basis.days
    month, rate = month_of(basis.end), basis.tax_rate.value
    market = Market(month, rate, basis.subsidised, basis.district, basis.adjustment)
    found: list[tuple[Decimal | None, UnitPrice]] = []
    for block in table.as_blocks():
        bound = block.up_to
        if bound is not None and days != over:
            bound = cut(bound * days, basis.settings.resolution, over=over)
        # The first block's steps show how the adjustment and the subsidy come about.
        noted = None if found else working
        found.append((bound, unit_price(basis.book, version, block.unit_price, market, noted)))
    return found


def _fixed(
    basis: Basis, piece: Piece, table: Table, working: Working | None
) -> tuple[ChargeLine, ...]:
    version, capacity = piece.version.value, piece.span.capacity
    days, over = basis.share_of_a_month(piece)
    monthly, shown = table.basic, f"{table.basic}"
    if table.per_capacity is not None:
        if capacity is None:
            raise invalid_input("capacity", say("tariff.needs_capacity", plan=piece.span.plan))
        monthly += table.per_capacity * capacity
        shown += f" + {table.per_capacity} × {capacity}"
    stated = [(ChargeLine("basic", "basic", monthly, clause=table.clause), shown)]
    for name, price in table.per_quantity.items():
        assert version.contract
        label, quantity = version.contract.facts[name].label, _quantity(piece, name)
        line = ChargeLine(
            "quantity", "basic", price * quantity, label, table.clause, quantity, price
        )
        stated.append((line, f"{price} × {quantity}"))
    if (equipment := table.equipment) is not None:
        line = ChargeLine("equipment", "equipment", equipment, clause=table.clause)
        stated.append((line, f"{equipment}"))

    lines: list[ChargeLine] = []
    for line, shown in stated:
        is_shared = basis.prorated or days != over
        share = cut(line.amount * days, SEN, over=over) if is_shared else line.amount
        amount = version.rounding.basic.of(share)
        lines.append(replace(line, amount=amount))
        if working:
            step, label = ("basic", None) if line.kind == "basic" else ("line", line.label)
            working.note(step, shown, line.amount, line=label, clause=table.clause, version=version)
            if is_shared:
                working.note(
                    "basic_share", f"{line.amount} × {days} ÷ {over}", share, rounding="cut_sen"
                )
            if amount != share:
                working.note(
                    "line", f"{share}", amount, line=line.label, rounding=version.rounding.basic
                )
    return tuple(lines)


def by_block(rates: Rates, usage: Decimal) -> list[tuple[Decimal, UnitPrice]]:
    """The m³ in each block that is reached. The first always is."""
    found: list[tuple[Decimal, UnitPrice]] = []
    below = ZERO
    for bound, unit in rates.blocks:
        if bound is None or usage <= bound:
            return [*found, (usage - below if found else usage, unit)]
        found.append((bound - below, unit))
        below = bound
    return found


def usage_lines(
    version: PlanVersion,
    table: Table,
    blocks: list[tuple[Decimal, UnitPrice]],
    working: Working | None,
) -> Iterator[ChargeLine]:
    rule, clause = version.rounding.usage, table.clause
    for m3, unit in blocks:
        amount = rule.of(m3 * unit.billed)
        line = ChargeLine("usage", "usage", amount, None, clause, m3, unit.billed)
        if working:
            shown = f"{unit.billed} × {m3}"
            working.note(
                "line",
                shown,
                amount,
                line=line.label,
                rounding=rule,
                clause=clause,
                version=version,
            )
        yield line
