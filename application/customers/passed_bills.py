"""Bills that name one customer, and that a change of name has made another's."""

from datetime import date

from ...domain.account.customer import Customer
from ...domain.account.debts import Debt
from ...domain.account.events import DebtsPassed
from ...domain.days import DAY
from ..billing.documents import documents_at
from ..unit_of_work.reader import Reader


def debtors(reader: Reader, customer: Customer, day: date) -> dict[str, str]:
    """By number, who took over each such document of this customer's, or of an earlier holder's.

    One that was settled before the change of name stays with whom it names.
    """
    if not customer.kin:
        return {}
    linked = {one.id: reader.customer_in_full(one.id) for one in (customer, *customer.kin)}
    named = {d.number: d.customer for site in customer.sites for d in documents_at(site)}
    named |= {notice.number: customer.id for notice in customer.notices()}
    found: dict[str, str] = {}
    for company in customer.companies():
        for holder in linked.values():
            for debt in holder.account(company, day).every_debt():
                former = linked.get(named.get(debt.number, ""))
                if debt.number and former and former is not holder and _was_owed(debt, former):
                    found[debt.number] = holder.id
    return found


def _was_owed(debt: Debt, former: Customer) -> bool:
    days = [
        event.on
        for _, event in former.entries
        if type(event) is DebtsPassed and event.supply_point == debt.supply_point
    ]
    if debt.unpaid or not days or debt.on >= max(days):
        return True
    on_the_eve = former.account(debt.company, max(days) - DAY)
    return any(one.number == debt.number for one in on_the_eve.unpaid)
