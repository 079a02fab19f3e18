"""The library's entry: one open ledger, and everything that can be done with it."""

import os
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any, Self, TypeVar, cast

from ..domain.days import Month, month_bounds
from ..domain.office import MonthClosed, require_next_close
from ..domain.refusal import Refusal, checked
from ..domain.tariff.rulebook import Rulebook
from ..projections import log
from .audit.seal import Seal, seal_in_steps
from .billing.preview import Preview, preview
from .billing.run import run_all
from .commands import Command, EraseCustomer, RunBills, parse
from .office.close import Close, close, close_key, recorded_closes
from .queries import Queries
from .results import DocumentView, Refused, Result, RunResult
from .tariffs import tariff_files
from .unit_of_work import execution
from .unit_of_work.command import Gives, Role
from .unit_of_work.jobs import Progress, no_progress
from .unit_of_work.opening import create_store, open_store
from .unit_of_work.runtime import Clock, Runtime, system_clock
from .unit_of_work.store import Transaction
from .unit_of_work.work import Work
from .upkeep import views
from .upkeep.copying import copy_ledger
from .upkeep.upgrade import upgrade

R = TypeVar("R", bound=Result)
Address = str | os.PathLike[str]


class Ledger(Queries):
    """Safe to share between threads. Each call is one transaction, except a whole bill run.

    What the rules refuse raises `Refusal`, and a failure of the database raises `StorageError`.
    """

    @classmethod
    def open(
        cls,
        address: Address,
        *,
        actor: str = "library",
        clock: Clock = system_clock,
        executor: Executor | None = None,
    ) -> Self:
        """`address` is a path or a URL. Long work is shared out over `executor`, if given."""
        store = open_store(os.fspath(address), partial(upgrade, clock, actor))
        return cls(Runtime(store, actor, clock, executor))

    @classmethod
    def create(
        cls,
        address: Address,
        *,
        samples: bool = False,
        actor: str = "library",
        clock: Clock = system_clock,
        executor: Executor | None = None,
    ) -> Self:
        """With the shipped tariffs. `samples` adds made-up ones where the real ones are unknown."""
        events = [*tariff_files.shipped_events(samples), tariff_files.national_holidays()]

        def fill(tx: Transaction) -> None:
            work = Work(tx, Rulebook(), clock(), actor, command="init")
            for event in events:
                work.record(log.RULEBOOK_KEY, event)
            work.flush()

        return cls(Runtime(create_store(os.fspath(address), fill), actor, clock, executor))

    def close(self) -> None:
        self.runtime.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def acting_as(self, actor: str, role: Role, companies: Iterable[str] | None = None) -> Self:
        """The same ledger for an authenticated user, limited to a role and to some companies."""
        scope = None if companies is None else frozenset(companies)
        return type(self)(replace(self.runtime, actor=actor, role=role, companies=scope))

    def execute(self, command: Gives[R]) -> R:
        """Performs one command from `yakkan.application.commands`."""
        assert isinstance(command, Command)
        runtime = self._runtime_for(command)
        result: Result
        if command.role == "auditor":
            with runtime.reading() as reader:
                result = command.perform(cast(Work, reader))
        elif isinstance(command, RunBills) and command.supply_point is None:
            result = _run(runtime, command, no_progress, None)
        else:
            with runtime.working(keep=not vars(command).get("dry_run")) as work:
                result = execution.perform(work, command, runtime.actor)
        if isinstance(command, EraseCustomer):
            runtime.store.scrub()
        return cast(R, result)

    def submit(self, fields: Mapping[str, object]) -> dict[str, Any]:
        """`execute` for JSON: takes `{"command": NAME, ...}`, and gives a refusal as a result."""
        try:
            return self.execute(parse(fields)).model_dump(mode="json")
        except Refusal as refusal:
            return Refused.of(refusal).model_dump(mode="json")

    def preview(self, command: Command) -> Preview:
        """What the command would give, and what the next run would then issue. Stores nothing."""
        runtime = self._runtime_for(command)
        with runtime.working(keep=False) as work:
            return preview(work, command, runtime.actor)

    def _runtime_for(self, command: Command) -> Runtime:
        runtime = self.runtime
        runtime.require(command.needs())
        return (
            replace(runtime, actor=command.actor) if command.actor and not runtime.role else runtime
        )

    def bill(
        self,
        through: date | None = None,
        *,
        company: str | None = None,
        dry_run: bool = False,
        progress: Progress = no_progress,
        on_document: Callable[[DocumentView], None] | None = None,
    ) -> RunResult:
        """Issues every invoice and correction that is due, then seals the log."""
        command = checked(RunBills, {"through": through, "company": company, "dry_run": dry_run})
        return _run(self._runtime_for(command), command, progress, on_document)

    def close_month(self, company: str, month: Month, *, progress: Progress = no_progress) -> Close:
        """Records the month's close, so that `monthly_close` gives these figures from now on."""
        self.runtime.require("supervisor")
        with self._reading(month=month) as reader:
            reader.require_company(company)
            if month not in (closed := recorded_closes(reader, company)):
                require_next_close(closed, month, reader.today)
            report, figures = close(self.runtime.jobs(), reader, company, month, False, progress)
        with self.runtime.working("close_month") as work:
            if month not in (closed := recorded_closes(work, company)):
                require_next_close(closed, month, work.today)
                about = report.model_dump(include={"company", "month", "known_to", "closing"})
                event = MonthClosed(on=month_bounds(month)[1], figures=figures, **about)
                work.record(close_key(company), event)
                return report.model_copy(update={"recorded": True})
        return report if report.recorded else self.monthly_close(company, month)

    def seal(self) -> Seal:
        self.runtime.require("supervisor")
        return seal_in_steps(self.runtime.jobs(), self.runtime.now())

    def rebuild(
        self,
        *,
        despite_broken_seal: bool = False,
        reuse_numbers: bool = False,
        progress: Progress = no_progress,
    ) -> views.RebuildResult:
        """Recreates every derived table. Other writers wait, and readers see the old views.

        It refuses a broken seal, and lowers no document serial, unless told otherwise.
        """
        self._require_whole("admin")
        return views.rebuild(
            self.runtime.jobs(),
            progress,
            despite_broken_seal=despite_broken_seal,
            reuse_numbers=reuse_numbers,
        )

    def copy_to(self, address: Address, *, progress: Progress = no_progress) -> int:
        """Copies the ledger to a new file or an empty database, while it stays in use."""
        self._require_whole("admin")
        return copy_ledger(self.runtime.store, os.fspath(address), progress)


def _run(
    runtime: Runtime,
    command: RunBills,
    progress: Progress,
    on_document: Callable[[DocumentView], None] | None,
) -> RunResult:
    with runtime.reading() as reader:
        if isinstance(earlier := execution.earlier_result(reader, command), RunResult):
            return earlier
        companies = reader.holding_companies(command.company)
        through = min(command.through or reader.today, reader.today)

    @contextmanager
    def working() -> Generator[Work]:
        with runtime.working(keep=not command.dry_run) as work:
            execution.sign(work, command, runtime.actor)
            yield work

    tally = run_all(
        runtime.jobs(),
        working,
        companies,
        through,
        dry_run=command.dry_run,
        progress=progress,
        on_document=on_document,
    )
    if command.dry_run:
        return tally.result((), None)
    result = tally.result((), seal_in_steps(runtime.jobs(), runtime.now()).digest)
    if command.id:
        with runtime.working() as work:
            if execution.earlier_result(work, command) is None:
                execution.remember(work, command, result)
    return result
