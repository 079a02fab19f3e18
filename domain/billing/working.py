"""The steps of a calculation, noted by the code that does it."""

from dataclasses import dataclass, field
from typing import Literal

from ..tariff.plan import PlanVersion
from ..values import Model, Text

Rounding = Literal[
    "floor_yen", "cut_sen", "cut_price", "cut_100", "cut_meter", "half_10", "half_sen"
]

ROUNDINGS: dict[Rounding, Text] = {
    "floor_yen": Text(en="down to a yen", ja="1円未満切り捨て"),
    "cut_sen": Text(en="cut to 0.01 yen", ja="小数第3位以下切り捨て"),
    "cut_price": Text(en="cut to the tariff's decimals", ja="約款の桁未満切り捨て"),
    "cut_100": Text(en="towards zero, to 100 yen", ja="100円未満切り捨て"),
    "cut_meter": Text(en="cut to the meter resolution", ja="計量単位未満切り捨て"),
    "half_10": Text(en="half up, to 10 yen", ja="10円未満四捨五入"),
    "half_sen": Text(en="half up, to 0.01 yen", ja="小数第3位四捨五入"),
}

LABELS: dict[str, Text] = {
    name: Text(en=en, ja=ja)
    for name, en, ja in [
        ("usage", "Usage (m³)", "使用量（m³）"),
        ("estimate", "Estimated usage (m³)", "推定使用量（m³）"),
        ("exchange", "Meter exchanged", "メーター交換"),
        ("days", "Days", "日数"),
        ("prorated", "Days, prorated", "日数（日割計算）"),
        ("plan", "Plan", "料金プラン"),
        ("transition", "Previous version applies", "切り替え措置"),
        ("old_tax_rate", "Previous tax rate applies", "消費税率の経過措置"),
        ("season", "Season", "季節"),
        ("part_usage", "Usage of this part (m³)", "この区間の使用量（m³）"),
        ("table", "Table", "料金表"),
        ("fuel_average", "Fuel average (yen/t)", "3か月平均価格（円/t）"),
        ("fuel_price", "Weighted fuel price (yen/t)", "平均原料価格（円/t）"),
        ("fuel_cap", "Capped fuel price (yen/t)", "上限適用後の平均原料価格（円/t）"),
        ("variation", "Change from the base price", "原料価格変動額"),
        ("adjusted_price", "Adjusted unit price", "調整単位料金"),
        ("subsidy", "Subsidy per m³", "政府支援の値引き単価"),
        ("unit_price", "Unit price billed", "適用単位料金"),
        ("basic", "Basic charge", "基本料金"),
        ("basic_share", "Basic charge for these days", "日割後の基本料金"),
        ("charge", "Charge", "料金"),
        ("settlement", "Settled at the late price", "精算（遅収料金）"),
        ("sum", "Sum of the parts", "各区間の合計"),
        ("tax", "Consumption tax", "消費税等相当額"),
        ("total", "Total", "ご請求金額"),
        ("late_charge", "Late price", "遅収料金"),
        ("late_tax", "Tax on the late price", "遅収料金の消費税等相当額"),
        ("late_total", "Total if paid late", "遅収時のご請求金額"),
        ("early_until", "Early price until", "早収期限"),
        ("due_on", "Due", "支払期限日"),
    ]
}


class Step(Model):
    """`events` are positions in the log. A step with no clause follows the general terms."""

    step: str
    calculation: str
    result: str
    rounding: Rounding | None = None
    clause: str | None = None
    plan: str | None = None
    version: str | None = None
    events: tuple[int, ...] = ()

    @property
    def label(self) -> Text:
        return LABELS[self.step]


@dataclass
class Working:
    steps: list[Step] = field(default_factory=list[Step])

    def note(
        self,
        step: str,
        calculation: str,
        result: object,
        *,
        rounding: Rounding | None = None,
        clause: str | None = None,
        version: PlanVersion | None = None,
        events: tuple[int, ...] = (),
    ) -> None:
        self.steps.append(
            Step(
                step=step,
                calculation=calculation,
                result=str(result),
                rounding=rounding,
                clause=clause,
                plan=version.plan if version else None,
                version=str(version.effective) if version else None,
                events=tuple(position for position in events if position),
            )
        )
