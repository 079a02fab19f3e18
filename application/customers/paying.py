"""What a customer has to pay on a day, for which documents, and how they usually pay."""

from dataclasses import dataclass
from datetime import date

from ...domain.account.customer import Customer
from ...domain.account.debts import Debt, FailedDebit
from ...domain.account.payoff import Payoff, payoff
from ...domain.extras.events import Way
from ...domain.supplying.extras import way_on


@dataclass(frozen=True)
class Owing:
    """What is open of one document, or a late charge that none has asked for yet."""

    number: str | None
    debts: list[Debt]
    payoff: Payoff
    due_on: date | None
    overdue: bool
    debit_on: date | None
    failed: FailedDebit | None


@dataclass(frozen=True)
class Paying:
    payoff: Payoff
    owing: list[Owing]  # The earliest deadline first.
    debits: dict[date, int]  # The yen that the bank has been asked for, by the day of the debit.
    ways: dict[str, Way]  # By company.

    @property
    def awaits_request(self) -> bool:
        """Whether a mandate stands for a document that no debit has asked for yet."""
        fresh = (one for one in self.owing if one.number and not (one.debit_on or one.failed))
        return any(self.ways[one.debts[0].company].pays_by == "debit" for one in fresh)


def paying_of(customer: Customer, day: date) -> Paying:
    companies = customer.companies()
    debts = [debt for company in companies for debt in customer.account(company, day).unpaid]
    by_document: dict[object, list[Debt]] = {}
    debits: dict[date, int] = {}
    for debt in sorted(debts, key=lambda debt: debt.demand.pay_by if debt.demand else date.max):
        by_document.setdefault(debt.demand or debt.invoice, []).append(debt)
        if debt.debit:
            debits[debt.debit.debit_on] = debits.get(debt.debit.debit_on, 0) + debt.unpaid
    return Paying(
        payoff=payoff(customer.book, debts, day),
        owing=[_owing(customer, own, day) for own in by_document.values()],
        debits=dict(sorted(debits.items())),
        ways={company: way_on(customer, company, day) for company in companies},
    )


def _owing(customer: Customer, debts: list[Debt], day: date) -> Owing:
    first = debts[0]
    return Owing(
        number=first.number,
        debts=debts,
        payoff=payoff(customer.book, debts, day),
        due_on=first.demand.due_on if first.demand else None,
        overdue=first.is_overdue(day),
        debit_on=first.debit.debit_on if first.debit else None,
        failed=first.failed,
    )
