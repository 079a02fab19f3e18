"""A company's books: the movements on its accounts, summed by kind, plan and tax rate."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal

from ..domain.account.debts import LATE, Line
from ..domain.billing.bill import Bill
from ..domain.billing.record import Issued
from ..domain.office import Movement
from ..domain.rounding import ZERO

SALE = "sale"


class Books:
    def __init__(self, movements: Iterable[Movement] = ()) -> None:
        self._sums: dict[tuple[str, str, Decimal], Movement] = {}
        self.add(movements)

    def add(self, movements: Iterable[Movement], sign: int = 1) -> None:
        for one in movements:
            key = one.kind, one.plan, one.tax_rate
            self._sums[key] = self._sums.get(key, Movement(*key)).plus(one, sign)

    def movements(self) -> tuple[Movement, ...]:
        return tuple(one for key, one in sorted(self._sums.items()) if one != Movement(*key))


def movements(line: Line, issued: Mapping[str, Issued]) -> list[Movement]:
    one = issued.get(line.invoice or "")
    if one and line.kind == "invoice":
        bill = one.invoice.bill
        return [replace(_sale(bill, bill.total, bill.tax), invoices=1)]
    if one and line.kind == "correction":
        return _corrected(one, line.event)
    plan = ""
    if one and line.kind == "credit_note":
        stated = [
            one.invoice.bill,
            *(c.bill for at, c in one.corrections if at < (line.event or 0)),
        ]
        plan = next(bill for bill in reversed(stated) if bill).plans
    elif line.kind in (*LATE, "adjustment"):
        plan = line.kind
    return [Movement(line.kind, plan, line.tax_rate, total=line.amount, tax=line.tax)]


def _sale(bill: Bill, total: int, tax: int) -> Movement:
    subsidised = [part for part in bill.parts if part.subsidy_granted]
    return Movement(
        SALE,
        bill.plans,
        bill.tax_rate,
        usage=bill.usage,
        total=total,
        tax=tax,
        subsidised_usage=sum((part.usage for part in subsidised), ZERO),
        subsidy=sum((part.subsidy_granted * part.usage for part in subsidised), ZERO),
        samples=int(bill.sample),
    )


def _corrected(issued: Issued, event: int | None) -> list[Movement]:
    """The period comes off as it last stood and goes on as it now does, so it can change plan."""
    was: Bill | None = issued.invoice.bill
    total, tax, found = was.total, was.tax, list[Movement]()
    for position, correction in issued.corrections:
        now = correction.bill
        if position == event:
            if was:
                sale = _sale(was, total, tax)
                off = Movement(SALE, sale.plan, sale.tax_rate).plus(sale, -1)
                found.append(replace(off, samples=sale.samples))
            if now:
                found.append(_sale(now, total + correction.total, tax + correction.tax))
            if found:
                found[-1] = replace(found[-1], corrections=1)
        was, total, tax = now, total + correction.total, tax + correction.tax
    return found
