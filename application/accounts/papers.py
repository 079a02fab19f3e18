"""Commands that issue a paper and move no money: a slip, a receipt, a certificate."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from ...domain.account import decisions, receipts, slips
from ...domain.account import events as ev
from ...domain.days import FIRST_DAY, LAST_DAY
from ...domain.refusal import invalid_state
from ...domain.values import Day, Id, Said, Whole
from ...words import Message, say
from ..billing.notices import find_numbered
from ..deposits.unconfirmed import unconfirmed
from ..results import ReceiptResult, SlipResult
from ..unit_of_work.command import Command
from ..unit_of_work.work import Work
from .commands import OnAccount


class ReissueSlip(Command):
    """Issue a new payment slip for what is still unpaid of a document. It moves no deadline."""

    command: Literal["reissue_slip"] = "reissue_slip"
    invoice: Annotated[Id, Field(description="The document that it is for.")]
    on: Day
    until: Annotated[Day, Field(description="The last day on which stores take it.")] | None = None

    def perform(self, work: Work) -> SlipResult:
        work.require_past("on", self.on)
        found = find_numbered(work, self.invoice)
        company, number = found.company, found.number or ""
        decisions.require_issued(work.customer(found.customer), company, number, self.on)
        # A change of name may have passed the debt on.
        holders = map(work.customer_in_full, (found.customer, *work.kin_of(found.customer)))
        owing = (c for c in holders if any(d.number == number for d in c.account(company).unpaid))
        customer = next(owing, None) or work.customer(found.customer)
        slip = slips.issue(customer, company, self.on, work.today, [number], self.until)
        debts = (debt for debt in customer.account(company).unpaid if debt.number == number)
        debit_days: set[date] = {debt.debit.debit_on for debt in debts if debt.debit}
        position = work.record(slip)
        return SlipResult(
            payment_number=slips.payment_number(position, customer.id),
            amount=slip.amount,
            last_day=slip.last_day,
            warnings=tuple(Said.of(say("slip.debit_open", on=day)) for day in sorted(debit_days)),
        )


class IssueReceipt(OnAccount):
    """Issue a receipt for a payment. Any after the first is marked as a reissue."""

    command: Literal["issue_receipt"] = "issue_receipt"
    payment: Annotated[Whole, Field(ge=1, description="Its event, as the statement shows it.")]

    def perform(self, work: Work) -> ReceiptResult:
        # In full, since a share of it may have come through a company that this user cannot see.
        customer = work.customer_in_full(self._load(work).id)
        companies = work.visible_companies(self.company)
        receipt = receipts.receipt(customer, self.payment, self.on, companies)
        if self.payment in unconfirmed(work, customer):
            raise invalid_state(say("receipt.unconfirmed", payment=self.payment), field="payment")
        return _issue(work, receipt)


class CertifyPayments(OnAccount):
    """Issue a certificate of a calendar year's payments."""

    command: Literal["certify_payments"] = "certify_payments"
    year: Annotated[Whole, Field(ge=FIRST_DAY.year, le=LAST_DAY.year)]

    def perform(self, work: Work) -> ReceiptResult:
        company = self._company(self._load(work))
        customer = work.customer_in_full(self.customer)
        unsure = {
            position: say("receipt.unconfirmed", payment=position)
            for position, paid in unconfirmed(work, customer).items()
            if paid.company == company and paid.on.year == self.year and paid.on <= self.on
        }
        paper = receipts.certificate(customer, company, self.year, self.on, unsure)
        return _issue(work, paper, *unsure.values())


def _issue(
    work: Work, paper: ev.ReceiptIssued | ev.PaymentsCertified, *notes: Message
) -> ReceiptResult:
    if not work.details("customer", paper.customer):
        raise invalid_state(say("receipt.erased", customer=paper.customer), field="customer")
    work.record(paper)
    duty = receipts.duty_on(*paper.payments)
    stamp = [say("receipt.needs_stamp", yen=duty)] if duty else []
    warnings = tuple(map(Said.of, (*notes, *stamp)))
    return ReceiptResult(amount=paper.amount, nth=paper.nth, stamp_duty=duty, warnings=warnings)
