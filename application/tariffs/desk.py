"""What a `Ledger` says of tariffs and prices."""

from collections.abc import Mapping, Sequence
from datetime import date

from ...domain.days import Month
from ...domain.progress import Progress, no_progress
from ...domain.refusal import checked
from ...domain.tariff.company import Company, Settings
from ...domain.tariff.plan import PlanVersion, company_of
from ...domain.tariff.rulebook import Rulebook
from ...domain.values import Id
from ..arguments import checking
from ..results import Addressee, Result
from ..unit_of_work import execution
from ..unit_of_work.jobs import key_ranges
from ..unit_of_work.runtime import Desk, When
from . import advice, unit_prices, what_if
from .commands import AddCompany, AddTariff, addressees


class TariffsDesk(Desk):
    @checking
    def companies(self, *, as_of: date | None = None) -> dict[str, Settings]:
        with self._reading() as reader:
            day = as_of or reader.today
            return {name: reader.book.settings(name, day) for name in reader.visible_companies()}

    @checking
    def tariffs(self, company: str | None = None) -> list[PlanVersion]:
        """Every version, by plan and date."""
        with self._reading() as reader:
            companies, book = reader.visible_companies(company), reader.book
            found = [posted.value for plan in sorted(book.plans) for posted in book.versions(plan)]
            return [version for version in found if version.company in companies]

    @checking
    def unit_prices(self, company: str, month: Month) -> unit_prices.PriceTable:
        with self._reading() as reader:
            reader.require_company(company)
            return unit_prices.price_table(reader.book, company, month)

    @checking
    def advice(
        self,
        customer: Id,
        *,
        facts: Mapping[str, object] | None = None,
        as_of: date | None = None,
        known_at: When = None,
    ) -> list[advice.Advice]:
        with self._reading(known_at) as reader:
            return advice.advise(reader, customer, as_of or reader.today, facts or {})

    @checking
    def what_if(
        self, scenario: what_if.Scenario, *, progress: Progress = no_progress
    ) -> what_if.WhatIfResult:
        with self._reading() as reader:
            companies, upto = what_if.companies_for(reader, scenario), reader.last_position()
            shares = [what_if.Share(r, companies, scenario, upto) for r in key_ranges(reader.tx)]
        return what_if.what_if(self.runtime.jobs(), shares, progress)


def rulebook_of(ledger: Desk) -> Rulebook:
    """Every company's, so show only what the user may see."""
    with ledger.runtime.reading() as reader:
        return reader.book


def to_be_told(ledger: Desk, plan: str, effective: date) -> list[Addressee]:
    """Of an amendment, as things stand now."""
    with ledger.runtime.reading() as reader:
        reader.require_company(company_of(plan))
        return addressees(reader, plan, effective)


def add_together(
    ledger: Desk,
    contents: Sequence[Company | PlanVersion],
    *,
    reason: str | None,
    note: str | None,
    dry_run: bool,
) -> list[Result]:
    """Adds several tariff files in one transaction: all of them, or none."""
    commands = [
        checked(AddCompany, {"definition": one, "note": note})
        if isinstance(one, Company)
        else checked(AddTariff, {"version": one, "reason": reason, "note": note})
        for one in contents
    ]
    for command in commands:
        ledger.runtime.require(command.needs())
    with ledger.runtime.working(keep=not dry_run) as work:
        return [execution.perform(work, command, ledger.runtime.actor) for command in commands]
