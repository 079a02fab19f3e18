"""The roundings that tariffs name. Each divides exactly, so no quotient is rounded twice."""

from decimal import Decimal

YEN = Decimal(1)
SEN = Decimal("0.01")
ZERO = Decimal(0)


def cut(value: Decimal, step: Decimal | int, *, over: Decimal | int = 1) -> Decimal:
    """切り捨て: `value ÷ over`, towards zero, to a multiple of `step`."""
    return value // (over * step) * step


def half_up(value: Decimal, step: Decimal | int, *, over: Decimal | int = 1) -> Decimal:
    """四捨五入 of a `value ÷ over` that is not negative."""
    return (2 * value + over * step) // (2 * over * step) * step


def round_up(value: Decimal, step: Decimal | int, *, over: Decimal | int = 1) -> Decimal:
    """切り上げ of a `value ÷ over` that is not negative."""
    steps, rest = divmod(value, over * step)
    return (steps + bool(rest)) * step


def floor_yen(value: Decimal, *, over: Decimal | int = 1) -> int:
    return int(value // over)
