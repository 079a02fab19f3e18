"""The questions that a `Ledger` answers. None of them writes.

`as_of` is a day of effect, and `known_at` an instant of recording. With no zone, it is Japan's.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from datetime import date, datetime

from ..domain.days import Month
from ..domain.refusal import checked
from ..domain.tariff.company import Settings
from ..domain.tariff.plan import PlanVersion
from ..domain.values import Day, Id, Model
from .accounts import statement
from .accounts.receivables import Overdue, Receivable, overdue_rows, receivables, with_reminders
from .audit import explain, history, replay, verify
from .billing import documents, notices
from .commands import ShowAccount, ShowContract
from .office import close
from .office.work_list import Section, work_list
from .results import AccountView, ContractView, DocumentView, HoldView, NoticeView
from .tariffs import advice, unit_prices, what_if
from .unit_of_work.command import Instant, Role
from .unit_of_work.jobs import Progress, key_ranges, no_progress, range_of
from .unit_of_work.reader import Reader
from .unit_of_work.runtime import Runtime
from .upkeep import upgrade

When = datetime | date | str | None


class _Arguments(Model):
    known_at: Instant | None = None
    as_of: Day | None = None
    since: Day | None = None
    month: Month | None = None
    customer: Id | None = None
    supply_point: Id | None = None
    contract: Id | None = None


class Queries:
    def __init__(self, runtime: Runtime) -> None:
        self.runtime = runtime  # For this package's own adapters.

    def _reading(self, known_at: When = None, **others: object) -> AbstractContextManager[Reader]:
        return self.runtime.reading(checked(_Arguments, {"known_at": known_at, **others}).known_at)

    def _require_whole(self, role: Role) -> None:
        self.runtime.require(role)
        if self.runtime.companies is not None:
            with self._reading() as reader:
                reader.require_every_company()

    def companies(self, *, as_of: date | None = None) -> dict[str, Settings]:
        with self._reading(as_of=as_of) as reader:
            day = as_of or reader.today
            return {name: reader.book.settings(name, day) for name in reader.visible_companies()}

    def tariffs(self, company: str | None = None) -> list[PlanVersion]:
        """Every version, by plan and date."""
        with self._reading() as reader:
            companies, book = reader.visible_companies(company), reader.book
            found = [posted.value for plan in sorted(book.plans) for posted in book.versions(plan)]
            return [version for version in found if version.company in companies]

    def contract(
        self, contract: str, *, as_of: date | None = None, known_at: When = None
    ) -> ContractView:
        ask = checked(ShowContract, {"contract": contract, "as_of": as_of, "known_at": known_at})
        with self._reading() as reader:
            return ask.perform(reader).contract

    def account(
        self, customer: str, *, as_of: date | None = None, known_at: When = None
    ) -> AccountView:
        ask = checked(ShowAccount, {"customer": customer, "as_of": as_of, "known_at": known_at})
        with self._reading() as reader:
            return ask.perform(reader).account

    def invoices(
        self,
        *,
        company: str | None = None,
        month: Month | None = None,
        supply_point: str | None = None,
        customer: str | None = None,
        as_of: date | None = None,
        known_at: When = None,
        after: int = 0,
    ) -> Iterator[DocumentView]:
        """Invoices and corrections in the order of issue, after the event `after`."""
        with self._reading(
            known_at, month=month, supply_point=supply_point, customer=customer, as_of=as_of
        ) as reader:
            yield from documents.documents(
                reader,
                company=company,
                month=month,
                supply_point=supply_point,
                customer=customer,
                as_of=as_of,
                after=after,
            )

    def invoice(self, number: str, *, known_at: When = None) -> DocumentView:
        with self._reading(known_at) as reader:
            return documents.find_document(reader, number)[1]

    def notices(
        self, *, company: str | None = None, customer: str | None = None, after: int = 0
    ) -> Iterator[NoticeView]:
        """Notices of late charges in the order of issue, after the event `after`."""
        with self._reading(customer=customer) as reader:
            yield from notices.notices(reader, company, customer, after)

    def notice(self, number: str) -> NoticeView:
        with self._reading() as reader:
            return notices.find_notice(reader, number)

    def moved_balances(self, company: str | None = None) -> Iterator[upgrade.MovedBalance]:
        """Every balance that the upgrade from format 1 moved."""
        with self._reading() as reader:
            yield from upgrade.moved_balances(reader, company)

    def explain(self, number: str) -> explain.Explanation:
        with self._reading() as reader:
            return explain.explain(reader, number)

    def holds(self, company: str | None = None) -> list[HoldView]:
        with self._reading() as reader:
            return documents.holds(reader, company)

    def history(
        self,
        *,
        contract: str | None = None,
        supply_point: str | None = None,
        customer: str | None = None,
        company: str | None = None,
        actor: str | None = None,
        kinds: Sequence[str] = (),
        since: date | None = None,
        as_of: date | None = None,
        recorded_since: date | None = None,
        known_at: When = None,
        before: int | None = None,
    ) -> Iterator[history.HistoryEntry]:
        """One subject's, oldest first; or the whole ledger's, newest first from `before`."""
        wanted = history.Filter(company, actor, kinds, since, as_of, recorded_since)
        wanted.topics()
        subjects = {"contract": contract, "supply_point": supply_point, "customer": customer}
        with self._reading(known_at, since=since, as_of=as_of, **subjects) as reader:
            if contract:
                yield from history.of_contract(reader, contract, wanted)
            elif supply_point:
                yield from history.of_site(reader, supply_point, wanted)
            elif customer:
                yield from history.of_customer(reader, customer, wanted)
            else:
                yield from history.search(reader, wanted, before)

    def statements(
        self,
        customer: str,
        *,
        company: str | None = None,
        since: date | None = None,
        as_of: date | None = None,
        known_at: When = None,
    ) -> list[statement.Statement]:
        with self._reading(known_at, customer=customer, since=since, as_of=as_of) as reader:
            return statement.statements(reader, customer, company, since, as_of or reader.today)

    def receivables(
        self, company: str | None = None, *, as_of: date | None = None, known_at: When = None
    ) -> Iterator[Receivable]:
        with self._reading(known_at, as_of=as_of) as reader:
            day = as_of or reader.today
            yield from receivables(self.runtime.jobs(), reader, company, day)

    def overdue(self, company: str | None = None) -> Iterator[Overdue]:
        """The longest overdue first."""
        with self._reading() as reader:
            yield from with_reminders(reader, overdue_rows(reader, company))

    def monthly_close(
        self,
        company: str,
        month: Month,
        *,
        afresh: bool = False,
        known_at: When = None,
        progress: Progress = no_progress,
    ) -> close.Close:
        """As recorded by `close_month`, if it was; `afresh` takes in the facts learned since."""
        with self._reading(known_at, month=month) as reader:
            return close.close(self.runtime.jobs(), reader, company, month, afresh, progress)[0]

    def work_list(self, company: str | None = None, *, limit: int = 20) -> list[Section]:
        with self._reading() as reader:
            return work_list(reader, company, limit)

    def unit_prices(self, company: str, month: Month) -> unit_prices.PriceTable:
        with self._reading(month=month) as reader:
            reader.require_company(company)
            return unit_prices.price_table(reader.book, company, month)

    def advice(
        self,
        customer: str,
        *,
        facts: Mapping[str, object] | None = None,
        as_of: date | None = None,
        known_at: When = None,
    ) -> list[advice.Advice]:
        with self._reading(known_at, customer=customer, as_of=as_of) as reader:
            return advice.advise(reader, customer, as_of or reader.today, facts or {})

    def what_if(
        self, scenario: what_if.Scenario, *, progress: Progress = no_progress
    ) -> what_if.WhatIfResult:
        with self._reading() as reader:
            companies, upto = what_if.companies_for(reader, scenario), reader.last_position()
            shares = [what_if.Share(r, companies, scenario, upto) for r in key_ranges(reader.tx)]
        return what_if.what_if(self.runtime.jobs(), shares, progress)

    def replay(
        self,
        *,
        company: str | None = None,
        month: Month | None = None,
        supply_point: str | None = None,
        progress: Progress = no_progress,
    ) -> replay.ReplayResult:
        """Recomputes issued bills from the events alone."""
        with self._reading(month=month, supply_point=supply_point) as reader:
            companies = reader.visible_companies(company)
            ranges = [range_of(supply_point)] if supply_point else key_ranges(reader.tx)
            if supply_point and (reader.companies is not None or not reader.tx.between(*ranges[0])):
                reader.site(supply_point)  # Says that there is none.
        shares = [replay.Share(streams, companies, month) for streams in ranges]
        return replay.replay(self.runtime.jobs(), shares, progress)

    def verify(
        self, seal: str | None = None, *, views: bool = True, progress: Progress = no_progress
    ) -> verify.VerifyResult:
        """Checks the log against its seals and a digest kept elsewhere, and the views against it."""
        self._require_whole("auditor")
        return verify.verify(self.runtime.jobs(), seal, views, progress)
