"""Letters about a contract. Each is dated today, and says how things stand today."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from ...domain.contract.contract import Contract
from ...domain.contract.timeline import Term
from ...domain.contracting.changes import plan_on
from ...domain.contracting.findings import not_started
from ...domain.days import DAY, Month, month_bounds, month_of
from ...domain.refusal import Refusal, invalid_state
from ...domain.site import Site
from ...domain.tariff.company import Settings
from ...domain.tariff.contract_rules import ContractRules
from ...domain.tariff.events import AmendmentAnnounced
from ...domain.tariff.lines import Line
from ...domain.tariff.plan import PlanVersion
from ...words import say
from ..unit_of_work.reader import Reader
from .parties import Issuer, Recipient, issuer, recipient

Kind = Literal["confirmation", "renewal", "amendment"]


@dataclass(frozen=True)
class Letter:
    """`version`, `capacity` and `term` are those of the day that the letter is about.

    `starts_on` and `term` are None while the start waits for a supply.
    """

    kind: Kind
    on: date
    issuer: Issuer
    recipient: Recipient
    contract: str
    approved_on: date
    starts_on: date | None
    ends_on: date | None
    term: Term | None
    capacity: int | None
    version: PlanVersion
    lines: list[tuple[Line, PlanVersion]]
    district: str | None
    rules: ContractRules
    settings: Settings
    sample: bool
    amendment: AmendmentAnnounced | None


def letter(reader: Reader, name: str, kind: Kind, month: Month | None = None) -> Letter:
    """Refused if there is nothing to tell; or, with `month`, nothing that falls in that month."""
    site, contract = reader.contract(name)
    if contract.approval is None:
        raise invalid_state(say("letter.not_approved", contract=name))
    today, book, company = reader.today, reader.book, site.point.company
    line = site.timeline(contract, today)
    if line.last_day < today:
        raise invalid_state(say("letter.contract_ended", contract=name))
    if line.barred:
        raise Refusal([not_started(contract, line.barred)])

    amendment = _amendment(site, contract, month) if kind == "amendment" else None
    if amendment:
        day = amendment.effective
    elif kind == "renewal":
        day = _renewal_day(site, contract, today, month)
    elif month in (None, month_of(contract.approval.on)):
        day = max(today, line.starts_on or today)
    else:
        raise invalid_state(say("letter.other_month", contract=name, month=month))

    line = site.timeline(contract, day)
    stage = line.stage_on(day) if line.stages else contract.approval
    plan = amendment.plan if amendment else stage.plan
    version = book.version(plan, max(day, min(book.plans[plan]))).value
    return Letter(
        kind=kind,
        on=today,
        issuer=issuer(reader, book, company, today),
        recipient=recipient(reader, site, contract.customer_on(max(day, today))),
        contract=name,
        approved_on=contract.approval.on,
        starts_on=line.starts_on,
        ends_on=line.exit.last_day if line.exit else None,
        term=line.term_on(day) if line.terms else None,
        capacity=stage.capacity,
        version=version,
        lines=book.lines(version, day),
        district=site.point.district_on(day),
        # An amendment is made under the tariff as it stood when notice was given.
        rules=book.rules(plan, amendment.on if amendment else day),
        settings=book.settings(company, day),
        sample=version.sample or stage.sample,
        amendment=amendment,
    )


def _renewal_day(site: Site, contract: Contract, today: date, month: Month | None) -> date:
    """The first day after the present term, or after the one that ends in `month`."""
    day = month_bounds(month)[0] if month else today
    line = site.timeline(contract, day)
    if line.terms and month in (None, month_of(line.term_on(day).end)):
        end = line.term_on(day).end
        following = site.timeline(contract, end + DAY).term_on(end + DAY)
        if following.is_renewal and end < following.start <= line.last_day:
            return following.start
    raise invalid_state(say("letter.no_renewal", contract=contract.id))


def _amendment(site: Site, contract: Contract, month: Month | None) -> AmendmentAnnounced:
    """The latest that was announced of a plan that the contract is on then, or is due to be."""
    assert contract.approval
    line = site.timeline(contract)
    for one in reversed(site.book.amendments):
        coming = [stage.plan for stage in line.stages if stage.start > one.effective]
        if (
            month in (None, month_of(one.effective))
            and contract.approval.on <= one.effective <= line.last_day
            and one.plan in (plan_on(contract, line, one.effective), *coming)
        ):
            return one
    raise invalid_state(say("letter.no_amendment", contract=contract.id))
