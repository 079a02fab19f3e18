"""A company's monthly close. Sales count on the day they are issued, and cash on the day paid."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Protocol

from pydantic import Field

from ..domain.account.customer import Customer
from ..domain.account.debts import LATE, Line
from ..domain.days import DAY, Month, month_bounds
from ..domain.events import Logged
from ..domain.office import (
    LOCAL_SUBSIDY,
    NOT_GAS,
    RECEIVED,
    RELEASED,
    SALE,
    CloseKept,
    Figures,
    MonthClosed,
    Movement,
)
from ..domain.rounding import ZERO
from ..domain.values import Model
from .books import Books, movements

_SALES, _LATE = (SALE, "credit_note"), (*LATE, "adjustment")


class Sales(Model):
    """`plan` is `late_charge`, `interest`, `adjustment` or `other_charges` for those."""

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


class LocalSubsidy(Model):
    """What one of the tariffs' subsidy lines gave, on the bills' own tax basis."""

    line: str
    bills: int
    to_reclaim: Decimal


class UnidentifiedMoney(Model):
    """It is outside receivables. `released` was sent back, or set aside as no customer's."""

    opening: int = 0
    received: int = 0
    released: int = 0
    closing: int = 0


class Close(Model):
    """closing = opening + carried_in + sales + late_charges − payments + bounced + refunds − write_offs.

    `sales` are after `credit_notes`, `late_charges` after those that an upgrade `returned`, and
    `write_offs` after `recoveries`. `other_charges` are the part of `sales` that is not gas.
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
    other_charges: int = 0
    local_subsidies: tuple[LocalSubsidy, ...] = ()
    prior_local_subsidies: tuple[LocalSubsidy, ...] = ()
    payments_by_route: dict[str, int] = Field(default_factory=dict[str, int])
    unidentified: UnidentifiedMoney = UnidentifiedMoney()


class Settled(Protocol):
    @property
    def lines(self) -> Sequence[Line]: ...
    @property
    def balance(self) -> int: ...


AccountOf = Callable[[Customer, str, date], Settled]


def recorded_closes(history: Sequence[Logged], upto: int) -> dict[Month, MonthClosed]:
    """Those recorded by `upto`. Each has its figures, even if a later upgrade kept them."""
    kept = {e.event.month: e.event.figures for e in history if type(e.event) is CloseKept}
    closes = [e.event for e in history if type(e.event) is MonthClosed and e.position <= upto]
    return {
        one.month: one.model_copy(update={"figures": one.figures or kept.get(one.month)})
        for one in closes
    }


def figures(
    customers: Iterable[Customer], company: str, month: Month, account: AccountOf
) -> Figures:
    first, last = month_bounds(month)
    opening = closing = 0
    earlier, own = Books(), Books()
    for customer in customers:
        # The two balances come from what is unpaid, not from the movements that they must match.
        opening += account(customer, company, first - DAY).balance
        closing += (settled := account(customer, company, last)).balance
        issued = {one.invoice.number: one for _, one in customer.issued(company)}
        for line in settled.lines:
            (earlier if line.on < first else own).add(movements(line, issued))
    return Figures(opening, closing, own.movements(), earlier.movements())


def summed(shares: Sequence[Figures]) -> Figures:
    return Figures(
        sum(one.opening for one in shares),
        sum(one.closing for one in shares),
        Books(moved for one in shares for moved in one.movements).movements(),
        Books(moved for one in shares for moved in one.earlier).movements(),
    )


def dated_earlier(own: Figures, before: Figures | None) -> tuple[Movement, ...]:
    """What late facts have put into earlier months since the last close."""
    if before is None:
        return ()
    prior = Books((*own.earlier, *own.earlier_unidentified))
    prior.add((*before.earlier, *before.movements), -1)
    prior.add((*before.earlier_unidentified, *before.unidentified), -1)
    return prior.movements()


def report(company: str, month: Month, upto: int, own: Figures, before: Figures | None) -> Close:
    moved, unshown = own.movements, dated_earlier(own, before)
    by_plan = _by_plan(moved)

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
        subsidy_to_reclaim=_national_subsidy(moved),
        opening=own.opening,
        prior_adjustments=own.opening - before.closing if before else None,
        prior_by_plan=_by_plan(unshown),
        prior_bad_debts=_bad_debts(unshown),
        prior_subsidy_to_reclaim=_national_subsidy(unshown),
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
        other_charges=sum(row.total for row in by_plan if row.plan == NOT_GAS),
        local_subsidies=_local_subsidies(moved),
        prior_local_subsidies=_local_subsidies(unshown),
        payments_by_route=_by_route(moved),
        unidentified=_unidentified(own),
    )


def _by_route(moved: Iterable[Movement]) -> dict[str, int]:
    routes = Counter[str]()
    for one in moved:
        if one.kind == "payment":
            routes[one.plan or "other"] -= one.total
    return dict(sorted(routes.items()))


def _unidentified(own: Figures) -> UnidentifiedMoney:
    opening = sum(one.total for one in own.earlier_unidentified)
    came = sum(one.total for one in own.unidentified if one.kind == RECEIVED)
    went = sum(one.total for one in own.unidentified if one.kind == RELEASED)
    return UnidentifiedMoney(
        opening=opening, received=came, released=-went, closing=opening + came + went
    )


def _national_subsidy(moved: Iterable[Movement]) -> Decimal:
    return sum((one.subsidy for one in moved if one.kind == SALE), ZERO)


def _local_subsidies(moved: Iterable[Movement]) -> tuple[LocalSubsidy, ...]:
    given = (one for one in moved if one.kind == LOCAL_SUBSIDY)
    return tuple(LocalSubsidy(line=m.plan, bills=m.invoices, to_reclaim=m.subsidy) for m in given)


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
