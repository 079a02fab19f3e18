"""The audit page. Nothing here writes to the ledger."""

from collections.abc import Callable, Mapping
from functools import partial

from fastapi import APIRouter, Response

from ...application import Scenario
from ...application.access import require_every_company
from ...application.tariffs import read_upload
from ...domain.refusal import Refusal, refusal
from ...words import say
from ..files import cells
from .charts import chart
from .errors import status_of
from .lookup import SOUGHT, look_up
from .paging import Position, history_page
from .reading import typed, typed_day, validated
from .tasks import Task, start, tasks_of
from .visit import Form, Sent, Visit, Visitor

router = APIRouter(prefix="/audit")
EVENTS_SHOWN = 50
KINDS = (
    *("override", "reversed", "contract", "supply", "meter", "billing", "correction_issued"),
    *("account", "written_off", "customer", "task", "fuel", "tariff"),
)


@router.get("")
def audit(visit: Visitor, cursor: Position = 0) -> Response:
    query: Mapping[str, str] = visit.request.query_params
    page = partial(visit.page, "audit.html", kinds=KINDS, tasks=tasks_of(visit, "/audit"))
    try:
        names = {
            name: typed(name, query.get(name, ""), cells.read_id)
            for name in ("company", "actor", "customer", "supply_point", "contract")
        }
        since, as_of = (typed_day(name, query.get(name, "")) for name in ("since", "as_of"))
        kinds = [query["kind"]] if query.get("kind") else []
        found = history_page(visit.ledger, names, kinds, since, as_of, None, cursor, EVENTS_SHOWN)
    except Refusal as fault:
        box = fault.findings[0].field or ""
        lookup = look_up(visit, box, query[box]) if box in SOUGHT and box in query else None
        return page(status_of(fault), page=None, findings=fault.findings, lookup=lookup)
    return page(page=found, findings=(), lookup=None)


@router.post("/replay")
def replay(visit: Visitor, sent: Form) -> Response:
    company = visit.chosen_company(sent["company"])

    def work(task: Task) -> object:
        month = typed("month", sent["month"], cells.read_month)
        return visit.ledger.replay(company=company, month=month, progress=task.progress)

    return start(visit, sent, "replay", work)


@router.post("/verify")
def verify(visit: Visitor, sent: Form) -> Response:
    require_every_company(visit.ledger)

    def work(task: Task) -> object:
        return visit.ledger.verify(sent["seal"] or None, progress=task.progress)

    return start(visit, sent, "verify", work)


@router.post("/what-if")
def what_if(visit: Visitor, sent: Form) -> Response:
    company = visit.chosen_company(sent["company"])

    def scenario() -> Scenario:
        prices = {
            fuel: typed(fuel, sent[fuel], cells.read_number) for fuel in ("lng", "lpg", "propane")
        }
        fields = {
            "company": company,
            "drafts": [read_upload(sent.file.content, sent.file.name)] if sent.file else [],
            "fuel_prices": {fuel: price for fuel, price in prices.items() if price is not None},
            "fuel_percent": typed("fuel_percent", sent["fuel_percent"], cells.read_number),
            **{m: typed(m, sent[m], cells.read_month) for m in ("first_month", "last_month")},
        }
        if not any(fields[name] for name in ("drafts", "fuel_prices", "fuel_percent")):
            raise refusal("invalid_input", say("web.refused.empty_scenario"))
        return validated(Scenario, fields)

    return start_what_if(visit, sent, scenario)


def start_what_if(visit: Visit, sent: Sent, scenario: Callable[[], Scenario]) -> Response:
    def work(task: Task) -> object:
        result = visit.ledger.what_if(scenario(), progress=task.progress)
        months, bands = result.by_month, result.spread
        return {
            "figures": result.model_copy(update={"customers": ()}),
            "by_month": chart([m.name for m in months], [m.change for m in months]),
            "spread": chart([b.label for b in bands], [b.customers for b in bands]),
        }

    return start(visit, sent, "what_if", work)
