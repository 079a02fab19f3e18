"""The geometry of a chart. templates/parts.html draws it as SVG."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from math import ceil, floor, log10
from typing import NamedTuple

from ...application.results import DocumentView
from ...domain.days import Month, month_of

MONTHS_CHARTED = 24
WIDTH, HEIGHT = 720, 190
LEFT, RIGHT, TOP, BOTTOM = 62, 664, 10, 168
INTERVALS, MOST_LABELS, WIDEST_BAR = 4, 9, 34


class Tick(NamedTuple):
    y: float
    bar: Decimal
    line: Decimal


class Column(NamedTuple):
    label: str
    labelled: bool
    value: int | Decimal
    x: float
    top: float
    height: float
    line_value: int | None
    line_y: float


class Chart(NamedTuple):
    columns: list[Column]
    ticks: list[Tick]
    bar_width: float
    has_line: bool
    frame: tuple[int, int, int, int] = (WIDTH, HEIGHT, LEFT, RIGHT)


def _axis(values: Sequence[int | Decimal]) -> tuple[Decimal, Decimal]:
    """The lowest tick and a round step, such that zero is on a tick and every value fits."""
    low, high = min(0, *values), max(0, *values)
    unit = 10 ** max(floor(log10((high - low) / INTERVALS or 1)), 0)
    steps = (Decimal(unit * times) for times in (1, 2, 3, 4, 5, 10, 20))
    step = next(s for s in steps if ceil(high / s) - floor(low / s) <= INTERVALS)
    return floor(low / step) * step, step


def chart(
    labels: Sequence[str], bars: Sequence[int | Decimal], line: Sequence[int | None] = ()
) -> Chart | None:
    """Bars on the left axis, and a line on the right one, with no point where a value is None."""
    if not labels:
        return None
    left, right = _axis(bars), _axis([value or 0 for value in line] or [0])

    def y(value: int | Decimal, axis: tuple[Decimal, Decimal] = left) -> float:
        return round(BOTTOM - float((value - axis[0]) / axis[1]) * (BOTTOM - TOP) / INTERVALS, 1)

    slot, every = (RIGHT - LEFT) / len(labels), ceil(len(labels) / MOST_LABELS)
    columns = [
        Column(
            label=label,
            labelled=(len(labels) - 1 - n) % every == 0,
            value=value,
            x=round(LEFT + slot * (n + 0.5), 1),
            top=min(y(value), y(0)),
            height=round(abs(y(value) - y(0)), 1),
            line_value=line[n] if line else None,
            line_y=y(line[n] or 0, right) if line else 0,
        )
        for n, (label, value) in enumerate(zip(labels, bars, strict=True))
    ]
    levels = [(left[0] + n * left[1], right[0] + n * right[1]) for n in range(INTERVALS + 1)]
    ticks = [Tick(y(bar), bar, other) for bar, other in levels]
    return Chart(columns, ticks, round(min(slot * 0.62, WIDEST_BAR), 1), bool(line))


def usage_and_cost(
    issued: Iterable[DocumentView], carried: Mapping[Month, Decimal]
) -> Chart | None:
    """Corrections are differences, so a month's documents add up to its right figures.

    What is `carried` from another system has a usage, and no cost.
    """
    by_month: dict[str, list[DocumentView]] = {}
    for one in issued:
        by_month.setdefault(month_of(one.period_end), []).append(one)
    months = sorted({*by_month, *carried})[-MONTHS_CHARTED:]
    return chart(
        months,
        [
            carried.get(month, 0) + sum(one.usage for one in by_month.get(month, ()))
            for month in months
        ],
        [
            sum(one.total for one in by_month[month]) if month in by_month else None
            for month in months
        ],
    )
