"""The HTTP API. It takes tokens only, so a browser's cookies can never act through it."""

from typing import Annotated

from fastapi import APIRouter, Depends, Header, Path, Query, Request, Response
from fastapi.responses import JSONResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from ...application.access.tokens import user_of_token
from ...application.accounts.commands import account_view
from ...application.audit import history
from ...application.audit.explain import Explanation
from ...application.audit.history import HistoryEntry
from ...application.commands import parse
from ...application.customers import listing, matching
from ...application.ledger import Ledger
from ...application.results import AccountView, ContractView, DocumentView, NoticeView
from ...application.unit_of_work.records import personal
from ...domain.contracting.view import view
from ...domain.days import Month
from ...domain.refusal import invalid_input, refusal
from ...domain.values import CompanyId, Day, Id, Instant, Model
from ...words import say
from ..json_lines import read_object
from .paging import Page, Position, history_page, take
from .visit import command_id, ledger_of

router = APIRouter(prefix="/api", generate_unique_id_function=lambda route: route.name)
_bearer = HTTPBearer(auto_error=False, description="From `yakkan token issue`.")


def _caller(
    request: Request, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> Ledger:
    ledger = ledger_of(request)
    if given and (user := user_of_token(ledger, given.credentials)):
        return user.at(ledger)
    raise refusal("unauthenticated", say("web.refused.no_token"))


Caller = Annotated[Ledger, Depends(_caller)]
Limit = Annotated[int, Query(ge=1, le=1000)]
Named = Annotated[Id, Path()]
Cursor = Annotated[Id | None, Query(description="The `next` of the page before.")]


async def _body(request: Request, caller: Caller) -> bytes:
    """Not read until the token has been checked."""
    return await request.body()


class CustomerView(Model):
    """The details are null once they have been erased."""

    customer: str
    name: str | None = None
    kana: str | None = None
    telephone: str | None = None
    postal_code: str | None = None
    address: str | None = None
    email: str | None = None


class CustomerFile(CustomerView):
    account: AccountView
    supply_points: list[str]


class Feed(Model):
    """Keep `cursor` for the next call. `more` is false once the end of the log is reached."""

    items: list[HistoryEntry]
    cursor: int
    more: bool


@router.post("/commands")
def give_command(
    ledger: Caller,
    body: Annotated[bytes, Depends(_body)],
    idempotency_key: Annotated[
        Id | None, Header(description="A repeat gives the first result, like a command's `id`.")
    ] = None,
) -> Response:
    """Perform one command. The actor is the token's user, whatever the command says."""
    command = parse(read_object(body.decode("utf-8-sig", "surrogateescape"), "body"))
    if idempotency_key and command.id not in (None, idempotency_key):
        raise invalid_input("id", say("web.refused.other_key"))
    key = idempotency_key or command.id
    own = {"actor": None, "id": key and command_id(ledger.runtime.actor, key)}
    return JSONResponse(ledger.execute(command.model_copy(update=own)).model_dump(mode="json"))


@router.get("/search")
def find(
    request: Request, ledger: Caller, q: Annotated[str, Query(max_length=200)], limit: Limit = 30
) -> list[matching.Match]:
    """The console's search box."""
    with ledger.runtime.reading() as reader:
        return matching.search(reader, request.app.state.index, q, limit)


@router.get("/customers")
def list_customers(ledger: Caller, cursor: Cursor = None, limit: Limit = 100) -> Page[CustomerView]:
    """By id. Erased customers are left out."""
    with ledger.runtime.reading() as reader:
        ids, more = take(iter(listing.customer_ids(reader, cursor or "", limit + 1)), limit)
        details = personal.read(reader.tx, "customer", ids)
    items = [CustomerView(customer=name, **details[name]) for name in ids]
    return Page(items=items, next=ids[-1] if more else None)


@router.get("/customers/{customer:path}")
def get_customer(
    ledger: Caller, customer: Named, as_of: Day | None = None, known_at: Instant | None = None
) -> CustomerFile:
    """A customer's details, balance, and every supply point that they have had or applied at."""
    with ledger.runtime.reading(known_at) as reader:
        found = reader.customer(customer)
        return CustomerFile(
            customer=customer,
            account=account_view(reader, found, as_of or reader.today, None),
            supply_points=sorted(site.point.id for site in found.sites),
            **reader.details("customer", customer),
        )


@router.get("/contracts")
def list_contracts(
    ledger: Caller,
    company: CompanyId | None = None,
    customer: Id | None = None,
    cursor: Cursor = None,
    limit: Limit = 100,
) -> Page[ContractView]:
    """By id, as they stand today."""
    with ledger.runtime.reading() as reader:
        found = listing.contract_ids(reader, company, customer, cursor or "", limit + 1)
        ids, more = take(iter(found), limit)
        items = [view(*reader.contract(name), reader.today) for name in ids]
    return Page(items=items, next=ids[-1] if more else None)


@router.get("/contracts/{contract:path}")
def get_contract(
    ledger: Caller, contract: Named, as_of: Day | None = None, known_at: Instant | None = None
) -> ContractView:
    """A contract as of a day, as it was known at an instant."""
    return ledger.contract(contract, as_of=as_of, known_at=known_at)


@router.get("/invoices")
def list_invoices(
    ledger: Caller,
    company: CompanyId | None = None,
    month: Month | None = None,
    customer: Id | None = None,
    supply_point: Id | None = None,
    cursor: Position = 0,
    limit: Limit = 100,
) -> Page[DocumentView]:
    """Invoices and corrections, in the order of issue. `month` is that of the period's end."""
    found = ledger.invoices(
        company=company, month=month, customer=customer, supply_point=supply_point, after=cursor
    )
    items, more = take(found, limit)
    return Page(items=items, next=str(items[-1].event) if more else None)


@router.get("/invoices/{number}")
def get_invoice(ledger: Caller, number: Named) -> DocumentView:
    """An invoice or a correction."""
    return ledger.invoice(number)


@router.get("/invoices/{number}/explanation")
def explain_invoice(ledger: Caller, number: Named) -> Explanation:
    """Each step of the calculation, with its clause."""
    return ledger.explain(number)


@router.get("/notices")
def list_notices(
    ledger: Caller,
    company: CompanyId | None = None,
    customer: Id | None = None,
    cursor: Position = 0,
    limit: Limit = 100,
) -> Page[NoticeView]:
    """Notices of late charges that no invoice will carry, in the order of issue."""
    items, more = take(ledger.notices(company=company, customer=customer, after=cursor), limit)
    return Page(items=items, next=str(items[-1].event) if more else None)


@router.get("/notices/{number}")
def get_notice(ledger: Caller, number: Named) -> NoticeView:
    """A notice of late charges."""
    return ledger.notice(number)


@router.get("/history")
def list_history(
    ledger: Caller,
    kind: Annotated[list[Id], Query(default_factory=list, max_length=20)],
    contract: Id | None = None,
    supply_point: Id | None = None,
    customer: Id | None = None,
    company: CompanyId | None = None,
    actor: Id | None = None,
    since: Day | None = None,
    as_of: Day | None = None,
    known_at: Instant | None = None,
    cursor: Position = 0,
    limit: Limit = 100,
) -> Page[HistoryEntry]:
    """Newest first. A kind is a topic, its first part (`contract`), or `override`."""
    subjects = {"contract": contract, "supply_point": supply_point, "customer": customer}
    who = {"company": company, "actor": actor}
    return history_page(ledger, subjects | who, kind, since, as_of, known_at, cursor, limit)


@router.get("/events")
def read_feed(ledger: Caller, cursor: Position = 0, limit: Limit = 100) -> Feed:
    """Every event after `cursor`, oldest first. Other companies' count towards `limit`, unseen."""
    with ledger.runtime.reading() as reader:
        items, reached = history.feed(reader, cursor, limit)
        return Feed(items=items, cursor=reached, more=reached < reader.last_position())
