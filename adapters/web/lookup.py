"""A search in each box that wants a number. The clerk types a name, and picks from what is found."""

from collections.abc import Iterator
from typing import NamedTuple

from ...application.customers import Match, contracts_after, matches
from ...domain.account.events import PaymentRecorded
from ...words import say
from .visit import Visit

# By the name of a box, what it holds.
SOUGHT = {
    "customer": "customer",
    "supply_point": "supply_point",
    "other": "supply_point",
    "contract": "contract",
    "invoice": "invoice",
    "payment": "payment",
}
MOST = 10


class Lookup(NamedTuple):
    """`found` describes each number."""

    box: str
    found: dict[str, str]
    has_more: bool


def look_up(visit: Visit, box: str, typed: str, customer: str | None = None) -> Lookup:
    """An empty box, or one for a bill or a payment, offers what the form's `customer` has."""
    sought, found = SOUGHT[box], dict[str, str]()
    is_own = customer and sought != "customer" and (not typed or sought in ("invoice", "payment"))
    query = customer if customer and is_own else typed[:200]
    hits = matches(visit.ledger, visit.request.app.state.index, query, 3 * MOST)
    for match in hits:
        if len(found) > MOST:
            break
        if not is_own or match.customer == customer:
            for number, what in _offered(visit, sought, match):
                found.setdefault(number, "　".join(filter(None, what)))
    return Lookup(box, dict([*found.items()][:MOST]), len(found) > MOST)


def _offered(
    visit: Visit, sought: str, match: Match
) -> Iterator[tuple[str, tuple[str | None, ...]]]:
    ledger, customer = visit.ledger, match.customer
    if sought == "supply_point" and match.supply_point:
        occupant = match.name if match.supplied else None
        yield match.supply_point, (match.address, occupant)
    elif customer and sought == "customer":
        yield customer, (match.name, match.telephone, match.address)
    elif customer and sought == "contract":
        for one in contracts_after(ledger, None, customer, "", MOST + 1):
            if match.contract in (None, one.contract) and match.supply_point == one.supply_point:
                status = say(f"web.status.{one.status}").to(visit.language)
                yield one.contract, (match.name, visit.plan_name(one.plan), status, match.address)
    elif customer and sought == "invoice":
        for one in reversed([*ledger.invoices(customer=customer)]):
            if one.number:
                span = say("web.common.span", first=one.period_start, last=one.period_end)
                yield one.number, (match.name, span.to(visit.language), _yen(visit, one.total))
    elif customer and sought == "payment":
        for entry in reversed([*ledger.history(customer=customer, kinds=[PaymentRecorded.topic])]):
            if not entry.reversed_by:
                yield str(entry.event), (str(entry.on), _yen(visit, entry.data["amount"]))


def _yen(visit: Visit, amount: int) -> str:
    return f"{amount:,} {say('web.common.yen').to(visit.language)}"
