"""Events of direct debit and of refund files. None holds a customer's bank details."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from ..account.events import FailureReason
from ..events import Event
from .bank_account import BankAccount, PostBranch

NewCode = Literal["first", "changed", "other"]


class ConsignorSet(Event):
    """The company's own contract with its bank. The account's holder is the consignor's name."""

    topic = "debit.consignor_set"
    company: str
    code: str
    account: BankAccount
    post_branch: PostBranch = "transfer"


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


class RefundEvent(Event):
    """Of a company's refunds by bank file. The money itself moves on the customer's account."""

    company: str


class RemitterSet(RefundEvent):
    """The company's code for transfers (振込依頼人コード), and the account that they leave."""

    topic = "refund.remitter_set"
    code: str
    account: BankAccount


class RefundOrdered(RefundEvent):
    """It waits for the next file, in place of any order that the customer had waiting."""

    topic = "refund.ordered"
    customer: str
    amount: int
    reason: str | None = None


class RefundWithdrawn(RefundEvent):
    topic = "refund.withdrawn"
    customer: str


class RefundFileMade(RefundEvent):
    """It pays the orders that were waiting for these customers."""

    topic = "refund.file_made"
    file: str
    pay_on: date
    customers: tuple[str, ...]
    total: int


class RefundFileSent(RefundEvent):
    topic = "refund.file_sent"
    file: str


class RefundFileCancelled(RefundEvent):
    """Its orders wait again, unless the customer has a newer one."""

    topic = "refund.file_cancelled"
    file: str
    reason: str
