"""When a company may stop knowing who a customer was."""

from datetime import date

from ..days import DAY, months_after
from ..refusal import invalid_state, refusal
from ..tariff.rulebook import Rulebook
from .customer import Customer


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
                f"{customer.id} still has a supply, contract or application at {site.point.id}",
                f"供給地点 {site.point.id} に供給、契約または申込みが残っています",
            )
    for company in customer.companies():
        account = customer.account(company)
        if account.balance:
            raise invalid_state(
                f"{abs(account.balance):,} yen is owed "
                f"{'to' if account.balance > 0 else 'by'} {company}",
                f"{company} との間に {abs(account.balance):,} 円の残高があります",
            )
        days = [line.on for line in account.lines if line.number]
        days += [one.invoice.on for _, one in customer.issued(company)]
        years = book.settings(company, today).retention_years
        if days and today <= (until := months_after(max(days), 12 * years)):
            raise refusal(
                "invalid_state",
                f"{company} must keep this customer's invoices for {years} years, until {until}",
                f"請求書の保存期間中です（{until} まで）",
                passes_on=until + DAY,
            )
