"""A company's monthly close. Sales count on the day they are owed, and cash on the day paid."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from ...domain.account.account import LATE, Line
from ...domain.account.customer import Customer
from ...domain.billing.bill import Bill
from ...domain.billing.record import Issued
from ...domain.days import DAY, Month, add_months, month_bounds
from ...domain.office import MonthClosed
from ...domain.rounding import ZERO
from ...domain.values import Model
from ...projections import log
from ..jobs import Jobs, Progress
from ..reader import Reader
from .customers import customers_in, shares


class Sales(Model):
    """`plan` is `late_charge` or `interest` for those. `total` includes `tax`."""

    plan: str
    tax_rate: Decimal
    invoices: int
    corrections: int
    usage: Decimal
    total: int
    tax: int


class Close(Model):
    """opening + carried_in + sales + late_charges − payments + refunds − write_offs = closing.

    `prior_adjustments` is how far late facts have moved `opening` from the closing figure that
    was recorded for the month before. Of that, `prior_by_plan` is the sales and tax, which
    no earlier close has shown, and `prior_subsidy_to_reclaim` is their subsidy.
    `known_to` is the last event that these figures know of.
    """

    company: str
    month: str
    known_to: int
    recorded: bool
    by_plan: tuple[Sales, ...]
    sales: int
    late_charges: int
    tax: int
    subsidised_usage: Decimal
    subsidy_to_reclaim: Decimal
    opening: int
    prior_adjustments: int | None
    prior_by_plan: tuple[Sales, ...] = ()
    prior_subsidy_to_reclaim: Decimal = ZERO
    carried_in: int
    payments: int
    refunds: int
    write_offs: int
    closing: int
    balanced: bool
    sample: bool


@dataclass
class _Books:
    """Sums by (plan, rate, figure), and by the kind of movement."""

    sales: dict[tuple[str, Decimal, str], Decimal] = field(
        default_factory=dict[tuple[str, Decimal, str], Decimal]
    )
    sums: Counter[str] = field(default_factory=Counter[str])
    subsidy: Decimal = ZERO
    subsidised: Decimal = ZERO

    def sell(self, plan: str, rate: Decimal, **figures: Decimal | int) -> None:
        for name, value in figures.items():
            self.sales[plan, rate, name] = self.sales.get((plan, rate, name), ZERO) + value

    def add(self, other: "_Books", sign: int = 1) -> None:
        for (plan, rate, name), value in other.sales.items():
            self.sell(plan, rate, **{name: sign * value})
        self.sums.update({name: sign * value for name, value in other.sums.items()})
        self.subsidy += sign * other.subsidy
        self.subsidised += sign * other.subsidised

    def by_plan(self) -> tuple[Sales, ...]:
        figures = ("invoices", "corrections", "usage", "total", "tax")
        return tuple(
            Sales.model_validate(
                {"plan": plan, "tax_rate": rate}
                | {name: self.sales.get((plan, rate, name), ZERO) for name in figures}
            )
            for plan, rate in sorted({key[:2] for key, value in self.sales.items() if value})
        )

    def state(self, bill: Bill, sign: int, total: int, tax: int) -> None:
        """Puts a statement of a period on the books, or takes it off."""
        self.sell(
            bill.plans, bill.tax_rate, usage=sign * bill.usage, total=sign * total, tax=sign * tax
        )
        self.sums["sample"] += bill.sample
        for part in bill.parts:
            if part.subsidy_granted:
                self.subsidy += sign * part.subsidy_granted * part.usage
                self.subsidised += sign * part.usage


def recorded_closes(reader: Reader, company: str) -> dict[Month, MonthClosed]:
    history = reader.history(close_key(company))
    return {event.month: event for _, event, _ in history if type(event) is MonthClosed}


def close_key(company: str) -> bytes:
    return log.office_key(f"closes/{company}")


def close(
    jobs: Jobs, reader: Reader, company: str, month: Month, afresh: bool, progress: Progress
) -> Close:
    """A month that was recorded as closed gives the same figures for ever, unless `afresh`."""
    reader.require_company(company)
    closes = recorded_closes(reader, company)
    recorded = None if afresh else closes.get(month)
    upto = recorded.known_to if recorded else reader.last_position()
    before = recorded_closes(reader.up_to(upto), company).get(add_months(month, -1))
    known_before = before.known_to if before else None
    tasks = [(share, company, month, upto, known_before) for share in shares(reader, company)]
    books, prior = _Books(), _Books()
    for done, (own, earlier) in enumerate(jobs.map(_books_of, tasks), 1):
        books.add(own)
        prior.add(earlier)
        progress(done, len(tasks))

    by_plan, sums = books.by_plan(), books.sums
    sales = sum(row.total for row in by_plan if row.plan not in LATE)
    late = sum(row.total for row in by_plan if row.plan in LATE)
    moved = sum(sums[kind] for kind in ("opening", "payment", "refund", "write_off"))
    return Close(
        company=company,
        month=month,
        known_to=upto,
        recorded=recorded is not None,
        by_plan=by_plan,
        sales=sales,
        late_charges=late,
        tax=sum(row.tax for row in by_plan),
        subsidised_usage=books.subsidised,
        subsidy_to_reclaim=books.subsidy,
        opening=sums["before"],
        prior_adjustments=sums["before"] - before.closing if before else None,
        prior_by_plan=prior.by_plan(),
        prior_subsidy_to_reclaim=prior.subsidy,
        carried_in=sums["opening"],
        payments=-sums["payment"],
        refunds=sums["refund"],
        write_offs=-sums["write_off"],
        closing=sums["after"],
        balanced=sums["before"] + sales + late + moved == sums["after"],
        sample=sums["sample"] > 0,
    )


def _books_of(
    reader: Reader, task: tuple[list[str], str, Month, int, int | None]
) -> tuple[_Books, _Books]:
    """The month's books, and how earlier months' have changed since the last close."""
    share, company, month, upto, known_before = task
    first, last = month_bounds(month)
    books, prior, shown = _Books(), _Books(), _Books()
    for customer in customers_in(reader.up_to(upto), share):
        # The two balances come from what is unpaid, not from the movements that they must match.
        books.sums["before"] += _enter_days(
            prior if known_before else None, customer, company, date.min, first - DAY
        )
        books.sums["after"] += _enter_days(books, customer, company, first, last)
    if known_before:
        for customer in customers_in(reader.up_to(known_before), share):
            _enter_days(shown, customer, company, date.min, first - DAY)
        prior.add(shown, -1)
    return books, prior


def _enter_days(
    books: _Books | None, customer: Customer, company: str, first: date, last: date
) -> int:
    """Gives the balance at the end of them."""
    account = customer.account(company, last)
    if books:
        issued = {one.invoice.number: one for _, one in customer.issued(company)}
        for line in account.lines:
            if line.on >= first:
                _enter(books, line, issued.get(line.invoice or ""))
    return account.balance


def _enter(books: _Books, line: Line, issued: Issued | None) -> None:
    if issued is None or line.kind == "write_off":
        books.sums[line.kind] += line.amount
        return
    bill = issued.invoice.bill
    if line.kind == "invoice":
        books.state(bill, 1, bill.total, bill.tax)
        books.sell(bill.plans, bill.tax_rate, invoices=1)
    elif line.kind == "correction":
        _enter_correction(books, line, issued)
    else:
        rate = bill.tax_rate if line.kind == "late_charge" else ZERO
        books.sell(line.kind, rate, total=line.amount, tax=line.tax)


def _enter_correction(books: _Books, line: Line, issued: Issued) -> None:
    """The period comes off as it last stood and goes on as it now does, so it can change plan."""
    was: Bill | None = issued.invoice.bill
    total, tax = was.total, was.tax
    for position, correction in issued.corrections:
        if position == line.event:
            if was:
                books.state(was, -1, total, tax)
            if now := correction.bill:
                books.state(now, 1, total + correction.total, tax + correction.tax)
            if named := now or was:
                books.sell(named.plans, named.tax_rate, corrections=1)
        was, total, tax = correction.bill, total + correction.total, tax + correction.tax
