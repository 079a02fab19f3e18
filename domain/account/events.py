"""Events of a customer. Names and addresses are kept outside the log, so that they can go."""

from datetime import date
from typing import Literal

from ..events import Event


class CustomerEvent(Event):
    customer: str


class CustomerRegistered(CustomerEvent):
    topic = "customer.registered"
    company: str | None = None


class DetailsChanged(CustomerEvent):
    topic = "customer.details_changed"
    fields: tuple[str, ...]


class CustomerErased(CustomerEvent):
    topic = "customer.erased"
    reason: str


class AccountEvent(CustomerEvent):
    """Something on the customer's account with one company."""

    reversible = True
    company: str


class BalanceOpened(AccountEvent):
    """Brought from another system. Owed is positive."""

    topic = "account.balance_opened"
    amount: int
    due_on: date


class PaymentRecorded(AccountEvent):
    topic = "account.payment_recorded"
    amount: int
    method: Literal["cash", "transfer", "debit", "card", "other"] | None = None
    reference: str | None = None


class Refunded(AccountEvent):
    topic = "account.refunded"
    amount: int
    reason: str | None = None


class WrittenOff(AccountEvent):
    """With `invoice`, only that invoice, its corrections and its late charge are given up."""

    topic = "account.written_off"
    amount: int
    invoice: str | None = None
    reason: str


class Reminded(AccountEvent):
    topic = "account.reminded"
    overdue: int
    method: Literal["letter", "telephone", "visit", "email"]
