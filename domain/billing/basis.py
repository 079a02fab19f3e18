"""Everything about a period's price that does not depend on its usage.

Neighbours on one plan and one reading day share it, so a run works it out once for them all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from ...words import say
from ..days import DAY, Month, days_from
from ..metering.periods import Period
from ..refusal import refusal
from ..tariff.company import Settings
from ..tariff.lines import Line
from ..tariff.plan import PlanVersion, company_of
from ..tariff.rounding import ToYen
from ..tariff.rulebook import Posted, Rulebook
from ..tariff.tables import Table
from .bill import ChargeLine, Interest
from .circumstances import Circumstances
from .parts import Piece, Span, pieces
from .unit_price import UnitPrice

Stated = tuple[Line, PlanVersion]  # With the version that states it.


@dataclass(frozen=True, slots=True)
class Basis:
    book: Rulebook
    settings: Settings
    pieces: list[Piece]
    version: PlanVersion  # The first part's. It speaks for the tax and the payment terms.
    end: date
    month_of_use: Month
    days: int
    prorated: bool
    subsidised: bool
    tax_rate: Posted[Decimal]
    tax_changed_on: date | None  # Set where the period keeps the rate from before that day.
    tax_added: bool
    settlement_clause: str | None
    sample: bool
    early_until: date | None
    due_on: date
    interest: Interest | None
    district: str | None
    adjustment: Decimal | None
    round_tax: ToYen
    round_late_price: ToYen
    bill_lines: list[Stated]  # Those that are worked once.
    # By the part's first day and the table's place.
    rates: dict[tuple[date, int], "Rates"] = field(default_factory=dict[tuple[date, int], "Rates"])

    def share_of_a_month(self, piece: Piece) -> tuple[int, int]:
        """What a part bears of anything that is stated for a month, as days over days."""
        days = days_from(piece.start, piece.end)
        return days, self.settings.month_days if self.prorated else self.days


@dataclass(frozen=True, slots=True)
class Rates:
    """A table as one part takes it. `blocks` are each upper bound, with its unit price."""

    table: Table
    fixed: tuple[ChargeLine, ...]
    basic: Decimal
    blocks: list[tuple[Decimal | None, UnitPrice]]
    part_lines: list[Stated]
    round_sum: ToYen
    only_price: UnitPrice | None  # Set where the charge is just basic + this × usage.


def shared_basis(
    book: Rulebook, period: Period, spans: Sequence[Span], given: Circumstances
) -> Basis:
    start, end = period.start, period.end
    for span in spans:
        if span.start <= start and end <= span.end:
            break
    else:
        return basis_of(book, period, spans, given)
    key = (
        span.plan,
        span.capacity,
        span.sample,
        span.settlement_clause,
        start,
        end,
        period.month,
        period.is_edge,
        period.company_delay,
        span.quantities,
        given.subsidy_exempt,
        given.district,
        given.adjustment,
    )
    basis: Basis | None = book.memo.get(key)
    if basis is None:
        basis = basis_of(book, period, spans, given)
        # A transition looks at how long the customer has been there, which the key leaves out.
        if not book.has_revision(company_of(span.plan), start, end):
            book.remember(key, basis)
    return basis


def basis_of(book: Rulebook, period: Period, spans: Sequence[Span], given: Circumstances) -> Basis:
    company, end = company_of(spans[0].plan), period.end
    settings, found = book.settings(company, end), pieces(book, spans, period, given.district)
    version, days = found[0].version.value, days_from(period.start, end)
    settlement = next((p.span.settlement_clause for p in found if p.span.settlement_clause), None)
    has_late_price = settings.late_charge == "late_price" and not settlement
    interest = Interest(settings.interest_daily_rate, settings.interest_grace_days)
    tax_changed_on, stated = _keeps_old_tax(book, period), book.lines(found[-1].version.value, end)
    return Basis(
        book=book,
        settings=settings,
        pieces=found,
        version=version,
        end=end,
        month_of_use=period.month,
        days=days,
        prorated=_is_prorated(period, days, settings),
        subsidised=settings.is_subsidised(given.district) and not given.subsidy_exempt,
        tax_rate=_tax_rate(book, found, tax_changed_on),
        tax_changed_on=tax_changed_on,
        tax_added=version.tax.basis == "added",
        settlement_clause=settlement,
        sample=any(p.version.value.sample or (p.span.sample and not p.lender) for p in found),
        early_until=book.deadline(company, end, settings.early_days) if has_late_price else None,
        due_on=book.deadline(company, end, settings.due_days),
        interest=interest if settings.late_charge == "interest" else None,
        district=given.district,
        adjustment=given.adjustment,
        round_tax=version.rounding.tax.to_yen(),
        round_late_price=version.rounding.late_price.to_yen(),
        bill_lines=[one for one in stated if not one[0].is_prorated],
    )


def _is_prorated(period: Period, days: int, settings: Settings) -> bool:
    short = settings.edge_short_days if period.is_edge else settings.regular_short_days
    return days <= short or (days >= settings.long_days and not period.company_delay)


def _keeps_old_tax(book: Rulebook, period: Period) -> date | None:
    """The day of a change of rate, for a continuing supply's first period to end after it."""
    day = book.tax_change_before(period.end) if book.follows("tax_change") else None
    return day if day and period.supplied_since < day and period.start <= day else None


def _tax_rate(book: Rulebook, found: Sequence[Piece], changed_on: date | None) -> Posted[Decimal]:
    """Tax is worked once, on the sum, so the parts must agree on it."""
    day = min(piece.tax_day for piece in found)
    if changed_on:
        day = min(day, changed_on - DAY)
    rates: dict[tuple[Decimal, str], Posted[Decimal]] = {}
    for piece in found:
        tax = piece.version.value.tax
        rate = book.tax_rate(day) if tax.rate is None else Posted(tax.rate, piece.version.sources)
        rates[rate.value, tax.basis] = rate
    if len(rates) > 1:
        plans = " and ".join(piece.version.value.plan for piece in found)
        raise refusal("tariff_missing", say("tariff.tax_differs", plans=plans))
    return rates.popitem()[1]
