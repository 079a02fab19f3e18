"""Deciding a file's rows, and storing them. Reading the file is an adapter's concern."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from itertools import groupby
from typing import NamedTuple

from ...domain.batches import batches
from ...domain.office import FileImported
from ...domain.progress import Progress
from ...domain.refusal import Refusal, invalid_input
from ...domain.tariff.conditions import Question
from ...words import say
from ..ledger import Ledger
from ..unit_of_work.batches import Batches
from ..unit_of_work.roles import Role
from ..unit_of_work.store import Signature
from ..unit_of_work.work import Work
from .customers import Customers
from .deposits import StorePayments, Transfers
from .figures import Calendar, FuelPrices
from .importer import Entry, Gap, Importer, Kind
from .meters import Meters
from .payments import Payments
from .readings import Readings
from .results import WorkResults
from .tally import Tally

Reject = Callable[[int, str | None, Refusal], None]  # The row, the column at fault, and why.

ROWS_PER_TASK = 1000
# Rows that may depend on each other are decided together in memory, up to this many.
MOST_TOGETHER = 20_000

_IMPORTERS: dict[Kind, type[Importer]] = {
    importer.kind: importer
    for importer in (
        Readings,
        Customers,
        Meters,
        Payments,
        FuelPrices,
        Calendar,
        WorkResults,
        StorePayments,
        Transfers,
    )
}


class _Task(NamedTuple):
    kind: Kind
    digest: str
    entries: list[Entry]


class _StoreNothing(Exception):
    pass


def role_to_import(kind: Kind) -> Role:
    return _IMPORTERS[kind].role


def importer_for(ledger: Ledger, kind: Kind) -> type[Importer]:
    if kind not in _IMPORTERS:
        raise invalid_input("kind", say("import.unknown_kind", kinds=", ".join(_IMPORTERS)))
    ledger.runtime.require(_IMPORTERS[kind].role)
    return _IMPORTERS[kind]


def questions_asked(ledger: Ledger) -> dict[str, list[Question]]:
    """By any tariff in the ledger, under the name of the fact. A file of customers answers them."""
    with ledger.runtime.reading() as reader:
        book = reader.book
    asked: dict[str, list[Question]] = {}
    for rules in (one.value.contract for plan in book.plans for one in book.versions(plan)):
        for name, question in rules.facts.items() if rules else ():
            asked.setdefault(name, []).append(question)
    return asked


def _decide(work: Work, task: _Task) -> Tally:
    return _IMPORTERS[task.kind](work, task.digest).run(task.entries)


class Import(NamedTuple):
    """One file, read. `entries` are its `size` rows, in the order of the importer's `place`.

    `report` writes out the bad rows, those that never became entries included, and counts them.
    It is called before the last commit, so that an import which cannot report them fails.
    """

    kind: Kind
    name: str
    digest: str
    entries: Iterable[Entry]
    size: int
    reject: Reject
    report: Callable[[], int]
    progress: Progress

    def store(self, ledger: Ledger, *, dry_run: bool, partial: bool) -> tuple[Tally, bool]:
        """Also says whether anything was kept."""
        runtime, tally = ledger.runtime, Tally()
        with suppress(_StoreNothing), closing(Batches(runtime, _decide, "import")) as rows:
            if self.size > MOST_TOGETHER and _IMPORTERS[self.kind].subject is None:
                with runtime.working(keep=not dry_run) as work:
                    self._count(tally, self._shown(self._in_turn(work)))
                    self._finish(work, tally, partial)
            elif dry_run:
                self._count(tally, self._shown(rows.preview(self._tasks())))
                self.report()
            elif partial and self.size > ROWS_PER_TASK:
                self._count(tally, self._shown(rows.store_each(self._tasks())))
                with runtime.working() as work:
                    self._finish(work, tally, partial)
            else:
                decided = self._shown(rows.decide_all(self._tasks()))
                self._count(tally, decided, reject=not partial)
                if not partial and self.report():
                    raise _StoreNothing
                rows.bring_up_to_date()
                with runtime.working() as work:
                    self._count(tally := Tally(), rows.store_all(work))
                    self._finish(work, tally, partial)
            return tally, not dry_run
        return tally, False

    def _tasks(self) -> Iterator[_Task]:
        """The rows about one subject stay together."""
        subject, task = _IMPORTERS[self.kind].subject, _Task(self.kind, self.digest, [])
        for _, own in groupby(self.entries, lambda entry: subject and entry.values[subject]):
            task.entries.extend(own)
            if len(task.entries) >= ROWS_PER_TASK:
                yield task
                task = task._replace(entries=[])
        if task.entries:
            yield task

    def _in_turn(self, work: Work) -> Iterator[Tally]:
        importer = _IMPORTERS[self.kind](work, self.digest)
        for entries in batches(self.entries, ROWS_PER_TASK):
            yield importer.run(entries)
            work.flush()

    def _shown(self, tallies: Iterable[Tally]) -> Iterator[Tally]:
        done = 0
        for tally in tallies:
            yield tally
            done += tally.imported + tally.unchanged + len(tally.bad)
            self.progress(done, self.size)

    def _count(self, total: Tally, tallies: Iterable[Tally], *, reject: bool = True) -> None:
        for tally in tallies:
            total.add(tally)
            for row, column, findings, is_gap in tally.bad if reject else ():
                self.reject(row, column, Gap(column) if column and is_gap else Refusal(findings))

    def _finish(self, work: Work, tally: Tally, partial: bool) -> None:
        """Once for each company that gained a row, since staff see only their own company's."""
        if (rejected := self.report()) and not partial:
            raise _StoreNothing
        work.signature = Signature(work.signature.actor, "import")
        for company, stored in sorted(tally.by_company.items(), key=str):
            event = FileImported(
                on=work.today,
                company=company,
                kind=self.kind,
                name=self.name,
                sha256=self.digest,
                stored=stored,
                rejected=rejected,
            )
            work.record(event)
