"""The wording of single charge lines, as a bill has them and as a tariff states them."""

from collections.abc import Iterator
from decimal import Decimal

from ...domain.billing.bill import ChargeLine
from ...domain.tariff.lines import Line
from ...domain.tariff.rounding import DOWN, Round
from ...words import in_terms
from .sheet import figure, percent, volume, yen

TAXES = {"included": "税込", "added": "税抜", "none": "消費税の対象外"}
_MODES = {"down": "切り捨て", "up": "切り上げ", "half_up": "四捨五入"}
_COUNTED = {"meter": "個", "stop_notice": "件", "restart": "回"}


def cited(clause: str | None) -> str:
    return f"（約款 {in_terms(clause, 'ja')}）" if clause else ""


def rounded(rule: Round) -> str:
    return "" if rule.mode == "none" else f"{yen(rule.unit)}未満{_MODES[rule.mode]}"


def limits(line: Line) -> Iterator[str]:
    """What makes a line differ from its rate times what it is worked on."""
    if line.rounding.mode != "none":
        yield rounded(line.rounding)
    elif not line.is_prorated and (line.bands or line.rate is not None or line.per == "m3"):
        yield rounded(DOWN)
    if line.cap is not None:
        yield f"1か月の上限 {yen(line.cap)}"
    if line.total_cap is not None:
        yield f"通算の上限 {yen(line.total_cap)}"


def worked(line: ChargeLine, stated: Line | None) -> str:
    """How a discount, a fee or a subsidy came about. A flat sum may need no words."""
    if stated is None:
        return ""
    said = [_product(line.quantity, line.price, stated)] if line.quantity and line.price else []
    return "、".join([*said, *limits(stated), *([TAXES["none"]] if line.tax == "none" else [])])


def _product(quantity: Decimal, price: Decimal, stated: Line) -> str:
    if stated.per == "bill":
        return f"{yen(quantity)} × {percent(price)}"
    basis = f"（{TAXES[stated.tax]}）" if stated.tax in ("included", "added") else ""
    count = volume(quantity) if stated.per == "m3" else figure(quantity) + _COUNTED[stated.per]
    return f"{yen(price)}{basis} × {count}"
