"""The lines that a tariff adds to its basic and usage charges, and the options that bring them."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...words import say
from ..days import Month
from ..values import Model, Number, Slug, Text
from .conditions import Condition, Question
from .contract_rules import Cited, require_asked
from .rounding import EXACT, Rounded

PaysBy = Literal["slip", "debit", "card", "transfer", "counter"]
Delivery = Literal["paper", "web"]
Share = Annotated[Number, Field(le=1)]
BUILT_IN = ("basic", "equipment", "usage", "minimum")  # The ids of the lines that a table gives.


class Band(Model):
    """The size of a line where a month's usage is at most `up_to`."""

    up_to: Number | None = None
    rate: Share | None = None
    amount: Number | None = None


class Line(Cited):
    """docs/tariffs.md describes each key."""

    id: Slug
    kind: Literal["discount", "fee", "subsidy"]
    name: Text

    # Its size.
    rate: Share | None = None
    amount: Number | None = None
    bands: tuple[Band, ...] = ()
    per: Literal["bill", "m3", "meter", "stop_notice", "restart"] = "bill"
    on: tuple[Slug, ...] = ()
    usage_price: Literal["billed", "adjusted", "base"] = "billed"
    on_rounding: Rounded = EXACT
    rounding: Rounded = EXACT
    cap: Number | None = None
    total_cap: Number | None = None
    tax: Literal["included", "added", "none"] | None = None
    prorated: bool | None = None

    # When it applies.
    option: Slug | None = None
    for_months: Annotated[int, Field(ge=1, le=600)] | None = None
    at_zero: bool = True
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = ()
    first_month: Month | None = None
    last_month: Month | None = None
    tables: tuple[str, ...] = ()
    districts: tuple[Slug, ...] = ()
    pays_by: tuple[PaysBy, ...] = ()
    delivery: tuple[Delivery, ...] = ()
    group: Slug | None = None
    every_plan: bool = False

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        sizes = self.bands or (Band(rate=self.rate, amount=self.amount),)
        is_twice = self.bands and (self.rate, self.amount) != (None, None)
        if is_twice or any((one.rate is None) == (one.amount is None) for one in sizes):
            raise ValueError(say("tariff.line_size"))
        require_rising([band.up_to for band in self.bands])
        if self.per != "bill" and any(one.amount is None for one in sizes):
            raise ValueError(say("tariff.line_per"))
        if self.prorated and not self._can_be_prorated():
            raise ValueError(say("tariff.line_prorated"))
        if not self.is_prorated and self.rounding.unit % 1:
            raise ValueError(say("tariff.line_whole_yen"))
        if (self.first_month or "") > (self.last_month or "9"):
            raise ValueError(say("tariff.line_months"))
        return self

    @property
    def follows_the_way(self) -> bool:
        return bool(self.pays_by or self.delivery)

    @property
    def keeps_its_tax_basis(self) -> bool:
        """A fee of 100 yen with tax would not come to 100 again, once converted and rounded."""
        is_a_sum = self.rate is None and all(band.rate is None for band in self.bands)
        return self.tax == "none" or (self.kind == "fee" and is_a_sum)

    @property
    def is_prorated(self) -> bool:
        """It is then worked on each part of a period. Any other is worked once, on the bill."""
        if self.prorated is not None:
            return self.prorated
        return self._can_be_prorated() and not self.follows_the_way

    def _can_be_prorated(self) -> bool:
        is_plain = self.tax != "none" and self.per in ("bill", "m3") and self.total_cap is None
        return self.kind == "discount" and is_plain


class Option(Cited):
    """Something that a customer can ask for, on top of a plan."""

    name: Text
    facts: dict[str, Question] = Field(default_factory=dict[str, Question])
    conditions: tuple[Condition, ...] = ()
    excludes: tuple[Slug, ...] = ()

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        require_asked(self.facts, self.conditions)
        return self


def require_rising(bounds: list[Decimal | None]) -> None:
    stated = [bound for bound in bounds if bound is not None]
    if bounds and bounds != [*sorted(set(stated)), None]:
        raise ValueError(say("tariff.table_bounds"))
