"""All that the customer page shows, from one reading of the ledger."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from ...application.accounts.commands import account_view
from ...application.accounts.statement import OpenItem, Statement, statements
from ...application.audit import history
from ...application.billing.documents import documents
from ...application.billing.drafting import outstanding
from ...application.billing.notices import notices
from ...application.commands import ShowContract
from ...application.results import (
    AccountView,
    ContractResult,
    ContractView,
    DocumentView,
    NoticeView,
)
from ...application.tariffs.advice import Advice, advise
from ...application.unit_of_work.reader import Reader
from ...application.unit_of_work.records import personal
from ...domain.billing.events import Hold
from ...domain.days import FIRST_DAY, month_of
from ...domain.metering.supply_point import Mark, Supply
from ...domain.site import Site
from ...domain.tariff.plan import general_plan
from .charts import Chart, chart

MONTHS_CHARTED = 24


@dataclass
class Place:
    """A supply point, as it concerns one customer. `waiting` is for the next run to issue."""

    id: str
    company: str
    address: str | None
    reading_day: int
    plan: str
    supply: Supply | None
    supplied: bool
    last_reading: Mark | None
    contracts: list[ContractResult]
    steps: dict[str, list[str]]  # What can be done next, by contract.
    waiting: list[DocumentView]
    holds: list[Hold]
    chart: Chart | None

    @property
    def since(self) -> date | None:
        """Unknown for some supplies that came from another system."""
        return self.supply.first_day if self.supply and self.supply.first_day > FIRST_DAY else None


@dataclass
class Dossier:
    id: str
    details: personal.Details
    account: AccountView
    debited: list[str]  # The companies that hold a mandate.
    places: list[Place]
    documents: list[DocumentView]
    notices: list[NoticeView]
    unpaid: dict[str | None, list[OpenItem]]  # By the document that asks for it.
    statements: list[Statement]
    advice: list[Advice]
    timeline: list[history.HistoryEntry]


def dossier(reader: Reader, customer: str, day: date) -> Dossier:
    found = reader.customer(customer)
    issued = list(documents(reader, customer=customer, as_of=day))
    places = [_place(reader, site, customer, day, issued) for site in found.sites]
    accounts = statements(reader, customer, None, None, day)
    unpaid: dict[str | None, list[OpenItem]] = {}
    for item in (item for one in accounts for item in one.unpaid):
        unpaid.setdefault(item.number, []).append(item)
    # Today's page also lists what is recorded for a day to come, such as a cancellation.
    until = history.Filter(until=None if day == reader.today else day)
    return Dossier(
        id=customer,
        details=reader.details("customer", customer),
        account=account_view(reader, found, day, None),
        debited=[
            company
            for company in found.companies()
            if reader.details("mandate", personal.mandate_subject(customer, company))
        ],
        places=sorted(places, key=lambda place: (not place.supplied, place.id)),
        documents=issued[::-1],
        notices=[one for one in notices(reader, None, customer, 0) if one.issued_on <= day][::-1],
        unpaid=unpaid,
        statements=accounts,
        advice=advise(reader, customer, day, {}),
        timeline=history.of_customer(reader, customer, until)[::-1],
    )


def _place(
    reader: Reader, site: Site, customer: str, day: date, issued: Sequence[DocumentView]
) -> Place:
    point = site.point
    own = [s for s in point.supplies() if customer in dict(s.customers).values()]
    supply = next((s for s in reversed(own) if s.first_day <= day), None)
    marks = [m for m in supply.marks if m.on <= day and m.reading is not None] if supply else []
    contracts = [
        ShowContract(contract=contract.id, as_of=day).perform(reader)
        for contract in reversed(site.contracts.values())
        if contract.application.on <= day
        and customer in (contract.application.customer, contract.customer_on(day))
    ]
    active = [one.contract.plan for one in contracts if one.contract.status == "active"]
    due = outstanding(reader, site, day) if day == reader.today and reader.upto is None else None
    return Place(
        id=point.id,
        company=point.company,
        address=reader.details("supply_point", point.id).get("address"),
        reading_day=point.reading_day_on(day),
        plan=active[0] if active else general_plan(point.company),
        supply=supply,
        supplied=bool(supply and supply.covers(day) and supply.customer_on(day) == customer),
        last_reading=marks[-1] if marks else None,
        contracts=contracts,
        steps={one.contract.contract: _next_steps(site, one.contract, day) for one in contracts},
        waiting=[
            DocumentView.of(document, point.company, point.id)
            for document in (due.documents if due else ())
            if document.figures.customer == customer
        ],
        holds=[h for h in (due.holds if due else ()) if any(s.covers(h.period_end) for s in own)],
        chart=_usage_and_cost([one for one in issued if one.supply_point == point.id]),
    )


def _next_steps(site: Site, shown: ContractView, day: date) -> list[str]:
    """Only those that the contract's state and its tariff allow."""
    rules, is_open = site.book.rules(shown.plan, day), shown.status == "applied"
    runs = shown.status in ("approved", "active")
    undecided = runs and site.contracts[shown.contract].awaiting_review()
    offered = {
        "approve": is_open,
        "review_contract": undecided or shown.contract in site.held_back(),
        "record_inspection": is_open or runs,
        "reject": is_open,
        "withdraw": is_open,
        "merge_meters": is_open and rules.merged_meters,
        "change_type": runs,
        "change_capacity": runs and rules.capacity,
        "decline_renewal": runs and rules.renewal,
        "report_equipment_removal": runs,
        "report_lapsed_condition": runs,
        "succeed": runs,
        "cancel": runs,
    }
    return [step for step, is_offered in offered.items() if is_offered]


def _usage_and_cost(issued: Sequence[DocumentView]) -> Chart | None:
    """Corrections are differences, so a month's documents add up to its right figures."""
    by_month: dict[str, list[DocumentView]] = {}
    for one in issued:
        by_month.setdefault(month_of(one.period_end), []).append(one)
    months = sorted(by_month)[-MONTHS_CHARTED:]
    return chart(
        months,
        [sum(one.usage for one in by_month[month]) for month in months],
        [sum(one.total for one in by_month[month]) for month in months],
    )
