"""A customer's statement: every movement on one account, with the running balance."""

from dataclasses import asdict
from datetime import date

from ...domain.account.account import Kind
from ...domain.values import Model, Text
from ..reader import Reader

KINDS: dict[Kind, Text] = {
    "opening": Text(en="Opening balance", ja="移行残高"),
    "invoice": Text(en="Invoice", ja="ご請求"),
    "correction": Text(en="Correction", ja="訂正"),
    "late_charge": Text(en="Late charge", ja="遅収加算額"),
    "interest": Text(en="Late interest", ja="延滞利息"),
    "payment": Text(en="Payment", ja="ご入金"),
    "refund": Text(en="Refund", ja="ご返金"),
    "write_off": Text(en="Write-off", ja="償却"),
}


class StatementLine(Model):
    on: date
    kind: Kind
    number: str | None
    invoice: str | None
    supply_point: str | None
    event: int | None
    amount: int
    tax: int
    balance: int


class OpenItem(Model):
    kind: Kind
    number: str | None
    invoice: str | None
    owed_on: date
    due_on: date | None
    unpaid: int


class Statement(Model):
    """Owed is positive. `opening` is the balance before `since`."""

    customer: str
    company: str
    since: date | None
    as_of: date
    opening: int
    closing: int
    overdue: int
    lines: tuple[StatementLine, ...]
    unpaid: tuple[OpenItem, ...]


def statements(
    reader: Reader, customer: str, company: str | None, since: date | None, as_of: date
) -> list[Statement]:
    """One for each company that the customer deals with."""
    found, result = reader.customer(customer), list[Statement]()
    for name in reader.visible_companies(company) if company else found.companies():
        account = found.account(name, as_of)
        opening = balance = sum(line.amount for line in account.lines if since and line.on < since)
        lines: list[StatementLine] = []
        for line in account.lines:
            if since is None or line.on >= since:
                balance += line.amount
                lines.append(StatementLine(**asdict(line), balance=balance))
        unpaid = [
            OpenItem(
                kind=debt.line.kind,
                number=debt.line.number,
                invoice=debt.line.invoice,
                owed_on=debt.line.on,
                due_on=debt.due_on,
                unpaid=debt.unpaid,
            )
            for debt in account.debts
        ]
        result.append(
            Statement(
                customer=customer,
                company=name,
                since=since,
                as_of=as_of,
                opening=opening,
                closing=account.balance,
                overdue=account.overdue(as_of),
                lines=tuple(lines),
                unpaid=tuple(unpaid),
            )
        )
    return result
