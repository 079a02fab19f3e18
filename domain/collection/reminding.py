"""A reminder (督促), and the payment slip that may go with it."""

from collections.abc import Sequence
from datetime import date

from ...words import say
from ..account import slips
from ..account.arrangements import Standing
from ..account.customer import Customer
from ..account.debts import Debt
from ..account.events import Reminded, ReminderMethod, SlipIssued
from ..refusal import invalid_input, invalid_state


def remind(
    customer: Customer,
    company: str,
    on: date,
    today: date,
    method: ReminderMethod = "letter",
    *,
    with_slip: bool = False,
) -> tuple[Reminded] | tuple[Reminded, SlipIssued]:
    arrears = Standing.of(customer, company, on).arrears()
    if not (overdue := sum(debt.unpaid for debt in arrears)):
        raise invalid_state(say("account.nothing_overdue", customer=customer.id, on=on))
    reminded = Reminded(
        on=on,
        customer=customer.id,
        company=company,
        overdue=overdue,
        method=method,
        with_slip=with_slip,
    )
    if not with_slip:
        return (reminded,)
    if method != "letter":
        raise invalid_input("with_slip", say("collection.slip_needs_letter"))
    return reminded, slip_for(customer, company, on, today, arrears)


def slip_for(
    customer: Customer, company: str, on: date, today: date, debts: Sequence[Debt]
) -> SlipIssued:
    """For just what a letter asks."""
    slip = slips.issue(customer, company, on, today, [debt.number for debt in debts])
    if slip.amount != (overdue := sum(debt.unpaid for debt in debts)):
        raise invalid_state(say("collection.slip_differs", slip=slip.amount, overdue=overdue))
    return slip
