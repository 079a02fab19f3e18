"""The fuel-cost adjustment (原料費調整), as a tariff states it."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, model_validator

from ...words import say
from ..days import Month, add_months
from ..values import Model, Number, Slug
from .contract_rules import Cited
from .rounding import Round, Rounded

Fuel = Slug  # The name of any series: lng, butane, cp, or an exchange rate.
USUAL_FUELS = ("lng", "lpg", "propane")
HALF_UP_TO_10, DOWN_TO_100 = (
    Round(mode="half_up", unit=Decimal(10)),
    Round(mode="down", unit=Decimal(100)),
)


class Window(Model):
    """The `months` that end `lag` months before the month of reading, and their average's rounding."""

    months: Annotated[int, Field(ge=1, le=12)] = 3
    lag: Annotated[int, Field(ge=0, le=12)] = 3
    rounding: Rounded = HALF_UP_TO_10

    def before(self, month: Month) -> list[Month]:
        return [add_months(month, -self.lag - back) for back in reversed(range(self.months))]


USUAL_WINDOW = Window()


class Product(Model):
    """Such as a price in dollars times the exchange rate."""

    of: Annotated[tuple[Fuel, ...], Field(min_length=2, max_length=3)]
    weight: Number = Decimal(1)


class FuelFormula(Cited):
    """The unit price moves by `coefficient` for each `per` yen between the price and `base_price`."""

    base_price: Number
    coefficient: Number
    weights: dict[Fuel, Number] = Field(default_factory=dict[Fuel, Decimal])
    cap: Number | None = None
    decimals: int = Field(default=2, ge=0, le=4)
    average_clause: str
    variation_clause: str
    window_clause: str
    products: tuple[Product, ...] = ()
    constant: Number = Decimal(0)
    per: Annotated[Number, Field(gt=0)] = Decimal(100)
    floor: Number | None = None
    dead_band: Number | None = None
    excess_only: bool = False  # Only what lies beyond the dead band counts.
    window: Window = USUAL_WINDOW
    windows: dict[Fuel, Window] = Field(default_factory=dict[Fuel, Window])
    price_rounding: Rounded = HALF_UP_TO_10
    variation_rounding: Rounded = DOWN_TO_100
    adjustment_rounding: Rounded | None = None  # Without it, the resulting unit price is cut.

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if not self.series():
            raise ValueError(say("tariff.no_series"))
        if self.floor and self.cap is not None and self.floor > self.cap:
            raise ValueError(say("tariff.floor_above_cap"))
        if self.excess_only and self.dead_band is None:
            raise ValueError(say("tariff.excess_needs_band"))
        if unused := set(self.windows) - set(self.series()):
            raise ValueError(say("tariff.unused_window", name=min(unused)))
        return self

    def series(self) -> dict[Fuel, Window]:
        names = (*self.weights, *(name for product in self.products for name in product.of))
        return {name: self.windows.get(name, self.window) for name in names}
