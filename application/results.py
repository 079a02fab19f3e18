"""What commands and queries give back. With `--json`, each is one line."""

from datetime import date
from decimal import Decimal
from typing import Literal

from ..domain.account.events import LateChargeNoticed
from ..domain.billing.bill import Bill, Part
from ..domain.billing.events import Carried, CorrectionIssued, InvoiceIssued, Unpaid
from ..domain.contracting.view import ContractView
from ..domain.refusal import Finding, Refusal
from ..domain.values import Model, Said, Text
from ..projections.holds import HoldView

__all__ = [
    "AccountResult",
    "AccountView",
    "AmendmentResult",
    "Bill",
    "Carried",
    "ContractResult",
    "ContractView",
    "DocumentView",
    "HoldView",
    "NoticeView",
    "Part",
    "ReceiptResult",
    "Refused",
    "RenewResult",
    "Result",
    "RunResult",
    "SlipResult",
    "Unpaid",
]


class Result(Model):
    """`events` are the positions in the log of what the command recorded, for `reverse`."""

    ok: Literal[True] = True
    events: tuple[int, ...] = ()
    warnings: tuple[Said, ...] = ()


class Refused(Model):
    ok: Literal[False] = False
    code: str
    message: str
    message_ja: str
    clause: str | None
    passes_on: date | None
    findings: tuple[Finding, ...]

    @staticmethod
    def of(refusal: Refusal) -> "Refused":
        first = refusal.findings[0].model_dump(include=set(Refused.model_fields))
        return Refused(**first, findings=refusal.findings)


class ContractResult(Result):
    """`findings` are what stands in the way of an open application, or what was overridden."""

    contract: ContractView
    findings: tuple[Finding, ...] = ()


class RenewResult(Result):
    renewed: int


class Addressee(Model):
    contract: str
    customer: str
    supply_point: str
    approved_on: date


class AmendmentResult(Result):
    """Whom to tell, and what the letter must hold. A formal change needs no letter."""

    notify: tuple[Addressee, ...]
    letter: tuple[Text, ...]
    may_cancel_under: str | None


class AccountView(Model):
    """Owed is positive."""

    customer: str
    as_of: date
    balance: int
    overdue: int
    credit: int
    by_company: dict[str, int]


class AccountResult(Result):
    account: AccountView


class SlipResult(Result):
    """Its event names the slip, for printing."""

    payment_number: str
    amount: int
    last_day: date


class ReceiptResult(Result):
    """Its event names the paper, for printing. `nth` is 1 for the original."""

    amount: int
    nth: int
    stamp_duty: int


class DocumentView(Model):
    """An invoice, or a correction, whose `usage`, `total` and `tax` are signed differences.

    `amount_due` is what it asks for: `total`, plus the late charges `carried`, less `credit_used`.
    After `early_until` that becomes `late_amount_due`. Earlier `unpaid` bills are only listed.
    `bill` is the whole period as this document states it. A preview has no `number`.
    """

    number: str | None
    kind: Literal["invoice", "correction"]
    event: int | None
    company: str
    supply_point: str
    customer: str
    issued_on: date
    period_start: date
    period_end: date
    usage: Decimal
    total: int
    tax: int
    late_total: int | None = None
    early_until: date | None = None
    due_on: date
    amount_due: int
    late_amount_due: int | None = None
    carried: tuple[Carried, ...] = ()
    credit_used: int = 0
    unpaid: tuple[Unpaid, ...] = ()
    corrects: str | None = None
    causes: tuple[str, ...] = ()
    caused_by: tuple[int, ...] = ()
    rules: tuple[str, ...] = ()
    late_charge_kept: int = 0
    sample: bool
    bill: Bill | None

    @staticmethod
    def of(
        document: InvoiceIssued | CorrectionIssued,
        company: str,
        supply_point: str,
        position: int | None = None,
    ) -> "DocumentView":
        own: dict[str, object]
        if isinstance(document, InvoiceIssued):
            own = {
                "kind": "invoice",
                "late_total": document.bill.late_total,
                "late_amount_due": document.late_amount_due,
                "early_until": document.bill.early_until,
                "carried": document.carried,
                "unpaid": document.unpaid,
            }
        else:
            kept = document.late_charge_kept
            own = {
                "kind": "correction",
                "corrects": document.invoice,
                "causes": document.causes,
                "caused_by": document.caused_by,
                "rules": document.rules,
                "late_charge_kept": kept.total if kept else 0,
            }
        shared = ("customer", "period_start", "period_end", "usage", "total", "tax", "due_on")
        return DocumentView.model_validate(
            {name: getattr(document.figures, name) for name in shared}
            | own
            | {
                "number": document.number or None,
                "event": position,
                "company": company,
                "supply_point": supply_point,
                "issued_on": document.on,
                "amount_due": document.amount_due,
                "credit_used": document.credit_used,
                "sample": bool(document.bill and document.bill.sample),
                "bill": document.bill,
            }
        )


class NoticeView(Model):
    """Asks for late charges that no invoice will carry."""

    number: str
    event: int
    company: str
    customer: str
    issued_on: date
    due_on: date
    amount_due: int
    carried: tuple[Carried, ...]

    @staticmethod
    def of(notice: LateChargeNoticed, position: int) -> "NoticeView":
        shared = ("number", "company", "customer", "due_on", "amount_due", "carried")
        fields = {name: getattr(notice, name) for name in shared}
        return NoticeView(event=position, issued_on=notice.on, **fields)


class RunResult(Result):
    """`documents` is filled for one supply point, and `holds` lists the first thousand."""

    through: date
    dry_run: bool
    examined: int
    issued: int
    corrected: int
    held: int
    total: int
    tax: int
    documents: tuple[DocumentView, ...]
    holds: tuple[HoldView, ...]
    notices: tuple[NoticeView, ...] = ()
    seal: str | None = None
