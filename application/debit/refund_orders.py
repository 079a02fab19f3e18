"""Ordering refunds by bank transfer. An order moves no money until it is in a file."""

from collections.abc import Iterator
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from ...domain.account import decisions
from ...domain.account.account import Account
from ...domain.debit import events as ev
from ...domain.debit.bank_account import OWN_LETTERS, GivenAccount, PayeeType
from ...domain.refusal import checked, invalid_input, invalid_state
from ...domain.values import CompanyId, Id, Said, Words, Yen
from ...projections import accounts
from ...words import Message, say
from ..billing.notices import awaits_bill
from ..results import Result
from ..unit_of_work.command import Command
from ..unit_of_work.reader import Reader
from ..unit_of_work.records import personal
from ..unit_of_work.work import Work
from .commands import OwnAccount
from .directory import doubts, with_names

MOST_YEN = 10**10 - 1  # The width of the file's field.
_Typed = Annotated[str, Field(max_length=200)] | None


class _Payee(GivenAccount):
    account_type: PayeeType = "ordinary"


class Due(NamedTuple):
    """Credit left with someone who has gone. `obstacle` is why it needs a person's look."""

    customer: str
    account: Account
    obstacle: Message | None


class SetRemitter(OwnAccount, Command):
    """Set the company's code for transfers (振込依頼人コード), and the account that pays refunds."""

    role = "admin"
    command: Literal["set_remitter"] = "set_remitter"

    def perform(self, work: Work) -> Result:
        held, account = work.refunds(self.company).remitter, self.account()
        if held is None or (held.code, held.account) != (self.code, account):
            work.record(
                ev.RemitterSet(on=work.today, company=self.company, code=self.code, account=account)
            )
        return Result(warnings=doubts(self, OWN_LETTERS))


class OrderRefund(Command):
    """Put a refund in line for the next bank file: to the account given, or else the mandate's."""

    role = "supervisor"
    command: Literal["order_refund"] = "order_refund"
    customer: Id
    company: CompanyId | None = None
    amount: Annotated[Yen, Field(description="Default: all of the credit.")] | None = None
    reason: Words | None = None
    bank_code: _Typed = None
    branch_code: _Typed = None
    account_type: PayeeType | None = None
    account_number: _Typed = None
    holder: Annotated[_Typed, Field(description="In kana, as the bank has it.")] = None

    def perform(self, work: Work) -> Result:
        customer = work.customer(self.customer)
        company = self.company or decisions.only_company(customer)
        refunds = work.refunds(company)
        waiting = refunds.waiting.get(self.customer)
        if not (amount := self.amount or customer.account(company).credit):
            raise invalid_state(say("refund.no_credit", customer=self.customer))
        if amount > MOST_YEN:
            raise invalid_input("amount", say("refund.too_large", most=MOST_YEN))
        decisions.refund_by_file(customer, company, work.today, amount, None, refunds.next_id())
        payee, warnings = self._payee(work, company)
        held = work.details("payee", personal.mandate_subject(self.customer, company))
        if not waiting or (waiting.amount, waiting.reason, held) != (amount, self.reason, payee):
            _order(work, company, self.customer, amount, self.reason, payee)
            if waiting:
                warnings += (Said.of(say("refund.replaced", amount=waiting.amount)),)
        if any(
            awaits_bill(work, customer, s) for s in customer.sites if s.point.company == company
        ):
            warnings += (Said.of(say("refund.bill_to_come")),)
        return Result(warnings=warnings)

    def _payee(self, work: Work, company: str) -> tuple[personal.Details, tuple[Said, ...]]:
        given = self.model_dump(include=set(_Payee.model_fields), exclude_none=True)
        # Forms fill in the type by themselves, so that alone gives no account.
        if given.keys() - {"account_type"}:
            payee = checked(_Payee, given)
            return with_names(payee.details()), doubts(payee)
        if mandate := _payable_mandate(work, company, self.customer):
            return mandate, ()
        raise invalid_state(say("refund.no_account"), field="account_number")


class OrderRefundsDue(Command):
    """Order the refund of all credit left with those who have gone, to their mandates' accounts."""

    role = "supervisor"
    command: Literal["order_refunds_due"] = "order_refunds_due"
    company: CompanyId

    def perform(self, work: Work) -> Result:
        work.flush()
        passed_over = 0
        for customer, account, obstacle in list(due(work, self.company)):
            if obstacle:
                passed_over += 1
            else:
                payee = _payable_mandate(work, self.company, customer)
                _order(work, self.company, customer, account.credit, None, payee)
        warning = Said.of(say("refund.passed_over", count=passed_over))
        return Result(warnings=(warning,) if passed_over else ())


class WithdrawRefund(Command):
    """Take back an order that is not yet in a file. The credit stays on the account."""

    role = "supervisor"
    command: Literal["withdraw_refund"] = "withdraw_refund"
    customer: Id
    company: CompanyId | None = None

    def perform(self, work: Work) -> Result:
        customer = work.customer(self.customer)
        company = self.company or decisions.only_company(customer)
        if self.customer not in work.refunds(company).waiting:
            raise invalid_state(say("refund.none_waits", customer=self.customer))
        work.record(ev.RefundWithdrawn(on=work.today, company=company, customer=self.customer))
        return Result()


def due(reader: Reader, company: str) -> Iterator[Due]:
    """Those with no order waiting."""
    waiting = reader.refunds(company).waiting
    for name, account in accounts.gone_with_credit(reader.tx, reader.book, [company]):
        if name not in waiting:
            yield Due(name, account, _obstacle(reader, company, name))


def _obstacle(reader: Reader, company: str, name: str) -> Message | None:
    customer = reader.customer(name)
    if any(awaits_bill(reader, customer, s) for s in customer.sites if s.point.company == company):
        return say("refund.bill_to_come")
    if decisions.was_returned_last(customer, company):
        return say("refund.came_back")
    if customer.account(company).credit > MOST_YEN:
        return say("refund.too_large", most=MOST_YEN)
    return None if _payable_mandate(reader, company, name) else say("refund.no_account")


def _payable_mandate(reader: Reader, company: str, customer: str) -> personal.Details:
    """Empty if none is in force, or its account takes no transfers."""
    mandate = reader.details("mandate", personal.mandate_subject(customer, company))
    if not mandate or mandate["account_type"] == "tax_reserve":
        return {}
    return with_names({name: one for name, one in mandate.items() if name != "customer_number"})


def _order(
    work: Work, company: str, customer: str, yen: int, reason: str | None, payee: personal.Details
) -> None:
    work.record(
        ev.RefundOrdered(
            on=work.today, company=company, customer=customer, amount=yen, reason=reason
        )
    )
    work.set_details("payee", personal.mandate_subject(customer, company), payee)
