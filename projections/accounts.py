"""The accounts view: what is open on each account, enough to resume it without its history."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import Literal

from pydantic import TypeAdapter
from sqlalchemy import Connection

from ..domain.account.account import Account
from ..domain.account.customer import Customer
from ..domain.account.debts import Debt, Money
from ..domain.account.events import AccountEvent
from ..domain.tariff.rulebook import Rulebook
from . import sql, tables
from .sql import Values

Owner = tuple[str, str]  # A customer and a company.
Which = Literal["owing", "in_credit", "with_balance", "failed_debit", "to_carry"]

_WHERE: dict[Which, str] = {
    "owing": "unpaid > 0",
    "in_credit": "credit > 0",
    "with_balance": "(unpaid > 0 or credit > 0)",
    "failed_debit": "failed_debit = 1",
    "to_carry": "to_carry = 1",
}
_SELECT = "select customer, company, day, items from accounts a"
_UNSUPPLIED = (
    "not exists (select 1 from occupants o join supply_points s on s.key = o.key "
    "where o.customer = a.customer and s.customer = a.customer and s.company = a.company)"
)
_UPSERT = "on conflict (customer, company) do update set " + ", ".join(
    f"{column.name} = excluded.{column.name}" for column in list(tables.accounts.columns)[2:]
)


@cache
def _items() -> TypeAdapter[tuple[list[Debt], list[Money]]]:
    return TypeAdapter(tuple[list[Debt], list[Money]])


def row_of(customer: str, account: Account) -> Values:
    unpaid, items = account.unpaid, None
    if account.debts or account.credits:
        items = _items().dump_json((account.debts, account.credits), exclude_defaults=True).decode()
    due_on = min([day for debt in unpaid if (day := debt.due_on)], default=None)
    return (
        customer,
        account.company,
        account.day.isoformat(),
        sum([debt.unpaid for debt in unpaid]),
        account.credit,
        due_on and due_on.isoformat(),
        int(any(debt.is_unshown for debt in unpaid)),
        int(any(debt.failed and not debt.debit for debt in unpaid)),
        items,
    )


def account_rows(customers: Sequence[Customer]) -> list[Values]:
    return [
        row_of(customer.id, account)
        for customer in customers
        for account in map(customer.account, customer.companies())
        if account.day > date.min or _has_entry(customer, account.company)
    ]


def _has_entry(customer: Customer, company: str) -> bool:
    events = (entry.event for entry in customer.history)
    return any(isinstance(event, AccountEvent) and event.company == company for event in events)


def write(connection: Connection, accounts: Iterable[tuple[str, Account]]) -> None:
    rows = sorted(row_of(customer, account) for customer, account in accounts)
    sql.execute_all(connection, "insert into accounts values", rows, _UPSERT)


def _resumed(book: Rulebook, rows: Iterable[Values]) -> Iterator[tuple[str, Account]]:
    for customer, company, day, items in rows:
        debts, credits = _items().validate_json(items) if items else ((), ())
        yield customer, Account(company, book, date.fromisoformat(day), debts, credits)


def of(connection: Connection, book: Rulebook, customers: Collection[str]) -> dict[Owner, Account]:
    rows = sql.fetch_in(connection, f"{_SELECT} where customer in", sorted(customers))
    return {(customer, account.company): account for customer, account in _resumed(book, rows)}


def where(
    connection: Connection, book: Rulebook, company: str, which: Which, *, gone: bool = False
) -> Iterator[tuple[str, Account]]:
    """By customer. `gone` keeps those whom the company does not supply."""
    query = f"{_SELECT} where company = ? and {_WHERE[which]}"
    rows = sql.fetch(connection, f"{query} and {_UNSUPPLIED}" if gone else query, company)
    return _resumed(book, sorted(rows))


def overdue(
    connection: Connection, book: Rulebook, company: str, day: date
) -> Iterator[tuple[str, Account]]:
    query = f"{_SELECT} where company = ? and due_on < ?"
    return _resumed(book, sorted(sql.fetch(connection, query, company, day.isoformat())))
