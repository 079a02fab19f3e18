"""A close as entries for the company's books (仕訳). Each has one debit and one credit."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from ..words import say
from .billing.bill import Amount
from .days import Month, month_bounds
from .office import LOCAL_SUBSIDY, NOT_GAS, RECEIVED, RELEASED, SALE, Figures, Movement
from .rounding import ZERO
from .tariff.account_names import AccountNames
from .values import Model, Text

# How consumption tax sees the side that is not receivables.
TaxClass = Literal["sale", "sale_return", "bad_debt", "recovery", "exempt", "none"]


class JournalEntry(Model):
    """`amount` includes `tax`, and neither is negative. `taxed` is the side that bears the tax.

    An entry that is `prior` belongs to a month that was closed before it was known.
    """

    kind: str
    route: str | None
    prior: bool
    debit: str
    credit: str
    amount: int
    tax: int
    tax_rate: Decimal
    tax_class: TaxClass
    taxed: Literal["debit", "credit"]
    description: Text


class Journal(Model):
    """Every entry is dated `on`. `receivables` is the balance that they lead to."""

    company: str
    month: str
    on: date
    entries: tuple[JournalEntry, ...]
    receivables: int
    sample: bool


class _Posting(NamedTuple):
    """What a positive amount debits and credits. The tax is on the second."""

    kind: str
    debit: str
    credit: str
    route: str | None = None
    tax_class: TaxClass = "none"
    tax_rate: Decimal = ZERO


Sums = dict[_Posting, Amount]


def journal(
    company: str, month: Month, names: AccountNames, own: Figures, prior: Sequence[Movement] | None
) -> Journal:
    """With no close before it, `prior` is None and the opening balances are brought forward."""
    entries = [
        *_entries(_brought_forward(names, own) if prior is None else {}, prior=False),
        *_entries(_sums(names, (*own.movements, *own.unidentified)), prior=False),
        *_entries(_with_assignments(names, _sums(names, prior or ())), prior=True),
    ]
    return Journal(
        company=company,
        month=month,
        on=month_bounds(month)[1],
        entries=tuple(entries),
        receivables=own.closing,
        sample=any(one.samples for one in own.movements),
    )


def _brought_forward(names: AccountNames, own: Figures) -> Sums:
    forward, waiting = names.account_brought_forward, sum(m.total for m in own.earlier_unidentified)
    return {
        _Posting("brought_forward", names.account_receivable, forward): Amount(own.opening),
        _Posting("brought_forward", forward, names.account_unidentified): Amount(waiting),
    }


def _sums(names: AccountNames, movements: Iterable[Movement]) -> Sums:
    sums, subsidies = defaultdict[_Posting, Amount](Amount), defaultdict[str, Decimal](Decimal)
    for one in movements:
        subsidies["local_subsidy" if one.kind == LOCAL_SUBSIDY else "subsidy"] += one.subsidy
        if one.kind not in (LOCAL_SUBSIDY, "passed"):  # What passes between customers nets to 0.
            sums[_posting(names, one)] += Amount(one.total, one.tax)
    for kind, yen in subsidies.items():
        posting = _Posting(kind, names.account_subsidy_due, names.account_subsidy_income)
        sums[posting] = Amount(int(yen))
    return sums


def _posting(names: AccountNames, moved: Movement) -> _Posting:
    kind, rate, owed = moved.kind, moved.tax_rate, names.account_receivable
    if kind in ("payment", "bounce", "refund", RECEIVED, RELEASED):
        route = moved.plan or "other"
        money: str = getattr(names, f"account_{'other_money' if route == 'other' else route}")
        if kind in (RECEIVED, RELEASED):
            return _Posting(kind, money, names.account_unidentified, route)
        return _Posting(kind, owed, money, route)
    kind = NOT_GAS if kind == SALE and moved.plan == NOT_GAS else kind
    account, tax_class = _against(names)[kind]
    untaxed: TaxClass = "exempt" if kind == "interest" else "none"
    return _Posting(kind, owed, account, None, tax_class if rate else untaxed, rate)


def _against(names: AccountNames) -> dict[str, tuple[str, TaxClass]]:
    return {
        SALE: (names.account_sales, "sale"),
        NOT_GAS: (names.account_other_sales, "sale"),
        "credit_note": (names.account_credit_notes, "sale_return"),
        "late_charge": (names.account_late_charges, "sale"),
        "interest": (names.account_late_charges, "sale"),
        "adjustment": (names.account_late_charges, "sale_return"),
        "write_off": (names.account_bad_debts, "bad_debt"),
        "recovery": (names.account_recoveries, "recovery"),
        "opening": (names.account_brought_forward, "none"),
    }


def _with_assignments(names: AccountNames, sums: Sums) -> Sums:
    """Money that an earlier close showed as unidentified does not pass through the bank again."""
    for waited in [one for one in sums if one.kind == RECEIVED]:
        paid = _Posting("payment", names.account_receivable, waited.debit, waited.route)
        if (yen := min(-sums[waited].total, -sums[paid].total)) > 0:
            sums[waited] += Amount(yen)
            sums[paid] += Amount(yen)
            sums[paid._replace(kind="assigned", credit=waited.credit)] = Amount(-yen)
    return sums


def _entries(sums: Sums, *, prior: bool) -> Iterator[JournalEntry]:
    for posting, (total, tax) in ((one, (sum_.total, sum_.tax)) for one, sum_ in sums.items()):
        # Corrections can net to a tax that its amount could not hold. It then stands alone.
        fits = 0 <= tax <= total or total <= tax <= 0
        for amount, within in [(total, tax)] if fits else [(total - tax, 0), (tax, tax)]:
            if amount:
                yield _entry(posting, amount, within, prior)


def _entry(posting: _Posting, amount: int, tax: int, prior: bool) -> JournalEntry:
    kind, debit, credit, route, tax_class, rate = posting
    words = say(f"journal.kind.{kind}")
    if route:
        words = say("journal.by_route", what=words, route=say(f"route.{route}"))
    return JournalEntry(
        kind=kind,
        route=route,
        prior=prior,
        debit=debit if amount > 0 else credit,
        credit=credit if amount > 0 else debit,
        amount=abs(amount),
        tax=abs(tax),
        tax_rate=rate,
        tax_class=tax_class,
        taxed="credit" if amount > 0 else "debit",
        description=Text.of(say("journal.prior", what=words) if prior else words),
    )
