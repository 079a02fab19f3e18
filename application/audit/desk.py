"""What a `Ledger` shows an auditor."""

from collections.abc import Iterator, Sequence
from datetime import date

from ...domain.days import Month
from ...domain.progress import Progress, no_progress
from ...domain.values import Id, Model
from ...projections.replay import ReplayResult, result_of
from ..arguments import checking
from ..unit_of_work.jobs import key_ranges
from ..unit_of_work.keys import site_key
from ..unit_of_work.runtime import Desk, When
from . import explain, history, replay, verify
from .seal import Seal, seal_in_steps


class AuditDesk(Desk):
    @checking
    def explain(self, number: str) -> explain.Explanation:
        with self._reading() as reader:
            return explain.explain(reader, number)

    @checking
    def history(
        self,
        *,
        contract: Id | None = None,
        supply_point: Id | None = None,
        customer: Id | None = None,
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
        with self._reading(known_at) as reader:
            if contract:
                yield from history.of_contract(reader, contract, wanted)
            elif supply_point:
                yield from history.of_site(reader, supply_point, wanted)
            elif customer:
                yield from history.of_customer(reader, customer, wanted)
            else:
                yield from history.search(reader, wanted, before)

    @checking
    def replay(
        self,
        *,
        company: str | None = None,
        month: Month | None = None,
        supply_point: Id | None = None,
        progress: Progress = no_progress,
    ) -> ReplayResult:
        """Recomputes issued bills from the events alone."""
        with self._reading() as reader:
            companies = reader.visible_companies(company)
            key = site_key(supply_point or "")
            ranges = [(key, key)] if supply_point else key_ranges(reader.tx)
            if supply_point and (reader.companies is not None or not any(reader.scan(ranges[0]))):
                reader.site(supply_point)  # Says that there is none.
        shares = [replay.Share(sites, companies, month) for sites in ranges]
        return result_of(self.runtime.jobs().each(replay.replay_share, shares, progress))

    @checking
    def verify(
        self, seal: str | None = None, *, views: bool = True, progress: Progress = no_progress
    ) -> verify.VerifyResult:
        """Checks the log against its seals and a digest kept elsewhere, and the views against it."""
        self._require_whole("auditor")
        return verify.verify(self.runtime.jobs(), seal, views, progress)

    def seal(self) -> Seal:
        self.runtime.require("supervisor")
        return seal_in_steps(self.runtime.jobs(), self.runtime.now())


class Feed(Model):
    """Keep `cursor` for the next call. `more` is false once the end of the log is reached."""

    items: list[history.HistoryEntry]
    cursor: int
    more: bool


def feed_after(ledger: Desk, cursor: int, limit: int) -> Feed:
    with ledger.runtime.reading() as reader:
        items, reached = history.feed(reader, cursor, limit)
        return Feed(items=items, cursor=reached, more=reached < reader.last_position())


def end_of_log(ledger: Desk) -> int:
    """The last event's position. It decodes nothing, so it answers even for a damaged log."""
    with ledger.runtime.store.read() as tx:
        return tx.log.end()
