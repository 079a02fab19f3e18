"""What a period's price depends on, besides its days, its usage and its plan."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal
from types import MappingProxyType
from typing import NamedTuple

from ...words import say
from ..refusal import invalid_input, invalid_state
from ..tariff.lines import Delivery, Option, PaysBy
from .bill import Bill, ChargeLine


class Taken(NamedTuple):
    """An option that the customer has."""

    option: str
    since: date
    event: int = 0


class Other(NamedTuple):
    """A charge that is not gas, and that falls on this period."""

    line: ChargeLine
    event: int


class Circumstances(NamedTuple):
    subsidy_exempt: bool = False
    district: str | None = None
    options: Sequence[Taken] = ()
    pays_by: PaysBy = "slip"
    delivery: Delivery = "paper"
    way_event: int = 0
    stop_notices: Sequence[int] = ()  # The events of those given in the period.
    restarts: int = 0  # After a stop for non-payment.
    others: Sequence[Other] = ()
    granted: Mapping[str, Decimal] = MappingProxyType({})  # By line, on the supply's earlier bills.
    adjustment: Decimal | None = None  # For a quote, in place of the tariff's own.

    def gas_only(self) -> "Circumstances":
        return self._replace(others=(), stop_notices=(), restarts=0)


USUAL = Circumstances()


def require_district(known: Collection[str], district: str | None) -> None:
    if district and district not in known:
        why = say(
            "district.unknown" if known else "district.none",
            district=district,
            known=", ".join(sorted(known)),
        )
        raise invalid_input("district", why)


def require_offered(offered: Mapping[str, Option], plan: str, taken: Sequence[str]) -> None:
    """And that none of them excludes another."""
    for name in taken:
        if name not in offered:
            known = ", ".join(sorted(offered))
            why = say(
                "option.unknown" if known else "option.none", option=name, plan=plan, known=known
            )
            raise invalid_input("option", why)
        if clash := set(offered[name].excludes).intersection(taken):
            why = say("option.excludes", option=name, other=min(clash))
            raise invalid_state(why, clause=offered[name].clause)


def granted_after(granted: Mapping[str, Decimal], bill: Bill) -> dict[str, Decimal]:
    stated = (line for line in bill.lines if line.kind != "other")
    return {**granted, **{one.id: granted.get(one.id, 0) + abs(one.amount) for one in stated}}
