"""How a charge is worked out, in full, for a paper that must state the method."""

from collections.abc import Iterator

from ...domain.tariff.fuel import FuelFormula, Window
from ...domain.tariff.plan import PlanVersion
from ...domain.tariff.rounding import Round
from .lines import cited, rounded
from .sheet import figure, yen

_FUELS = {"lng": "LNG", "lpg": "LPG", "propane": "プロパン", "butane": "ブタン"}


def calculation(version: PlanVersion, district: str | None) -> Iterator[str]:
    by_usage = all(season.tables_by is None for season in version.every_season())
    tax = "消費税等を加えます" if version.tax.basis == "added" else "消費税等を含みます"
    clause = cited(None if version.sample else version.charge_clause)
    yield (
        f"{'1か月のご使用量' if by_usage else '区分'}で料金表が1つ決まり、その基本料金に、"
        f"単位料金×ご使用量を足します{clause}。合計は{rounded(version.rounding.sum)}です。"
        f"料金には{tax}。"
    )
    is_priced = district in version.districts or version.seasons
    places = [district] if is_priced else [*version.districts]
    formulas = {place: version.in_district(place).fuel for place in places}
    alike = all(formula == formulas[places[0]] for formula in formulas.values())
    for place in places[:1] if alike else places:
        if formula := formulas[place]:
            yield f"原料費調整の方法{'' if alike else f'（{place}）'}"
            yield from _formula(formula, version.tax.basis == "included")


def _formula(fuel: FuelFormula, with_tax: bool) -> Iterator[str]:
    terms = [f"{_name(name)}×{weight}" for name, weight in fuel.weights.items()]
    terms += ["×".join([*map(_name, one.of), f"{one.weight}"]) for one in fuel.products]
    terms += [yen(fuel.constant)] if fuel.constant else []
    cap = f"上限は{yen(fuel.cap)}" if fuel.cap is not None else ""
    yield f"・平均原料価格 ＝ {' ＋ '.join(terms)}{_aside(rounded(fuel.price_rounding), cap)}"
    windows: dict[str, list[str]] = {}
    for name, window in fuel.series().items():
        windows.setdefault(_window(window), []).append(_name(name))
    yield from (f"・{'、'.join(names)}は、検針月の{when}です。" for when, names in windows.items())
    gross = "×（1＋消費税率）" if with_tax else ""
    yield (
        f"・平均原料価格と{yen(fuel.base_price)}との差{_rounding(fuel.variation_rounding)}"
        f"{yen(fuel.per)}あたり、基準単位料金を{yen(fuel.coefficient)}{gross}"
        f"{_rounding(fuel.adjustment_rounding)}上げ下げし、"
        f"小数第{fuel.decimals + 1}位以下を切り捨てます。"
    )
    if fuel.dead_band is not None:
        yield f"・差が{figure(fuel.dead_band)}円以内の月は、調整しません。"


def _name(series: str) -> str:
    return f"{_FUELS[series]}価格" if series in _FUELS else series.upper()


def _window(window: Window) -> str:
    if window.months == 1:
        return f"{window.lag}か月前の値{_rounding(window.rounding)}"
    first = window.lag + window.months - 1
    return f"{first}か月前から{window.lag}か月前までの平均{_rounding(window.rounding)}"


def _rounding(rule: Round | None) -> str:
    return _aside(rounded(rule)) if rule else ""


def _aside(*remarks: str) -> str:
    return f"（{said}）" if (said := "、".join(filter(None, remarks))) else ""
