"""Refunds by bank file (総合振込): the orders that wait, and the files that paid the others.

An order is in one place at a time, so it is never in two files that stand.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from ...words import say
from ..events import Logged
from ..refusal import invalid_input, invalid_state
from ..tariff.rulebook import Rulebook
from . import events as ev
from .requesting import check_banking_day

DAYS_AHEAD = 30
FileStatus = Literal["made", "sent", "cancelled"]


class Order(NamedTuple):
    """The payee's account is the personal data that was set at `position`."""

    position: int
    customer: str
    on: date
    amount: int
    reason: str | None


@dataclass
class RefundFile:
    made: ev.RefundFileMade
    remitter: ev.RemitterSet
    orders: list[Order]
    status: FileStatus = "made"

    @property
    def id(self) -> str:
        return self.made.file

    def require_standing(self) -> None:
        if self.status == "cancelled":
            raise invalid_state(say("debit.cancelled", request=self.id))

    def require_cancellable(self, today: date, known_unpaid: bool) -> None:
        """Cancelling a file that the bank paid would let each refund be paid again."""
        self.require_standing()
        if not known_unpaid and (self.status == "sent" or self.made.pay_on < today):
            raise invalid_state(say("refund.may_be_paid", file=self.id, pay_on=self.made.pay_on))


class Refunds:
    def __init__(self, company: str, history: Iterable[Logged]) -> None:
        self.company = company
        self.remitter: ev.RemitterSet | None = None
        self.waiting: dict[str, Order] = {}  # By customer.
        self.files: dict[str, RefundFile] = {}  # Oldest first.
        for entry in history:
            match event := entry.event:
                case ev.RemitterSet():
                    self.remitter = event
                case ev.RefundOrdered(customer=customer):
                    order = Order(entry.position, customer, event.on, event.amount, event.reason)
                    self.waiting[customer] = order
                case ev.RefundWithdrawn():
                    del self.waiting[event.customer]
                case ev.RefundFileMade():
                    assert self.remitter
                    orders = [self.waiting.pop(customer) for customer in event.customers]
                    self.files[event.file] = RefundFile(event, self.remitter, orders)
                case ev.RefundFileSent():
                    self.files[event.file].status = "sent"
                case ev.RefundFileCancelled():
                    file = self.files[event.file]
                    file.status = "cancelled"
                    self.waiting = {one.customer: one for one in file.orders} | self.waiting
                case _:
                    pass

    def next_id(self) -> str:
        return f"{self.company}-R{len(self.files) + 1:05}"


def check_pay_day(book: Rulebook, day: date, today: date) -> None:
    if day < today:
        raise invalid_input("pay_on", say("refund.day_passed", day=day))
    check_banking_day(book, "pay_on", day, today, DAYS_AHEAD)
