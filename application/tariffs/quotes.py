"""Quotes: the price of a full month, with or without a ledger."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated

from pydantic import Field

from ...domain.billing.quote import quote
from ...domain.billing.working import Step, Working
from ...domain.days import month_of
from ...domain.refusal import Refusal, checked, invalid_input
from ...domain.tariff.company import Positive
from ...domain.tariff.events import FuelPricesPosted
from ...domain.tariff.plan import Fuel, company_of
from ...domain.tariff.rulebook import Rulebook, fuel_window
from ...domain.values import Day, Model, Said, Volume, Whole
from ...words import say
from .tariff_files import event_for, read_files, shipped_companies, shipped_events


class Ask(Model):
    plan: str
    period_end: Day
    usage: Volume
    capacity: Annotated[Whole, Field(ge=1, lt=10**7)] | None = None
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


class Quoter:
    """Prices on the shipped tariffs and any files or folders. It reads only the companies asked for."""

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
        month = month_of(ask.period_end)
        given: dict[Fuel, Decimal | None] = {"lng": ask.lng, "lpg": ask.lpg, "propane": ask.propane}
        posted = FuelPricesPosted(
            on=ask.period_end,
            window_end=fuel_window(month)[-1],
            prices={fuel: price for fuel, price in given.items() if price},
        )
        book, working = self._book(ask.plan).supposing(posted), Working()
        try:
            bill = quote(book, ask.plan, ask.period_end, ask.usage, ask.capacity, working)
        except Refusal as obstacle:
            if obstacle.code != "fuel_price_missing":
                raise
            first, _, last = fuel_window(month)
            raise invalid_input(
                obstacle.values["fuel"],
                say("fuel.needed_for_quote", plan=ask.plan, first=first, last=last),
            ) from obstacle
        subsidised = book.settings(company_of(ask.plan), ask.period_end).subsidised
        unknown = Said.of(say("quote.no_subsidy", month=month))
        (part,) = bill.parts
        return Quote(
            plan=ask.plan,
            period_end=ask.period_end,
            usage=bill.usage,
            table=part.table,
            basic=part.basic,
            unit_price=part.unit_price,
            total=bill.total,
            tax=bill.tax,
            late_total=bill.late_total,
            sample=bill.sample,
            warnings=(unknown,) if subsidised and book.subsidy_is_unposted(month) else (),
            steps=tuple(step for step in working.steps if step.step != "days"),
        )
