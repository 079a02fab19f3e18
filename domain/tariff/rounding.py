"""A rounding that a tariff states."""

from decimal import Decimal
from typing import Annotated, Literal, Protocol

from pydantic import BeforeValidator, Field

from ..rounding import cut, floor_yen, half_up, round_up
from ..values import Model, Number

Mode = Literal["down", "up", "half_up", "none"]
_BY_MODE = {"down": cut, "up": round_up, "half_up": half_up}


class ToYen(Protocol):
    def __call__(self, value: Decimal, *, over: Decimal | int = 1) -> int: ...


class Round(Model):
    """It works on the size of a figure, so "up" makes a discount larger."""

    mode: Mode
    unit: Annotated[Number, Field(gt=0)] = Decimal(1)

    def of(self, value: Decimal, *, over: Decimal | int = 1) -> Decimal:
        """`value ÷ over`, divided exactly."""
        if self.mode == "none":
            return value if over == 1 else value / over
        size = _BY_MODE[self.mode](abs(value), self.unit, over=over)
        return -size if value < 0 and size else size

    def to_yen(self) -> ToYen:
        """For a rounding to whole yen. A run uses one for many bills, and nearly all are floors."""
        return floor_yen if self == DOWN else self._in_yen

    def _in_yen(self, value: Decimal, *, over: Decimal | int = 1) -> int:
        return int(self.of(value, over=over))


def _in_full(stated: object) -> object:
    return {"mode": stated} if isinstance(stated, str) else stated


Rounded = Annotated[Round, BeforeValidator(_in_full)]  # A mode alone is to a yen.
EXACT, DOWN = Round(mode="none"), Round(mode="down")
