"""A company's debit requests, read from the log.

The register itself is a few small events a request. Each request's long list is in a stream of
its own, which is read only when it is needed.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Literal

from ..domain.debit import events as ev
from ..domain.events import Logged
from ..domain.values import Model, Said

Status = Literal["open", "applying", "closed", "cancelled"]


class RequestView(Model):
    """`applying` is a result that was interrupted; the same file again finishes it."""

    id: str
    company: str
    status: Status
    requested_on: date
    debit_on: date
    count: int
    total: int
    late_bills: int
    collected: int | None
    collected_total: int | None
    failed: int | None
    failed_total: int | None
    warnings: tuple[Said, ...] = ()


@dataclass
class Request:
    made: ev.DebitRequested
    position: int
    consignor: ev.ConsignorSet
    status: Status = "open"
    result: ev.ResultReceived | None = None

    @property
    def id(self) -> str:
        return self.made.request

    @property
    def is_outstanding(self) -> bool:
        return self.status in ("open", "applying")

    def view(self) -> RequestView:
        made, result = self.made, self.result
        return RequestView(
            **made.model_dump(include={"company", "debit_on", "count", "total", "late_bills"}),
            id=self.id,
            status=self.status,
            requested_on=made.on,
            collected=result.collected if result else None,
            collected_total=result.collected_total if result else None,
            failed=made.count - result.collected if result else None,
            failed_total=made.total - result.collected_total if result else None,
        )


class Register:
    def __init__(self, company: str, history: Iterable[Logged]) -> None:
        self.company = company
        self.consignor: ev.ConsignorSet | None = None
        self.requests: dict[str, Request] = {}  # Oldest first.
        for entry in history:
            match event := entry.event:
                case ev.ConsignorSet():
                    self.consignor = event
                case ev.DebitRequested():
                    assert self.consignor
                    self.requests[event.request] = Request(event, entry.position, self.consignor)
                case ev.RequestCancelled():
                    self.requests[event.request].status = "cancelled"
                case ev.ResultReceived():
                    request = self.requests[event.request]
                    request.status, request.result = "applying", event
                case ev.RequestClosed():
                    self.requests[event.request].status = "closed"
                case _:
                    pass

    def next_id(self) -> str:
        return f"{self.company}-D{len(self.requests) + 1:05}"

    def outstanding(self) -> list[Request]:
        return [request for request in self.requests.values() if request.is_outstanding]
