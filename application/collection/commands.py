"""Pausing collection, and instalment plans. None of these changes what is owed."""

from typing import Annotated, Literal

from pydantic import Field

from ...domain.account.arrangements import ArrangementEvent, Standing, agreed
from ...domain.account.customer import Customer
from ...domain.collection import agreeing
from ...domain.collection.booked_stops import doubt, stops_for_debt
from ...domain.values import Day, Said, Whole, Words, Yen
from ...words import Message, say
from ..accounts.commands import OnAccount
from ..results import Result
from ..unit_of_work.work import Work
from .views import CollectionView, collection_of


class CollectionResult(Result):
    collection: CollectionView


class _Arrangement(OnAccount):
    def _account(self, work: Work) -> tuple[Customer, str]:
        customer = self._load(work)
        return customer, self._company(customer)


def _enter(work: Work, event: ArrangementEvent, *warnings: Message) -> CollectionResult:
    work.record(event)
    customer, company = work.customer(event.customer), event.company
    standing = Standing.of(customer, company, work.today)
    booked = [
        say("collection.stop_is_booked", point=site.point.id, day=booking.day)
        for site in customer.sites
        for booking in stops_for_debt(site)
        if (site.point.company, booking.made.customer) == (company, customer.id)
        and doubt(site, booking, standing)
    ]
    return CollectionResult(
        collection=collection_of(customer, company, work.today),
        warnings=tuple(map(Said.of, (*booked, *warnings))),
    )


class PauseCollection(_Arrangement):
    """Send no reminder or notice, and make no stop, through `until`."""

    command: Literal["pause_collection"] = "pause_collection"
    until: Annotated[Day, Field(description="The last day of the pause.")]
    reason: Words

    def perform(self, work: Work) -> CollectionResult:
        customer, company = self._account(work)
        pause = agreeing.pause(customer, company, self.on, self.until, self.reason)
        if agreed(customer.history, company).mandate:
            return _enter(work, pause, say("collection.pause_is_debited"))
        return _enter(work, pause)


class ResumeCollection(_Arrangement):
    """End a pause early."""

    command: Literal["resume_collection"] = "resume_collection"

    def perform(self, work: Work) -> CollectionResult:
        return _enter(work, agreeing.resume(*self._account(work), self.on))


class AgreeInstalments(_Arrangement):
    """Let arrears be paid in monthly instalments. Collection pauses while they are kept."""

    command: Literal["agree_instalments"] = "agree_instalments"
    first_due_on: Annotated[Day, Field(description="The day of the first instalment.")]
    parts: (
        Annotated[Whole, Field(ge=1, le=agreeing.MOST_PARTS, description="How many instalments.")]
        | None
    ) = None
    each: Annotated[Yen, Field(description="Or else the yen of each.")] | None = None
    with_not_due: Annotated[bool, Field(description="Include bills that are not yet due.")] = False

    def perform(self, work: Work) -> CollectionResult:
        customer, company = self._account(work)
        terms = self.model_dump(include={"parts", "each", "with_not_due"})
        plan = agreeing.agree_instalments(customer, company, self.on, self.first_due_on, **terms)
        asked = (d.debit for d in customer.account(company).unpaid if d.debit and plan.covers(d))
        days = sorted({debit.debit_on for debit in asked})
        warnings = [say("collection.debit_asks_already", day=day) for day in days]
        if agreed(customer.history, company).mandate:
            warnings.append(say("collection.plan_is_not_debited"))
        return _enter(work, plan, *warnings)


class EndInstalments(_Arrangement):
    """Give up an instalment plan. Collection goes on for what is overdue."""

    command: Literal["end_instalments"] = "end_instalments"
    reason: Words

    def perform(self, work: Work) -> CollectionResult:
        return _enter(work, agreeing.end_instalments(*self._account(work), self.on, self.reason))
