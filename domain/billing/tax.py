"""Consumption tax, rounded once for each rate on an invoice."""

from collections.abc import Sequence
from decimal import Decimal

from .basis import Basis
from .bill import ChargeLine, Taxed
from .working import StepName, Working, summed

Steps = tuple[StepName, StepName]  # The names of the tax's step and the total's.


def with_tax(
    basis: Basis, charge: int, lines: Sequence[ChargeLine], working: Working | None, steps: Steps
) -> tuple[int, int]:
    """The total and the tax of a gas charge, and of the lines that stand beside it."""
    gas_rate = basis.tax_rate.value
    if not lines and not working:  # Nearly every bill of a run.
        tax = basis.round_tax(charge * gas_rate, over=1 if basis.tax_added else 1 + gas_rate)
        return (charge + tax if basis.tax_added else charge), tax
    sums = {gas_rate: [0, charge] if basis.tax_added else [charge, 0]}
    for line in lines:
        is_added = line.tax == "added" if line.tax else basis.tax_added
        sums.setdefault(_rate(basis, line), [0, 0])[is_added] += int(line.amount)
    each = [
        _at_one_rate(
            basis, rate, own[0], own[1], working if rate or rate == gas_rate else None, steps
        )
        for rate, own in sums.items()
    ]
    total = sum(total for total, _ in each)
    if working and len(each) > 1:
        working.note(steps[1], summed(total for total, _ in each), total)
    return total, sum(tax for _, tax in each)


def _rate(basis: Basis, line: ChargeLine) -> Decimal:
    return Decimal(0) if line.tax == "none" else line.tax_rate or basis.tax_rate.value


def _at_one_rate(
    basis: Basis,
    rate: Decimal,
    included: int,
    before_tax: int,
    working: Working | None,
    steps: Steps,
) -> tuple[int, int]:
    """Where some sums include tax and some do not, the tax is that of the whole, tax included."""
    is_added = not included and (basis.tax_added or before_tax > 0)
    added = basis.round_tax(before_tax * rate) if before_tax else 0
    total = included + before_tax + added
    tax = added if is_added else basis.round_tax(total * rate, over=1 + rate)
    if working:
        working.note(
            steps[0],
            f"{before_tax} × {rate}" if is_added else f"{total} × {rate} ÷ {1 + rate}",
            tax,
            rounding=basis.version.rounding.tax,
            clause=basis.version.tax.clause,
            version=basis.version,
            events=basis.tax_rate.sources,
        )
        terms = [] if is_added else [included]
        terms += [before_tax, added] if is_added or before_tax else []
        working.note(steps[1], summed(terms), total)
    return total, tax


def not_gas(basis: Basis, charge: int, lines: Sequence[ChargeLine]) -> tuple[Taxed, ...]:
    """What the other charges add to the total and the tax, at each rate."""
    gas = [line for line in lines if line.kind != "other"]
    by_rate: dict[Decimal, list[ChargeLine]] = {}
    for line in lines:
        if line.kind == "other":
            by_rate.setdefault(_rate(basis, line), []).append(line)
    steps: Steps = "tax", "total"
    total, tax = with_tax(basis, charge, gas, None, steps)
    found = {rate: with_tax(basis, charge, gas + own, None, steps) for rate, own in by_rate.items()}
    return tuple(Taxed(rate, more[0] - total, more[1] - tax) for rate, more in found.items())
