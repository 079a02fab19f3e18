"""What passes between the ledger and a bank. The format of the files is an adapter's concern."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from ...domain.debit.events import Debit
from ...domain.refusal import Refusal
from ...projections.debit_register import Request, RequestView
from ..arguments import checking
from ..ledger import Ledger
from ..unit_of_work.records.personal import Details
from .finding import find_request
from .mandates import mandates
from .requests import lines, not_open
from .results import Answer

T = TypeVar("T")
Lines = Iterable[tuple[Debit, Details]]


@checking
def list_requests(ledger: Ledger, company: str | None = None) -> list[RequestView]:
    """Newest first. They hold no bank details, so any role may see them."""
    with ledger.runtime.reading() as reader:
        registers = [reader.register(name) for name in reader.visible_companies(company)]
    found = [request for register in registers for request in register.requests.values()]
    return [request.view() for request in sorted(found, key=lambda one: -one.position)]


def bank_details(ledger: Ledger, company: str, customer: str | None) -> Details | None:
    """A customer's mandate or, with no customer, the company's consignor code and account."""
    ledger.runtime.require("supervisor")
    with ledger.runtime.reading() as reader:
        consignor = reader.register(company).consignor
        if customer is None:
            return consignor and {"code": consignor.code} | consignor.account.model_dump()
        return mandates(reader, company, [reader.customer(customer).id]).get(customer)


def write_request(ledger: Ledger, request_id: str, write: Callable[[Request, Lines], T]) -> T:
    ledger.runtime.require("supervisor")
    with ledger.runtime.reading() as reader:
        request = find_request(reader, request_id)
        if request.status == "cancelled":
            raise not_open(request)
        return write(request, lines(reader, request))


def requests_to_answer(ledger: Ledger) -> list[Request]:
    """The likeliest first: last year's result must not be taken for one whose day has not come."""
    ledger.runtime.require("supervisor")
    with ledger.runtime.reading() as reader:
        registers = [reader.register(name) for name in reader.visible_companies()]
    found = (one for register in registers for one in reversed(register.requests.values()))
    return sorted(found, key=lambda r: (r.status == "cancelled", r.made.debit_on > reader.today))


def match_result(
    ledger: Ledger, candidates: list[Request], pair: Callable[[Request, Lines], list[Answer]]
) -> tuple[Request, list[Answer]]:
    """The first whose lines `pair` does not refuse. It must still be waiting for its result."""
    obstacles: list[Refusal] = []
    with ledger.runtime.reading() as reader:
        for request in candidates:
            try:
                answers = pair(request, lines(reader, request))
            except Refusal as mismatch:
                obstacles.append(mismatch)
                continue
            if not request.is_outstanding:
                raise not_open(request)
            return request, answers
    raise obstacles[0]
