"""Direct debit by Zengin (全銀) files. Changing anything, or seeing a file, needs a supervisor."""

from datetime import date
from hashlib import sha256

from ...application.debit import requests
from ...application.debit.finding import find_request
from ...application.debit.results import Outcome, Source, apply_answers
from ...application.ledger import Ledger
from ...application.unit_of_work.jobs import Progress, no_progress
from ...projections.debit_register import RequestView
from .matching import match
from .reading import read_result
from .writing import request_records

__all__ = [
    "Outcome",
    "RequestView",
    "apply_result",
    "cancel_request",
    "list_requests",
    "request_debit",
    "request_file",
]


def request_debit(ledger: Ledger, company: str, debit_on: date) -> RequestView:
    """Asks for all that customers with a mandate owe, less what open requests already ask for."""
    return requests.request_debit(ledger.runtime, company, debit_on)


def cancel_request(ledger: Ledger, request_id: str, reason: str) -> RequestView:
    """For a request that the bank never took. Its bills can then be requested again."""
    return requests.cancel_request(ledger.runtime, request_id, reason)


def list_requests(ledger: Ledger, company: str | None = None) -> list[RequestView]:
    """Newest first. They hold no bank details, so any role may see them."""
    with ledger.runtime.reading() as reader:
        registers = [reader.register(name) for name in reader.visible_companies(company)]
    found = [request for register in registers for request in register.requests.values()]
    return [request.view() for request in sorted(found, key=lambda one: -one.position)]


def request_file(ledger: Ledger, request_id: str) -> bytes:
    ledger.runtime.require("supervisor")
    with ledger.runtime.reading() as reader:
        request = find_request(reader, request_id)
        if request.status == "cancelled":
            raise requests.not_open(request)
        return b"".join(request_records(reader, request))


def apply_result(
    ledger: Ledger, content: bytes, name: str, progress: Progress = no_progress
) -> Outcome:
    """Nothing is stored unless the whole file adds up and answers one open request."""
    ledger.runtime.require("supervisor")
    result = read_result(content)
    with ledger.runtime.reading() as reader:
        request, answers = match(reader, result)
    printable = "".join(char if char.isprintable() else "?" for char in name[:200])
    source = Source(printable, sha256(content).hexdigest())
    return apply_answers(ledger.runtime, request.id, answers, source, progress)
