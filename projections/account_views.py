"""The rows of the views that describe accounts."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from pydantic_core import to_json
from sqlalchemy import Table

from ..domain.account.customer import Customer
from . import tables
from .site_views import iso
from .sql import Values


def account_rows(customers: Sequence[Customer]) -> dict[Table, list[Values]]:
    accounts: list[Values] = []
    debts: list[Values] = []
    for customer in customers:
        for company in customer.companies():
            account = customer.account(company)
            owner = customer.id, company
            entered = any(vars(e.event).get("company") == company for e in customer.history[1:])
            if entered or account.credit or account.settled_to > date.min:
                settled_to = account.lines[-1].on if account.credit else account.settled_to
                carry = to_json(to_carry).decode() if (to_carry := account.to_carry()) else None
                accounts.append((*owner, account.credit, settled_to.isoformat(), carry))
            seen = Counter[str]()
            for debt in account.debts:
                line = debt.line
                ref = line.number or f"{line.kind}:{line.invoice or line.event}"
                seen[ref] += 1
                ref += f":{seen[ref]}" if seen[ref] > 1 else ""
                debts.append((*owner, ref, line.kind, iso(line.on), iso(debt.due_on), debt.unpaid))
    return {tables.accounts: accounts, tables.debts: debts}
