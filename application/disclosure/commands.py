"""Recording that a paper was given, and the customer's consent to its form."""

from typing import Annotated, Literal

from pydantic import Field

from ...domain.disclosure import decisions
from ...domain.disclosure.events import ConsentRecorded, Form, Method, Paper, Purpose
from ...domain.disclosure.record import Disclosures
from ...domain.values import Day, Id, Said
from ..results import Result
from ..unit_of_work.command import Command
from ..unit_of_work.work import Work
from .papers import Customer, Plan, Short, Start, Wanted, at_a_site, supplied


class DisclosureResult(Result):
    """`lacking` names the items that the paper could not state."""

    lacking: tuple[str, ...] = ()


class RecordDisclosure(Command):
    """Record that the explanation before a contract, or the document after it, was given."""

    command: Literal["record_disclosure"] = "record_disclosure"
    paper: Paper
    supply_point: Id
    on: Day
    method: Method
    customer: Customer | None = None
    contract: Id | None = None
    plan: Plan | None = None
    purpose: Purpose = "new"
    short: Short = False
    starts_on: Start | None = None

    def perform(self, work: Work) -> DisclosureResult:
        work.require_past("on", self.on)
        wanted = Wanted(**self.model_dump(include=set(Wanted.model_fields)))
        known, what = at_a_site(work, wanted, self.on)
        given = decisions.give(known, what, self.on, self.method)
        work.record_at(known.site, given)
        warnings = tuple(map(Said.of, decisions.cautions(known, what, given)))
        return DisclosureResult(lacking=given.lacking, warnings=warnings)


class RecordConsent(Command):
    """Record a customer's consent to short, electronic or spoken forms, or its withdrawal."""

    command: Literal["record_consent"] = "record_consent"
    supply_point: Id
    on: Day
    form: Form
    customer: Customer | None = None
    withdrawn: Annotated[bool, Field(description="The customer takes it back.")] = False

    def perform(self, work: Work) -> Result:
        site = work.site(self.supply_point)
        work.require_past("on", self.on)
        customer = work.customer(self.customer or supplied(site, self.on)).id
        said = ConsentRecorded(
            on=self.on, customer=customer, form=self.form, withdrawn=self.withdrawn
        )
        work.record_at(site, *decisions.consent(Disclosures(site), said))
        return Result()
