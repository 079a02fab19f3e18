"""Which paper is wanted, and what it says."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from pydantic import Field

from ...domain.disclosure import decisions
from ...domain.disclosure.contents import Contents, contents
from ...domain.disclosure.events import Paper, Purpose
from ...domain.disclosure.occasions import Occasion
from ...domain.disclosure.record import Disclosures
from ...domain.refusal import invalid_input
from ...domain.site import Site
from ...domain.tariff.plan import company_of
from ...domain.values import Day, Id, Model, PlanId
from ...words import say
from ..printing.parties import Issuer, Recipient, issuer, recipient
from ..unit_of_work.reader import Reader
from ..unit_of_work.runtime import Desk

Customer = Annotated[Id, Field(description="Default: the one who is supplied.")]
Plan = Annotated[PlanId, Field(description="If it is not yet applied for.")]
Short = Annotated[bool, Field(description="The short form, for a change or renewal.")]
Start = Annotated[Day, Field(description="The planned start, before a move-in.")]


class Wanted(Model):
    """With a plan alone, it is an explanation addressed to nobody, for the counter."""

    paper: Paper
    supply_point: Id | None = None
    customer: Customer | None = None
    contract: Id | None = None
    plan: Plan | None = None
    purpose: Purpose = "new"
    short: Short = False
    starts_on: Start | None = None


@dataclass(frozen=True)
class Disclosure:
    on: date
    issuer: Issuer
    recipient: Recipient | None
    contents: Contents


def disclosure_for(ledger: Desk, wanted: Wanted) -> Disclosure:
    with ledger.runtime.reading() as reader:
        return disclosure(reader, wanted)


def disclosure(reader: Reader, wanted: Wanted) -> Disclosure:
    """Dated today."""
    today, to = reader.today, None
    if wanted.supply_point or wanted.contract:
        known, what = at_a_site(reader, wanted, today)
        to = recipient(reader, known.site, what.occasion.customer)
    else:
        what = _for_anyone(reader, wanted)
    company = company_of(what.occasion.plan)
    return Disclosure(today, issuer(reader, reader.book, company, today), to, what)


def at_a_site(reader: Reader, wanted: Wanted, day: date) -> tuple[Disclosures, Contents]:
    decisions.require_a_short_form(wanted.purpose, wanted.short)
    if wanted.contract:
        site, contract = reader.contract(wanted.contract)
        if wanted.supply_point not in (None, site.point.id):
            why = say("disclosure.other_point", contract=contract.id, supply_point=site.point.id)
            raise invalid_input("contract", why)
    else:
        site, contract = reader.site(wanted.supply_point or ""), None
    customer = wanted.customer or (contract.customer_on(day) if contract else supplied(site, day))
    reader.customer(customer)
    known, paper = Disclosures(site), wanted.paper
    about = decisions.occasion_for(
        known, paper, wanted.purpose, day, customer, contract, wanted.plan
    )
    return known, contents(
        reader.book, site, paper, about, day, short=wanted.short, planned_start=wanted.starts_on
    )


def supplied(site: Site, day: date) -> str:
    if supply := site.point.supply_on(day):
        return supply.customer_on(day)
    raise invalid_input("customer", say("disclosure.vacant", supply_point=site.point.id, on=day))


def _for_anyone(reader: Reader, wanted: Wanted) -> Contents:
    plan, today = wanted.plan, reader.today
    if not plan or wanted.customer or (wanted.paper, wanted.purpose) != ("explanation", "new"):
        raise invalid_input("supply_point", say("disclosure.needs_subject"))
    decisions.require_a_short_form(wanted.purpose, wanted.short)
    reader.require_company(company_of(plan))
    decisions.require_offered(reader.book, plan, company_of(plan))
    about = Occasion("new", "", plan, None, today)
    return contents(reader.book, None, wanted.paper, about, today, planned_start=wanted.starts_on)
