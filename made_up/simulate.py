"""Fills a new ledger: each month people pay, are read and are billed. The last waits for a run."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from random import Random
from typing import Annotated

from pydantic import Field

from ..application import commands as c
from ..application.arguments import checking
from ..application.ledger import Ledger
from ..application.results import RunResult
from ..application.tariffs.tariff_files import shipped_events
from ..application.unit_of_work import execution
from ..application.unit_of_work.batches import Batches
from ..application.unit_of_work.keys import site_key
from ..application.unit_of_work.work import Work
from ..domain.account.events import PaymentRecorded
from ..domain.batches import batches
from ..domain.days import DAY, Month, add_months, day_in, month_of
from ..domain.progress import Progress, no_progress
from ..domain.refusal import Refusal, invalid_state
from ..domain.tariff.events import SettingsChanged, TariffAdded
from ..domain.tariff.rulebook import Rulebook
from ..domain.values import Model
from ..projections import accounts, supply_points
from ..words import say
from . import bulk, upheavals
from .households import Household, supply_point_id

__all__ = ["Population", "simulate"]  # Public.

HOMES_PER_TASK = 2000
PERIODS_PER_TASK = 12_000  # Where it reads whole histories.
TASKS_PER_COMMIT = 25
MOST_MISHAPS = 3000
MADE_UP = "made up"


class Population(Model):
    supply_points: Annotated[int, Field(ge=1, le=5_000_000)]
    months: Annotated[int, Field(ge=1, le=72)]
    seed: Annotated[int, Field(ge=0)] = 1


class Simulated(Model):
    supply_points: int
    first_month: str
    last_month: str
    issued: int
    corrected: int
    events: int


@checking
def simulate(ledger: Ledger, size: Population, *, progress: Progress = no_progress) -> Simulated:
    """`ledger` has no supply points yet. It gets the sample tariffs if it lacks them."""
    runtime, count = ledger.runtime, size.supply_points
    last = add_months(month_of(runtime.today()), -1)
    first, billed_to = add_months(last, -size.months), day_in(last, 1) - DAY
    with runtime.working() as work:
        if supply_points.any_exist(work.tx):
            raise invalid_state(say("simulation.not_empty"))
        if not any(v.value.sample for plan in work.book.plans for v in work.book.versions(plan)):
            for event in shipped_events(samples=True):
                if (
                    event.version.sample
                    if type(event) is TariffAdded
                    else type(event) is SettingsChanged
                ):
                    work.record(event)
        _perform(work, _made_up_figures(work.book, first, last, Random(size.seed)))

    # In the order of their keys, so that the indexes fill page by page.
    numbers = sorted(range(1, count + 1), key=lambda n: site_key(supply_point_id(n)))

    def shares(month: Month, homes: int = HOMES_PER_TASK) -> list[bulk.Share]:
        return [
            bulk.Share(size.seed, batch, last, size.months, month)
            for batch in batches(numbers, homes)
        ]

    def write(job: Callable[[Work, bulk.Share], None], tasks: list[bulk.Share], step: int) -> None:
        done = step * len(tasks)
        # Each commit rewrites every index page that it touched, so commit seldom.
        for some in batches(tasks, TASKS_PER_COMMIT):
            with closing(Batches(replace(runtime, actor="simulate"), job, "simulate")) as made:
                for _ in made.decide_all(some):
                    done += 1
                    progress(done * 1000 // len(tasks), (size.months + 1) * 1000)
                with runtime.working() as work:
                    list(made.store_all(work))

    apart = max(50, count // MOST_MISHAPS)
    homes, unsettled = (
        [Household(size.seed, n, last, size.months) for n in range(start, count + 1, apart)]
        for start in (1, 1 + apart // 2)
    )
    write(bulk.move_in, shares(first), 0)
    runs: list[RunResult] = []
    for step in range(1, size.months):
        month = add_months(first, step)
        write(bulk.read_and_pay, shares(month), step)
        runs.append(ledger.bill(day_in(month, 31)))
    if runs:
        with runtime.working() as work:
            _perform(work, (_late_fact(work, home, n, billed_to) for n, home in enumerate(homes)))
            _perform(work, _concessions(work, homes[::2], billed_to))
            _perform(work, upheavals.of(work, unsettled, count, billed_to))
        runs.append(ledger.bill(billed_to))
    write(bulk.read_and_pay, shares(last, PERIODS_PER_TASK // (size.months + 3)), size.months)
    with runtime.working() as work:
        _perform(work, _bounces(work, homes[1::4]))
        _perform(work, _collections(work))
    return Simulated(
        supply_points=count,
        first_month=add_months(first, 1),
        last_month=last,
        issued=sum(run.issued for run in runs),
        corrected=sum(run.corrected for run in runs),
        events=ledger.seal().events,
    )


def _perform(work: Work, commands: Iterable[c.Command]) -> None:
    for command in commands:
        with suppress(Refusal):  # Chance sometimes asks for what the rules do not allow.
            execution.perform(work, command, "simulate", typed=False)


def _made_up_figures(
    book: Rulebook, first: Month, last: Month, random: Random
) -> Iterator[c.Command]:
    opening = day_in(add_months(first, -1), 1)
    for plan in sorted(book.plans):
        known = book.versions(plan)[0].value
        if known.effective > day_in(add_months(first, 1), 1):
            earlier = {"effective": opening, "sample": True, "transition": None, "source": MADE_UP}
            yield c.AddTariff(version=known.model_copy(update=earlier))
    month, lng = add_months(first, -3), 90_000
    while month < last:
        lng = min(130_000, max(60_000, lng + 10 * random.randint(-400, 400)))
        lpg, propane = (Decimal(lng + 10 * random.randint(-800, 800)) for _ in range(2))
        yield c.PostFuelPrices(
            window_end=month, lng=Decimal(lng), lpg=lpg, propane=propane, reason=MADE_UP
        )
        month = add_months(month, 1)
        if book.subsidy_is_unposted(month):
            yield c.PostSubsidy(month=month, amount=Decimal(0), reason=MADE_UP)


def _late_fact(work: Work, home: Household, turn: int, billed_to: date) -> c.Command:
    """Something that turns out to have been different in a period that is already billed."""
    mark = [m for m in work.site(home.supply_point).point.marks() if m.reading is not None][-1]
    on, dial = home.reading_on(month_of(billed_to)) - 10 * DAY, mark.reading or Decimal(0)
    if home.plan and turn % 4 == 0:
        return c.Cancel(contract=home.contract, on=on)
    if home.plan and turn % 4 == 1:
        return c.ReportEquipmentRemoval(contract=home.contract, on=billed_to, removed_on=on)
    if turn % 8 == 7:
        return c.EndSupply(supply_point=home.supply_point, on=mark.on, reading=dial)
    return c.CorrectReading(
        supply_point=home.supply_point, on=mark.on, reading=dial + 3, reason="misread"
    )


def _concessions(work: Work, homes: list[Household], on: date) -> Iterator[c.Command]:
    """More time, or a credit note, for the latest bill."""
    for turn, home in enumerate(homes):
        for issued in list(work.site(home.supply_point).billing.issued.values())[-1:]:
            number, bill = issued.invoice.number, issued.invoice.bill
            if turn % 2:
                yield c.CreditInvoice(invoice=number, on=on, amount=500, reason="an outage")
            else:
                until = bill.due_on + 14 * DAY
                yield c.ExtendDeadline(invoice=number, on=on, until=until, reason="in hospital")


def _bounces(work: Work, homes: list[Household]) -> Iterator[c.Command]:
    for home in homes:
        for position, entry in work.customer(home.customer).entries[-1:]:
            if type(entry) is PaymentRecorded:
                on = min(entry.on + 3 * DAY, work.today)
                yield c.BouncePayment(customer=home.customer, payment=position, on=on)


def _collections(work: Work) -> Iterator[c.Command]:
    """Reminders, notices of a stop, write-offs and refunds."""
    today = work.today
    column = accounts.VIEW.c
    for turn, row in enumerate(
        accounts.VIEW.where(work.tx, column.due_on < today, order_by=[column.customer], limit=200)
    ):
        yield c.RecordReminder(customer=row.customer, on=today)
        if turn % 5 == 1:
            for point in work.customer(row.customer).supplied_at(row.company):
                yield c.RecordStopNotice(supply_point=point, on=today)
        if turn % 5 == 0:
            owed = row.resumed(work.book).overdue(today)
            yield c.WriteOff(
                customer=row.customer, on=today, amount=owed, reason="cannot be traced"
            )
    for row in accounts.VIEW.where(
        work.tx, column.credit > 0, order_by=[column.customer], limit=40
    )[::2]:
        yield c.Refund(customer=row.customer, on=today, amount=row.credit)
