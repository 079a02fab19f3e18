"""Events of a customer. Names and addresses are kept outside the log, so that they can go."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from ..billing.events import Carried, amount_due
from ..events import Event
from ..tariff.lines import Delivery, PaysBy

Method = Literal["cash", "transfer", "debit", "card", "store", "other"]
ReminderMethod = Literal["letter", "telephone", "visit", "email"]
FailureReason = Literal[
    "no_funds", "no_account", "stopped_by_depositor", "no_mandate", "stopped_by_biller", "other"
]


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

    @property
    def companies(self) -> tuple[str, ...]:
        """Those whose accounts it can change."""
        return (self.company,)


class BalanceOpened(AccountEvent):
    """Brought from another system. Owed is positive."""

    topic = "account.balance_opened"
    amount: int
    due_on: date


class _Payment(AccountEvent):
    """A payment that names no company may also meet debts with those in `shared_with`."""

    amount: int
    shared_with: tuple[str, ...] = ()
    method: Method | None = None

    @property
    def companies(self) -> tuple[str, ...]:
        return self.company, *self.shared_with


class PaymentRecorded(_Payment):
    topic = "account.payment_recorded"
    reference: str | None = None
    invoice: str | None = None
    deposit: str | None = None  # The money, reported by a bank or a store, that it is part of.

    @property
    def request(self) -> str | None:
        """The debit request that collected it."""
        return self.reference if self.method == "debit" else None


class PaymentBounced(_Payment):
    """The payment at position `payment` was made, and was taken back on `on`."""

    topic = "account.payment_bounced"
    payment: int
    request: str | None = None  # If a debit collected it.
    reason: str | None = None


class Refunded(AccountEvent):
    topic = "account.refunded"
    amount: int
    reason: str | None = None
    method: Method | None = None
    refund_file: str | None = None  # The bank file that pays it.


class RefundReturned(AccountEvent):
    """The bank sent back the transfer of `refund_file`, so the money is credit again."""

    topic = "account.refund_returned"
    amount: int
    refund_file: str
    reason: str | None = None


class WrittenOff(AccountEvent):
    """It lowers only `documents`, by their positions, so that a late payment cannot redirect it."""

    topic = "account.written_off"
    amount: int
    invoice: str | None = None
    documents: tuple[int, ...] | None = None  # Format 1 did not say.
    reason: str


class Reminded(AccountEvent):
    topic = "account.reminded"
    overdue: int
    method: ReminderMethod
    with_slip: bool = False  # The slip is the customer's next event.


@dataclass(frozen=True)
class SlipPart:
    document: str | None  # None is a balance brought from another system.
    amount: int


class SlipIssued(AccountEvent):
    """A slip apart from an invoice's own. It asks for nothing new, and moves no deadline."""

    topic = "account.slip_issued"
    reversible = False  # It can still be paid.
    parts: tuple[SlipPart, ...]
    tax: int
    last_day: date
    reissue: int

    @property
    def amount(self) -> int:
        return sum(part.amount for part in self.parts)


@dataclass(frozen=True)
class Received:
    """One company's share of the payment at position `payment`. `amount` includes `tax`."""

    payment: int
    on: date
    amount: int
    tax: int
    method: Method | None
    documents: tuple[str, ...]


@dataclass(frozen=True)
class PaidBack:
    on: date
    amount: int


class ReceiptIssued(AccountEvent):
    """`nth` is 1 for the original."""

    topic = "account.receipt_issued"
    reversible = False  # The customer has it, so the next is a copy.
    received: Received
    nth: int

    @property
    def payments(self) -> tuple[Received, ...]:
        return (self.received,)

    @property
    def amount(self) -> int:
        return self.received.amount


class PaymentsCertified(AccountEvent):
    """`nth` is 1 for the first certificate of that year."""

    topic = "account.payments_certified"
    reversible = False
    year: int
    received: tuple[Received, ...]
    refunded: tuple[PaidBack, ...]
    nth: int

    @property
    def payments(self) -> tuple[Received, ...]:
        return self.received

    @property
    def amount(self) -> int:
        return sum(one.amount for one in self.received) - sum(one.amount for one in self.refunded)


class InvoiceCredited(AccountEvent):
    """A credit note. `amount` includes `tax`."""

    topic = "account.invoice_credited"
    invoice: str
    amount: int
    tax: int
    reason: str


class DeadlineExtended(AccountEvent):
    topic = "account.deadline_extended"
    invoice: str
    until: date
    reason: str


class LateChargeNoticed(AccountEvent):
    """Late charges that no invoice will carry get a document, and a due date, of their own."""

    topic = "account.late_charge_noticed"
    reversible = False
    number: str
    carried: tuple[Carried, ...]
    due_on: date

    @property
    def amount_due(self) -> int:
        return amount_due(0, self.carried, 0)


class BillingWaySet(AccountEvent):
    """How the customer pays when there is no mandate, or gets the bill. None leaves it as it was."""

    topic = "account.way_set"
    pays_by: PaysBy | None = None
    delivery: Delivery | None = None


class DebtsPassed(AccountEvent):
    """The bills of a supply point go to `successor`. So does what belongs to no point, if `whole`."""

    topic = "account.debts_passed"
    reversible = False  # It goes when the change of name is reversed.
    supply_point: str
    successor: str
    whole: bool = False


class DebtsTaken(AccountEvent):
    """The other side of `DebtsPassed`."""

    topic = "account.debts_taken"
    reversible = False
    supply_point: str
    former: str


class MandateSet(AccountEvent):
    topic = "debit.mandate_set"
    reversible = False  # Set the right account, or end the mandate.


class MandateEnded(AccountEvent):
    topic = "debit.mandate_ended"
    reversible = False


class DebitEvent(AccountEvent):
    reversible = False
    request: str


class DebitAsked(DebitEvent):
    """`documents` are positions in the log. `in_time` is the company's setting on that day."""

    topic = "debit.asked"
    debit_on: date
    amount: int
    documents: tuple[int, ...]
    in_time: bool = True
    promised: tuple[int, ...] = ()  # Documents that said it is in time, if the setting is now off.
    listed_at: int | None = None  # The position of the request, where format 1 made it.


class DebitWithdrawn(DebitEvent):
    topic = "debit.withdrawn"


class DebitPutOff(DebitEvent):
    """The customer was left out of the request. The `documents` have until `until` to be paid."""

    topic = "debit.put_off"
    documents: tuple[int, ...]
    until: date


class DebitFailed(DebitEvent):
    topic = "debit.failed"
    amount: int
    reason: FailureReason


@dataclass(frozen=True)
class Returned:
    """A late charge that format 1 showed or took, and that is not owed."""

    invoice: str
    kind: Literal["late_charge", "interest"]
    charged_on: date
    amount: int
    tax: int
    tax_rate: Decimal


class BalanceRestated(AccountEvent):
    """The upgrade from format 1 moved the balance from `was` to `now`.

    Each charge is returned on `on`, or on its own day if that is later.
    """

    topic = "account.balance_restated"
    reversible = False
    was: int
    now: int
    returned: tuple[Returned, ...] = ()


class WriteOffRestated(AccountEvent):
    """By that day format 1 had given up `amount` more than today's rules find, or less if negative.

    It stands only while the latest write-off before it does, at `write_off`.
    """

    topic = "account.write_off_restated"
    reversible = False
    write_off: int
    amount: int
