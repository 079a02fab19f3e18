"""When a company may stop knowing who a customer was."""

from datetime import date

from ...words import say
from ..days import DAY, months_after
from ..refusal import invalid_state, refusal
from ..tariff.rulebook import Rulebook
from .customer import Customer
from .events import Refunded

RETURN_DAYS = 60  # From the making of a refund's file, until the bank has paid or returned it.


def require_erasable(customer: Customer, book: Rulebook, today: date) -> None:
    for site in customer.sites:
        supply = site.point.supply_on(date.max)
        supplied = supply is not None and supply.customer_on(date.max) == customer.id
        contracted = any(
            contract.customer_on(date.max) == customer.id
            and contract.closure is None
            and (contract.approval is None or site.timeline(contract).last_day >= today)
            for contract in site.contracts.values()
        )
        if supplied or contracted:
            raise invalid_state(
                say("erasure.still_supplied", customer=customer.id, point=site.point.id)
            )
    for company in customer.companies():
        account = customer.account(company)
        if account.balance:
            raise invalid_state(
                say(
                    "erasure.owes" if account.balance > 0 else "erasure.in_credit",
                    yen=abs(account.balance),
                    company=company,
                )
            )
        days = [line.on for line in account.lines if line.number]
        years = book.settings(company, today).retention_years
        if days and today <= (until := months_after(max(days), 12 * years)):
            raise refusal(
                "invalid_state",
                say("erasure.retained", company=company, years=years, until=until),
                passes_on=until + DAY,
            )
    for _, entry in customer.entries:
        if type(entry) is not Refunded or not entry.refund_file:
            continue
        if today <= (until := entry.on + RETURN_DAYS * DAY):
            why = say("erasure.refund_under_way", file=entry.refund_file, until=until)
            raise refusal("invalid_state", why, passes_on=until + DAY)
