"""Commands on a customer's account. `company` is needed only where there is more than one."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from ...domain.account import events as ev
from ...domain.account.customer import Customer
from ...domain.refusal import invalid_state
from ...domain.values import CompanyId, Day, Id, SignedYen, Words, Yen
from ...projections import log
from ..reader import Reader
from ..results import AccountResult, AccountView
from ..work import Work
from .base import Command, Instant


def account_view(reader: Reader, customer: Customer, day: date, company: str | None) -> AccountView:
    companies = reader.visible_companies(company) if company else customer.companies()
    accounts = {name: customer.account(name, day) for name in companies}
    return AccountView(
        customer=customer.id,
        as_of=day,
        balance=sum(account.balance for account in accounts.values()),
        overdue=sum(account.overdue(day) for account in accounts.values()),
        credit=sum(account.credit for account in accounts.values()),
        by_company={name: account.balance for name, account in accounts.items()},
    )


class _OnAccount(Command):
    customer: Id
    on: Day
    company: CompanyId | None = None

    def _load(self, work: Work) -> Customer:
        customer = work.customer(self.customer)
        work.require_past("on", self.on)
        if self.company:
            work.require_company(self.company)
        return customer

    def _record(self, work: Work, kind: type[ev.AccountEvent], **decided: object) -> None:
        fields = self.model_dump(include=set(kind.model_fields)) | decided
        before = work.customer(self.customer)
        work.record(log.customer_key(self.customer), kind.model_validate(fields))
        work.customer(self.customer).check_write_offs(before)

    def _result(self, work: Work) -> AccountResult:
        customer = work.customer(self.customer)
        return AccountResult(account=account_view(work, customer, work.today, None))


class RecordPayment(_OnAccount):
    """Record money received. It settles the oldest debt first, and any excess is credit."""

    command: Literal["record_payment"] = "record_payment"
    amount: Yen
    method: Literal["cash", "transfer", "debit", "card", "other"] | None = None
    reference: Id | None = None

    def perform(self, work: Work) -> AccountResult:
        customer = self._load(work)
        shares = {self.company: self.amount} if self.company else None
        for company, amount in (shares or customer.share_payment(self.on, self.amount)).items():
            self._record(work, ev.PaymentRecorded, company=company, amount=amount)
        return self._result(work)


class Refund(_OnAccount):
    """Pay credit back to the customer."""

    role = "supervisor"
    command: Literal["refund"] = "refund"
    amount: Yen
    reason: Words | None = None

    def perform(self, work: Work) -> AccountResult:
        customer = self._load(work)
        company = self.company or customer.only_company()
        customer.require_credit(company, self.on, self.amount)
        self._record(work, ev.Refunded, company=company)
        return self._result(work)


class WriteOff(_OnAccount):
    """Give up a debt: the oldest first, or one invoice and its late charge."""

    role = "supervisor"
    command: Literal["write_off"] = "write_off"
    amount: Yen
    reason: Words
    invoice: Id | None = None

    def perform(self, work: Work) -> AccountResult:
        customer = self._load(work)
        company = self.company or customer.only_company()
        customer.require_debt(company, self.on, self.amount, self.invoice)
        self._record(work, ev.WrittenOff, company=company)
        return self._result(work)


class OpenBalance(_OnAccount):
    """Bring in a balance from another system. Owed is positive, and credit negative."""

    role = "supervisor"
    command: Literal["open_balance"] = "open_balance"
    amount: SignedYen
    due_on: Annotated[Day, Field(description="Default: the company's usual days.")] | None = None

    def perform(self, work: Work) -> AccountResult:
        customer = self._load(work)
        company = self.company or customer.only_company()
        days = work.book.settings(company, self.on).due_days
        due_on = self.due_on or work.book.deadline(company, self.on, days)
        self._record(work, ev.BalanceOpened, company=company, due_on=due_on)
        return self._result(work)


class RecordReminder(_OnAccount):
    """Record that the customer was reminded of what is overdue."""

    command: Literal["record_reminder"] = "record_reminder"
    method: Literal["letter", "telephone", "visit", "email"] = "letter"

    def perform(self, work: Work) -> AccountResult:
        customer = self._load(work)
        company = self.company or customer.only_company()
        overdue = customer.account(company, self.on).overdue(self.on)
        if not overdue:
            raise invalid_state(
                f"{self.customer} has nothing overdue on {self.on}",
                f"{self.on} 時点で支払期限を過ぎた料金はありません",
            )
        self._record(work, ev.Reminded, company=company, overdue=overdue)
        return self._result(work)


class ShowAccount(Command):
    """Show a balance as of a day (default: today), as it was known at an instant."""

    role = "auditor"
    command: Literal["show_account"] = "show_account"
    customer: Id
    company: CompanyId | None = None
    as_of: Day | None = None
    known_at: Instant | None = None

    def perform(self, work: Reader) -> AccountResult:
        reader = work.known_at(self.known_at)
        customer, day = reader.customer(self.customer), self.as_of or reader.today
        return AccountResult(account=account_view(reader, customer, day, self.company))
