"""Commands on direct debit. A customer's bank details are stored outside the log."""

from typing import Annotated, Literal

from pydantic import Field

from ...domain.account.events import MandateEnded, MandateSet
from ...domain.debit.bank_account import (
    OWN_LETTERS,
    BankAccount,
    ConsignorCode,
    CustomerNumber,
    GivenAccount,
    OwnType,
    PayerType,
    PostBranch,
    customer_number_for,
)
from ...domain.debit.events import ConsignorSet
from ...domain.refusal import invalid_state
from ...domain.values import CompanyId, Day, Id
from ...words import say
from ..results import Result
from ..supply.recording import note_ways_everywhere
from ..unit_of_work.command import Command
from ..unit_of_work.records import personal
from ..unit_of_work.work import Work
from .directory import doubts


class _OnMandate(Command):
    customer: Id
    company: CompanyId
    on: Day

    def _held(self, work: Work) -> personal.Details:
        work.require_company(self.company)
        work.customer(self.customer)
        work.require_past("on", self.on)
        return work.details("mandate", personal.mandate_subject(self.customer, self.company))

    def _record(
        self, work: Work, kind: type[MandateSet | MandateEnded], details: personal.Details
    ) -> None:
        for _, event in work.customer(self.customer).entries:
            of_mandate = isinstance(event, MandateSet | MandateEnded)
            if of_mandate and event.company == self.company and event.on > self.on:
                raise invalid_state(
                    say("debit.mandate_changed_later", customer=self.customer, on=event.on),
                    field="on",
                )
        work.record(kind(on=self.on, customer=self.customer, company=self.company))
        work.set_details("mandate", personal.mandate_subject(self.customer, self.company), details)
        note_ways_everywhere(work, self.customer, self.company)


class SetMandate(GivenAccount, _OnMandate):
    """Collect a customer's bills from this bank account. The same again changes nothing."""

    command: Literal["set_mandate"] = "set_mandate"
    account_type: PayerType
    customer_number: (
        Annotated[CustomerNumber, Field(description="As the bank knows the customer.")] | None
    ) = None

    def perform(self, work: Work) -> Result:
        held = self._held(work)
        number = self.customer_number or held.get("customer_number")
        details = self.details()
        details["customer_number"] = number or customer_number_for(self.customer)
        if details != held:
            self._record(work, MandateSet, details)
        return Result(warnings=doubts(self))


class EndMandate(_OnMandate):
    """Stop collecting by direct debit. A request that is already open still stands."""

    command: Literal["end_mandate"] = "end_mandate"

    def perform(self, work: Work) -> Result:
        if not self._held(work):
            raise invalid_state(
                say("debit.no_mandate", customer=self.customer, company=self.company)
            )
        self._record(work, MandateEnded, {})
        return Result()


class OwnAccount(GivenAccount):
    """The company's account, with the code that its bank gave it for one service."""

    account_type: OwnType
    company: CompanyId
    code: ConsignorCode

    def account(self) -> BankAccount:
        details = self.details()
        details.pop("symbol", None)
        return BankAccount.model_validate(details)


class SetConsignor(OwnAccount, Command):
    """Set the company's consignor code (委託者コード), and the account that debits are paid into."""

    role = "admin"
    command: Literal["set_consignor"] = "set_consignor"
    post_branch: Annotated[
        PostBranch, Field(description="How the bank wants a Japan Post account's branch.")
    ] = "transfer"

    def perform(self, work: Work) -> Result:
        held = work.register(self.company).consignor
        given = self.model_dump(include={"company", "code", "post_branch"})
        event = ConsignorSet(on=work.today, account=self.account(), **given)
        if held is None or held.model_copy(update={"on": event.on}) != event:
            work.record(event)
        return Result(warnings=doubts(self, OWN_LETTERS))
