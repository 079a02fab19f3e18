"""Events of direct debit. None holds a customer's bank details."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from ..account.events import AccountEvent, FailureReason
from ..events import Event
from .bank_account import BankAccount

NewCode = Literal["first", "changed", "other"]


class MandateSet(AccountEvent):
    topic = "debit.mandate_set"
    reversible = False  # Set the right account, or end the mandate.


class MandateEnded(AccountEvent):
    topic = "debit.mandate_ended"
    reversible = False


class ConsignorSet(Event):
    """The company's own contract with its bank. The account's holder is the consignor's name."""

    topic = "debit.consignor_set"
    company: str
    code: str
    account: BankAccount


@dataclass(frozen=True, slots=True)
class Debit:
    """What one customer is asked for: debts dated up to `covers_to`."""

    customer: str
    amount: int
    covers_to: date
    new_code: NewCode = "other"


@dataclass(frozen=True, slots=True)
class Failure:
    request: str
    customer: str
    covers_to: date
    reason: FailureReason


class RequestEvent(Event):
    company: str
    request: str


class DebitRequested(RequestEvent):
    """`late_bills` counts the bills whose early period ends before `debit_on`."""

    topic = "debit.requested"
    debit_on: date
    count: int
    total: int
    late_bills: int = 0


class DebitsListed(RequestEvent):
    """One page of a request."""

    topic = "debit.listed"
    debits: tuple[Debit, ...]


class FailuresRetried(RequestEvent):
    """Only format 1 wrote it."""

    topic = "debit.failures_retried"
    failures: tuple[Failure, ...]


class RequestCancelled(RequestEvent):
    topic = "debit.request_cancelled"
    reason: str


class ResultReceived(RequestEvent):
    """`answers` is a digest of each debit's result, the same however the file was saved."""

    topic = "debit.result_received"
    name: str
    sha256: str
    answers: str
    collected: int
    collected_total: int


class FailuresCarried(RequestEvent):
    """Only format 1 wrote it."""

    topic = "debit.failures_carried"
    failures: tuple[Failure, ...]


class RequestClosed(RequestEvent):
    """Every payment and failure of the result is on its account."""

    topic = "debit.request_closed"
