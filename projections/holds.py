"""The bills that the last run held back."""

import json
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ..domain.billing.events import Hold
from ..domain.refusal import Refusal
from ..domain.site import Site
from ..domain.values import Model
from .table import Database, View

NO_PERIOD = date.min  # Where the history cannot be read.


class HoldView(Model):
    """It has no period where the history cannot be read."""

    supply_point: str
    company: str
    period_start: date | None
    period_end: date | None
    usage: Decimal
    code: str
    message: str
    message_ja: str
    clause: str | None
    sentence: str | None
    values: dict[str, str]


class Row(NamedTuple):
    key: bytes
    period_end: date
    period_start: date
    supply_point: str
    company: str
    usage: str
    code: str
    message: str
    message_ja: str
    clause: str | None
    sentence: str | None
    values_json: str

    def view(self) -> HoldView:
        fields = self._asdict()
        del fields["key"]
        fields["values"] = json.loads(fields.pop("values_json"))
        unknown = {"period_start": None, "period_end": None} if self.period_end == NO_PERIOD else {}
        return HoldView.model_validate(fields | unknown)


VIEW = View("holds", Row, key=2)


def rows(key: bytes, site: Site) -> list[Row]:
    return rows_for(key, site.point.id, site.point.company, site.billing.holds)


def rows_for(key: bytes, supply_point: str, company: str, holds: Iterable[Hold]) -> list[Row]:
    return [
        Row(
            key,
            hold.period_end,
            hold.period_start,
            supply_point,
            company,
            str(hold.usage),
            hold.code,
            hold.message,
            hold.message_ja,
            hold.clause,
            hold.sentence,
            json.dumps(hold.values, sort_keys=True),
        )
        for hold in holds
    ]


def unreadable(key: bytes, supply_point: str, company: str, fault: Refusal) -> list[Row]:
    hold = Hold.of(NO_PERIOD, NO_PERIOD, Decimal(0), fault)
    return rows_for(key, supply_point, company, [hold])


def of(db: Database, companies: Sequence[str], limit: int | None = None) -> list[Row]:
    c = VIEW.c
    return VIEW.where(db, c.company.in_(companies), order_by=[c.key, c.period_end], limit=limit)
