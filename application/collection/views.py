"""How collection stands for a customer, and which debts are old enough to be time-barred."""

from collections.abc import Iterator
from datetime import date

from ...domain.account.arrangements import Instalment, PlanState, Standing
from ...domain.account.customer import Customer
from ...domain.batches import batches
from ...domain.collection.steps import Step, StepKind, next_steps
from ...domain.collection.time_bar import old_debts
from ...domain.days import DAY, months_after
from ...domain.values import Model, Said, Text
from ...projections import accounts
from ...words import say
from ..unit_of_work.reader import BATCH, Reader


class StepView(Model):
    """It can be taken from `due_on`. `stop_on` is the day that it names, books or calls off."""

    company: str
    customer: str
    step: StepKind
    title: Text
    due_on: date
    amount: int
    supply_point: str | None
    stop_on: date | None
    why: Said | None

    @staticmethod
    def of(step: Step, customer: str, company: str) -> "StepView":
        return StepView(
            company=company,
            customer=customer,
            step=step.kind,
            title=Text.of(say(f"collection.step.{step.kind}")),
            due_on=step.due_on,
            amount=step.amount,
            supply_point=step.site.point.id if step.site else None,
            stop_on=step.stop_on,
            why=step.why,
        )


class PlanView(Model):
    """`left` is unpaid of the plan's own bills. `behind` would bring it up to date."""

    agreed_on: date
    instalments: tuple[Instalment, ...]
    state: PlanState
    left: int
    behind: int


class CollectionView(Model):
    """`respite` says why the customer is not chased. `steps` come next, and may not be due yet."""

    company: str
    customer: str
    overdue: int
    paused_until: date | None
    plan: PlanView | None
    respite: Said | None
    steps: tuple[StepView, ...]


class OldDebtView(Model):
    """`runs_from` is the due date, or a later day on which the years began again."""

    company: str
    customer: str
    document: str | None
    unpaid: int
    due_on: date
    runs_from: date
    barred_from: date


def collection_of(customer: Customer, company: str, today: date) -> CollectionView:
    standing, shown = Standing.of(customer, company, today), None
    if (plan := standing.agreed.plan) and (progress := standing.progress()):
        shown = PlanView(agreed_on=plan.on, instalments=plan.instalments, **progress._asdict())
    respite, steps = standing.respite(), next_steps(customer, company, today)
    return CollectionView(
        company=company,
        customer=customer.id,
        overdue=standing.account.overdue(today),
        paused_until=standing.paused_until,
        plan=shown,
        respite=Said.of(respite) if respite else None,
        steps=tuple(StepView.of(step, customer.id, company) for step in steps),
    )


def time_barred(reader: Reader, company: str) -> Iterator[OldDebtView]:
    today = reader.today
    years = reader.book.settings(company, today).time_bar_years
    cutoff = months_after(today, -12 * years) + DAY  # A day's margin, for 29 February.
    owing = [one.customer for one in accounts.arrears(reader.tx, reader.book, company, cutoff)]
    for some in batches(owing, BATCH):
        reader.load_customers(some)
        for name in some:
            for debt, due_on, since, barred in old_debts(reader.customer(name), company, today):
                yield OldDebtView(
                    company=company,
                    customer=name,
                    document=debt.number,
                    unpaid=debt.unpaid,
                    due_on=due_on,
                    runs_from=since,
                    barred_from=barred,
                )
        reader.forget()
