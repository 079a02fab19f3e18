"""A company's monthly close. Sales count on the day they are issued, and cash on the day paid."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol

from ...domain.account.customer import Customer
from ...domain.account.debts import LATE, Line
from ...domain.days import DAY, Month, add_months, month_bounds
from ...domain.office import CloseKept, Figures, MonthClosed, Movement
from ...domain.rounding import ZERO
from ...domain.values import Model
from ...projections import log
from ...projections.books import SALE, Books, movements
from ..accounts.shares import customers_in, shares
from ..unit_of_work.jobs import Jobs, Progress
from ..unit_of_work.reader import Reader

_SALES, _LATE = (SALE, "credit_note"), (*LATE, "adjustment")


class Sales(Model):
    """`plan` is `late_charge`, `interest` or `adjustment` for those. `total` includes `tax`."""

    plan: str
    tax_rate: Decimal
    invoices: int
    corrections: int
    usage: Decimal
    total: int
    tax: int


class BadDebts(Model):
    """At one tax rate. Each amount includes its tax."""

    tax_rate: Decimal
    written_off: int
    written_off_tax: int
    recovered: int
    recovered_tax: int


class Close(Model):
    """closing = opening + carried_in + sales + late_charges − payments + bounced + refunds − write_offs.

    `sales` are after `credit_notes`, `late_charges` after those that an upgrade `returned`, and
    `write_offs` after `recoveries`.
    `prior_adjustments` is how far late facts have moved `opening` from the closing figure that
    was recorded for the month before. The other `prior_` fields are what no earlier close has
    shown of it. `known_to` is the last event that these figures know of.
    """

    company: str
    month: str
    known_to: int
    recorded: bool
    by_plan: tuple[Sales, ...]
    sales: int
    credit_notes: int
    late_charges: int
    returned: int
    tax: int
    subsidised_usage: Decimal
    subsidy_to_reclaim: Decimal
    opening: int
    prior_adjustments: int | None
    prior_by_plan: tuple[Sales, ...] = ()
    prior_bad_debts: tuple[BadDebts, ...] = ()
    prior_subsidy_to_reclaim: Decimal = ZERO
    carried_in: int
    payments: int
    bounced: int
    refunds: int
    write_offs: int
    recoveries: int
    bad_debts: tuple[BadDebts, ...]
    closing: int
    balanced: bool
    sample: bool


class Settled(Protocol):
    @property
    def lines(self) -> Sequence[Line]: ...
    @property
    def balance(self) -> int: ...


AccountOf = Callable[[Customer, str, date], Settled]


class _Share(NamedTuple):
    customers: list[str]
    company: str
    month: Month
    upto: int
    account_of: AccountOf


def close_key(company: str) -> bytes:
    return log.office_key(f"closes/{company}")


def recorded_closes(reader: Reader, company: str) -> dict[Month, MonthClosed]:
    """Each has its figures, even one that format 1 recorded."""
    history = log.decode_history(reader.tx.histories([close_key(company)]))
    kept = {event.month: event.figures for _, event, _ in history if type(event) is CloseKept}
    return {
        event.month: event.model_copy(update={"figures": event.figures or kept.get(event.month)})
        for position, event, _ in history
        if type(event) is MonthClosed and position <= reader.last_position()
    }


def close(
    jobs: Jobs, reader: Reader, company: str, month: Month, afresh: bool, progress: Progress
) -> tuple[Close, Figures]:
    """A month that was recorded as closed gives the same figures for ever, unless `afresh`."""
    reader.require_company(company)
    recorded = None if afresh else recorded_closes(reader, company).get(month)
    reader = reader.up_to(recorded.known_to) if recorded else reader
    own = recorded.figures if recorded else None
    own = own or figures(jobs, reader, company, month, Customer.account, progress)
    before = recorded_closes(reader, company).get(add_months(month, -1))
    report = _report(company, month, reader.last_position(), own, before and before.figures)
    return report.model_copy(update={"recorded": recorded is not None}), own


def figures(
    jobs: Jobs, reader: Reader, company: str, month: Month, account: AccountOf, progress: Progress
) -> Figures:
    upto = reader.last_position()
    tasks = [_Share(share, company, month, upto, account) for share in shares(reader, company)]
    opening = closing = 0
    earlier, own = Books(), Books()
    for done, found in enumerate(jobs.map(_figures_of, tasks), 1):
        opening, closing = opening + found.opening, closing + found.closing
        earlier.add(found.earlier)
        own.add(found.movements)
        progress(done, len(tasks))
    return Figures(opening, closing, own.movements(), earlier.movements())


def _figures_of(reader: Reader, share: _Share) -> Figures:
    first, last = month_bounds(share.month)
    opening = closing = 0
    earlier, own = Books(), Books()
    for customer in customers_in(reader.up_to(share.upto), share.customers):
        # The two balances come from what is unpaid, not from the movements that they must match.
        opening += share.account_of(customer, share.company, first - DAY).balance
        account = share.account_of(customer, share.company, last)
        closing += account.balance
        issued = {one.invoice.number: one for _, one in customer.issued(share.company)}
        for line in account.lines:
            (earlier if line.on < first else own).add(movements(line, issued))
    return Figures(opening, closing, own.movements(), earlier.movements())


def _report(company: str, month: Month, upto: int, own: Figures, before: Figures | None) -> Close:
    moved, prior = own.movements, Books()
    if before:
        prior.add(own.earlier)
        prior.add((*before.earlier, *before.movements), -1)
    unshown, by_plan = prior.movements(), _by_plan(moved)

    def total(*kinds: str) -> int:
        return sum(one.total for one in moved if one.kind in kinds)

    return Close(
        company=company,
        month=month,
        known_to=upto,
        recorded=False,
        by_plan=by_plan,
        sales=total(*_SALES),
        credit_notes=-total("credit_note"),
        late_charges=total(*_LATE),
        returned=-total("adjustment"),
        tax=sum(row.tax for row in by_plan),
        subsidised_usage=sum((one.subsidised_usage for one in moved), ZERO),
        subsidy_to_reclaim=sum((one.subsidy for one in moved), ZERO),
        opening=own.opening,
        prior_adjustments=own.opening - before.closing if before else None,
        prior_by_plan=_by_plan(unshown),
        prior_bad_debts=_bad_debts(unshown),
        prior_subsidy_to_reclaim=sum((one.subsidy for one in unshown), ZERO),
        carried_in=total("opening"),
        payments=-total("payment"),
        bounced=total("bounce"),
        refunds=total("refund"),
        write_offs=-total("write_off", "recovery"),
        recoveries=total("recovery"),
        bad_debts=_bad_debts(moved),
        closing=own.closing,
        balanced=own.opening + sum(one.total for one in moved) == own.closing,
        sample=any(one.samples for one in moved),
    )


def _by_plan(moved: Iterable[Movement]) -> tuple[Sales, ...]:
    sold = Books(
        Movement(SALE, m.plan, m.tax_rate, m.invoices, m.corrections, m.usage, m.total, m.tax)
        for m in moved
        if m.kind in (*_SALES, *_LATE)
    )
    return tuple(
        Sales.model_validate({name: getattr(one, name) for name in Sales.model_fields})
        for one in sold.movements()
    )


def _bad_debts(moved: Sequence[Movement]) -> tuple[BadDebts, ...]:
    lost = {one.tax_rate: one for one in moved if one.kind == "write_off"}
    back = {one.tax_rate: one for one in moved if one.kind == "recovery"}
    none = Movement("", "", ZERO)
    return tuple(
        BadDebts(
            tax_rate=rate,
            written_off=-lost.get(rate, none).total,
            written_off_tax=-lost.get(rate, none).tax,
            recovered=back.get(rate, none).total,
            recovered_tax=back.get(rate, none).tax,
        )
        for rate in sorted(lost | back)
    )
