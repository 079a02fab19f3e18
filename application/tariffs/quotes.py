"""Quotes: the price of a full month, with or without a ledger."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path

from ...domain.billing.bill import ChargeLine
from ...domain.billing.quote import offered_version, quote
from ...domain.billing.working import Step, Working
from ...domain.days import month_of
from ...domain.refusal import Refusal, checked, invalid_input
from ...domain.rounding import ZERO
from ...domain.tariff.company import Positive
from ...domain.tariff.events import FuelPricesPosted
from ...domain.tariff.fuel import USUAL_FUELS, USUAL_WINDOW
from ...domain.tariff.plan import FullMonth, company_of
from ...domain.tariff.rulebook import Rulebook
from ...domain.values import Model, Said
from ...words import say
from ..arguments import checking
from .tariff_files import event_for, read_files, shipped_companies, shipped_events


class Ask(FullMonth):
    plan: str
    lng: Positive | None = None
    lpg: Positive | None = None
    propane: Positive | None = None


class Quote(Model):
    ok: bool = True
    plan: str
    period_end: date
    usage: Decimal
    table: str
    basic: Decimal
    unit_price: Decimal
    total: int
    tax: int
    late_total: int | None
    sample: bool
    warnings: tuple[Said, ...]
    steps: tuple[Step, ...]
    lines: tuple[ChargeLine, ...] = ()


class Quoter:
    """Prices on the shipped tariffs and any files or folders. It reads only the companies asked for."""

    @checking
    def __init__(self, *, samples: bool = False, tariffs: Iterable[Path] = ()) -> None:
        self._samples, self._extra = samples, [event_for(one) for one in read_files(tariffs)]
        self._books: dict[str | None, Rulebook] = {}

    def _book(self, plan: str) -> Rulebook:
        for company in (company_of(plan), None):  # A plan that is not found is told every name.
            if company not in self._books and (company is None or company in shipped_companies()):
                events = shipped_events(self._samples, [company] if company else None)
                self._books[company] = Rulebook().supposing(*events, *self._extra)
            if company in self._books and plan in self._books[company].plans:
                return self._books[company]
        return self._books[None]

    def quote(self, question: Mapping[str, object]) -> Quote:
        ask = checked(Ask, question)
        usual = {fuel: price for fuel in USUAL_FUELS if (price := getattr(ask, fuel))}
        asked = ask.model_copy(update={"prices": ask.prices | usual})
        return quote_on(self._book(ask.plan), ask.plan, asked)


def quote_on(book: Rulebook, plan: str, asked: FullMonth) -> Quote:
    """With no adjustment given, a plan whose company posts one is quoted at its base prices."""
    day, working, warnings = asked.period_end, Working(), list[Said]()
    month, version = month_of(day), offered_version(book, plan, asked)
    if version.posted_adjustment and asked.adjustment is None:
        asked = asked.model_copy(update={"adjustment": ZERO})
        warnings.append(Said.of(say("quote.no_adjustment")))
    book = book.supposing(*_averages(book, asked))
    try:
        bill = quote(book, plan, asked, working)
    except Refusal as obstacle:
        if obstacle.code != "fuel_price_missing" or "fuel" not in obstacle.values:
            raise
        fuel, first, last = (obstacle.values[name] for name in ("fuel", "first", "last"))
        why = say("fuel.needed_for_quote", plan=plan, first=first, last=last)
        raise invalid_input(fuel if fuel in USUAL_FUELS else f"prices.{fuel}", why) from obstacle
    subsidised = book.settings(version.company, day).is_subsidised(asked.district)
    if subsidised and book.subsidy_is_unposted(month):
        warnings.append(Said.of(say("quote.no_subsidy", month=month)))
    (part,) = bill.parts
    return Quote(
        plan=plan,
        period_end=day,
        usage=bill.usage,
        table=part.table,
        basic=part.basic,
        unit_price=part.unit_price,
        total=bill.total,
        tax=bill.tax,
        late_total=bill.late_total,
        sample=bill.sample,
        warnings=tuple(warnings),
        steps=tuple(step for step in working.steps if step.step != "days"),
        lines=tuple(bill.charge_lines()),
    )


def _averages(book: Rulebook, asked: FullMonth) -> Iterator[FuelPricesPosted]:
    """Each price given, as the average of any window that a tariff has for it."""
    day = asked.period_end
    for fuel, price in asked.prices.items():
        for window in book.windows(fuel):
            months, monthly = window.before(month_of(day)), window.months != USUAL_WINDOW.months
            for month in months if monthly else months[-1:]:
                yield FuelPricesPosted(
                    on=day, window_end=month, prices={fuel: price}, monthly=monthly
                )
