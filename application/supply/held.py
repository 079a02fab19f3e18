"""What a `Ledger` says of a supply's options, other charges and way to pay."""

from datetime import date
from decimal import Decimal
from typing import Literal

from ...domain.supplying.extras import extras_on, way_on
from ...domain.tariff.lines import Delivery, PaysBy
from ...domain.values import Id, Model, Text
from ...projections.billing.spans import span_on
from ..arguments import checking
from ..unit_of_work.runtime import Desk, When


class OptionView(Model):
    """`name` is None where the plan of the day does not offer it, so that it changes no bill."""

    option: str
    name: Text | None
    clause: str
    first_day: date
    last_day: date | None
    event: int


class ChargeView(Model):
    """`left` is what no period has borne yet, of a charge that is not monthly."""

    charge: str
    description: str
    amount: int
    monthly: bool
    parts: int
    tax: Literal["included", "added", "none"]
    tax_rate: Decimal | None
    first_day: date
    last_day: date | None
    left: int | None
    event: int


class ExtrasView(Model):
    """Of the supply that covers `as_of`: all that it has had or is due to have, oldest first."""

    supply_point: str
    as_of: date
    customer: str
    plan: str
    pays_by: PaysBy
    delivery: Delivery
    options: tuple[OptionView, ...]
    charges: tuple[ChargeView, ...]


def _unless_open(last_day: date) -> date | None:
    return None if last_day == date.max else last_day


class ExtrasDesk(Desk):
    @checking
    def extras(
        self, supply_point: Id, *, as_of: date | None = None, known_at: When = None
    ) -> ExtrasView:
        """Refused if nobody is supplied there on that day."""
        with self._reading(known_at) as reader:
            site, day = reader.site(supply_point), as_of or reader.today
            extras, supply = extras_on(site, day), site.point.supply_on(day)
            assert supply
            customer = supply.customer_on(day)
            way = way_on(reader.customer(customer), site.point.company, day)
        plan = span_on(site, day).plan
        is_priced = any(one.value.effective <= day for one in site.book.versions(plan))
        offered = site.book.options(plan, day) if is_priced else {}
        return ExtrasView(
            supply_point=supply_point,
            as_of=day,
            customer=customer,
            plan=plan,
            pays_by=way.pays_by,
            delivery=way.delivery,
            options=tuple(
                OptionView(
                    option=one.name,
                    name=offered[one.name].name if one.name in offered else None,
                    clause=one.begun.clause,
                    first_day=one.begun.on,
                    last_day=_unless_open(one.last_day),
                    event=one.event,
                )
                for one in extras.options
            ),
            charges=tuple(
                ChargeView(
                    **one.begun.model_dump(include=set(ChargeView.model_fields)),
                    first_day=one.begun.on,
                    last_day=_unless_open(one.last_day),
                    left=None if one.begun.monthly else extras.left_of(one),
                    event=one.event,
                )
                for one in extras.charges
            ),
        )
