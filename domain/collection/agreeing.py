"""What a clerk may agree with a customer in arrears."""

from datetime import date
from itertools import pairwise

from ...words import say
from ..account import arrangements as ev
from ..account.arrangements import Standing
from ..account.customer import Customer
from ..days import months_after
from ..refusal import invalid_input, invalid_state

# Beyond these, a day is more likely mistyped than meant.
LONGEST_PAUSE_MONTHS, FIRST_INSTALMENT_MONTHS = 12, 3
MOST_PARTS = 60


def _require_within(field: str, day: date, on: date, months: int) -> None:
    last = months_after(on, months)
    if not on <= day <= last:
        raise invalid_input(field, say("collection.day_out_of_range", first=on, last=last))


def _standing(customer: Customer, company: str, on: date) -> Standing:
    """Each arrangement is decided on those before it, so none may be slipped in behind another."""
    for later in ev.arrangements(customer.history, company)[-1:]:
        if later.on > on:
            raise invalid_input("on", say("collection.arranged_later", on=later.on))
    return Standing.of(customer, company, on)


def pause(
    customer: Customer, company: str, on: date, until: date, reason: str
) -> ev.CollectionPaused:
    _require_within("until", until, on, LONGEST_PAUSE_MONTHS)
    if _standing(customer, company, on).paused_until == until:
        raise invalid_state(say("collection.is_paused", until=until))
    return ev.CollectionPaused(
        on=on, customer=customer.id, company=company, until=until, reason=reason
    )


def resume(customer: Customer, company: str, on: date) -> ev.CollectionResumed:
    if not _standing(customer, company, on).paused_until:
        raise invalid_state(say("collection.not_paused", customer=customer.id, on=on))
    return ev.CollectionResumed(on=on, customer=customer.id, company=company)


def agree_instalments(
    customer: Customer,
    company: str,
    on: date,
    first_due_on: date,
    *,
    parts: int | None,
    each: int | None,
    with_not_due: bool,
) -> ev.InstalmentsAgreed:
    """Monthly, in `parts` or of `each` yen. It takes the place of a plan that was broken."""
    _require_within("first_due_on", first_due_on, on, FIRST_INSTALMENT_MONTHS)
    standing = _standing(customer, company, on)
    if standing.keeps_a_plan:
        raise invalid_state(say("collection.has_a_plan", customer=customer.id))
    debts = standing.account.unpaid if with_not_due else standing.arrears()
    if not (covered := [(debt.demand.event, debt.unpaid) for debt in debts if debt.demand]):
        raise invalid_state(say("account.nothing_overdue", customer=customer.id, on=on))
    amounts = _divided(sum(yen for _, yen in covered), parts, each)
    return ev.InstalmentsAgreed(
        on=on,
        customer=customer.id,
        company=company,
        documents=tuple(sorted({document for document, _ in covered})),
        instalments=tuple(
            ev.Instalment(customer.book.deadline(company, months_after(first_due_on, n), 0), yen)
            for n, yen in enumerate(amounts)
        ),
    )


def _divided(total: int, parts: int | None, each: int | None) -> list[int]:
    """Odd yen go with the first of equal parts. Of a set amount, the last is what is left."""
    if parts and not each:
        if parts > total:
            raise invalid_input("parts", say("collection.too_many_parts", total=total, most=total))
        return [total // parts + total % parts, *[total // parts] * (parts - 1)]
    if each and not parts:
        if total > each * MOST_PARTS:
            why = say("collection.too_many_parts", total=total, most=MOST_PARTS)
            raise invalid_input("each", why)
        return [upto - paid for paid, upto in pairwise([*range(0, total, each), total])]
    raise invalid_input("parts", say("collection.parts_or_each"))


def end_instalments(customer: Customer, company: str, on: date, reason: str) -> ev.InstalmentsEnded:
    if not _standing(customer, company, on).agreed.plan:
        raise invalid_state(say("collection.no_plan", customer=customer.id, on=on))
    return ev.InstalmentsEnded(on=on, customer=customer.id, company=company, reason=reason)
