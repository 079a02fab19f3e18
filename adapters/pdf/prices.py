"""The wording of a plan's prices, for any paper that states them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ...domain.tariff.company import Settings
from ...domain.tariff.lines import Band, Line
from ...domain.tariff.plan import PlanVersion
from ...domain.tariff.tables import LoadFactor, Season
from ...domain.tariff.tables import Table as Prices
from .lines import TAXES, cited, limits
from .sheet import Block, Facts, Pair, Row, Table, figure, percent, volume, yen

Stated = Sequence[tuple[Line, PlanVersion]]  # Each line with its home, as `Rulebook.lines` gives.

_KINDS = {"discount": "割引", "fee": "手数料", "subsidy": "支援による値引き"}
_PER = {
    "bill": "1か月",
    "m3": "1\u00a0m³",
    "meter": "メーター1個",
    "stop_notice": "供給停止の予告1件",
    "restart": "供給の再開1回",
}
_BUILT_IN = {"basic": "基本料金", "equipment": "設備料金", "usage": "従量料金"}
_USAGE_PRICES = {"adjusted": "政府の支援による値引きの前", "base": "原料費調整の前"}
_WAYS = {
    "slip": "払込票",
    "debit": "口座振替",
    "card": "クレジットカード",
    "transfer": "振込",
    "counter": "窓口",
    "paper": "紙",
    "web": "ウェブ",
}


def prices(
    title: str, version: PlanVersion, lines: Stated, settings: Settings, district: str | None
) -> Iterator[Block]:
    """Tables, adjustment, discounts and fees: in `district`, or in each if that has no prices."""
    is_priced = district in version.districts or version.seasons
    places = [district] if is_priced else [*version.districts]
    for place in places:
        own = version.in_district(place)
        where = f"　{_district(settings, place)}" if place in version.districts else ""
        yield _tables(own, title + where)
        if pairs := [*_method(own)]:
            yield Facts("", pairs)
    here = [one for one in lines if not one[0].districts or set(one[0].districts) & set(places)]
    if here:
        rows = [row for line, home in here for row in _line(line, home, version, here, settings)]
        yield Table("割引・手数料など", [], rows)


def _district(settings: Settings, district: str | None) -> str:
    named = settings.districts.get(district or "")
    return named.name if named else district or ""


def _tables(version: PlanVersion, title: str) -> Table:
    rows: list[Row] = []
    for season in version.seasons:
        if len(version.seasons) > 1:
            rows.append(Row([_season(season)], "group"))
        spans = _spans([table.up_to for table in season.tables], season.tables_by)
        for table, span in zip(season.tables, spans, strict=True):
            rows += _table(version, table, f"{table.name}　{span}" if span else "すべて")
    unit = "基準単位料金" if version.fuel or version.posted_adjustment else "単位料金"
    by = "区分" if any(season.tables_by for season in version.seasons) else "1か月のご使用量"
    headings = [by, "基本料金（1か月）", unit]
    return Table(f"{title}（{TAXES[version.tax.basis]}）", headings, rows, figures=2)


def _spans(bounds: Sequence[Decimal | None], by: LoadFactor | None = None) -> Iterator[str]:
    """What each of these upper bounds covers. A single one covers everything, and says nothing."""
    shown = figure if by else volume
    for above, up_to in zip((None, *bounds), bounds, strict=False):
        ends = [f"{shown(above)}を超え"] if above is not None else []
        ends += [f"{shown(up_to)}まで"] if up_to is not None else []
        span = " ".join(ends) + ("る場合" if ends and up_to is None else "")
        yield f"負荷率 {span}" if by and span else span


def _table(version: PlanVersion, table: Prices, name: str) -> Iterator[Row]:
    basic = yen(table.basic)
    if table.per_capacity is not None:
        basic += f" ＋ {yen(table.per_capacity)} × 契約使用可能量"
    yield Row([name, basic, "" if table.unit_price is None else f"{yen(table.unit_price)}/m³"])
    for fact, price in table.per_quantity.items():
        yield Row([f"{_quantity(version, fact)} 1 につき", f"＋ {yen(price)}", ""], "detail")
    if table.equipment is not None:
        yield Row(["設備料金", f"＋ {yen(table.equipment)}", ""], "detail")
    for block, span in zip(table.blocks, _spans([b.up_to for b in table.blocks]), strict=True):
        span = span.replace("る場合", "る").replace("まで", "までの") or "すべての"
        yield Row([f"{span}分", "", f"{yen(block.unit_price)}/m³"], "detail")


def _quantity(version: PlanVersion, fact: str) -> str:
    assert version.contract
    return version.contract.facts[fact].label.ja


def _season(season: Season) -> str:
    months = "・".join(map(str, season.months))
    name = f"{season.name.ja if season.name else ''}（{months}月の検針分）"
    return name + ("　一般料金を適用します" if season.use_general else "")


def _method(version: PlanVersion) -> Iterator[Pair]:
    if any(table.blocks for season in version.seasons for table in season.tables):
        yield "従量料金", "ご使用量を段階に分け、それぞれの単位料金で計算して合計します。"
    for by in dict.fromkeys(season.tables_by for season in version.seasons if season.tables_by):
        of = _quantity(version, by.of) + (f" × {figure(by.times)}" if by.times != 1 else "")
        over = [_quantity(version, by.over)] if by.over else []
        over += [figure(by.per)] if by.per != 1 else []
        yield "負荷率", " ÷ ".join([of, *over]) + cited(by.clause)
    if fuel := version.fuel:
        yield "原料費調整", f"単位料金は、原料価格に応じて毎月変わります{cited(fuel.clause)}。"
    if posted := version.posted_adjustment:
        how = (
            f"単位料金は、当社が毎月お知らせする調整額を加減して決まります{cited(posted.clause)}。"
        )
        yield "原料費調整", how


def _line(
    line: Line, home: PlanVersion, version: PlanVersion, lines: Stated, settings: Settings
) -> Iterator[Row]:
    source = "" if home.plan == version.plan else f"{home.name.ja}の"
    names = _BUILT_IN | {one.id: one.name.ja for one, _ in lines}
    yield Row([f"{line.name.ja}（{source}約款 {line.clause}）　{_KINDS[line.kind]}"], "group")
    bands = line.bands or (Band(rate=line.rate, amount=line.amount),)
    for band, span in zip(bands, _spans([band.up_to for band in bands]), strict=True):
        when = f"1か月のご使用量が {span}　" if span else ""
        if band.rate is not None:
            on = "・".join(names.get(name, name) for name in line.on) or "ガス料金"
            price = _USAGE_PRICES.get(line.usage_price)
            on += f"（{price}）" if price else ""
            yield Row([f"{when}{on}に対して", percent(band.rate)])
        else:
            basis = TAXES[line.tax or version.tax.basis]
            yield Row([f"{when}{_PER[line.per]}につき（{basis}）", yen(band.amount or 0)])
    rivals = [o.name.ja for o, _ in lines if line.group and o.group == line.group and o is not line]
    terms = [*limits(line), *_when(line, home, settings)]
    terms += [f"{'・'.join(rivals)}とは、額の大きい一つだけ"] if rivals else []
    if terms:
        yield Row(["／".join(terms), ""], "detail")


def _when(line: Line, home: PlanVersion, settings: Settings) -> Iterator[str]:
    if option := home.options.get(line.option or ""):
        yield f"「{option.name.ja}」のお申し込みが必要"
        yield from (condition.needs.ja for condition in option.conditions)
    for name, other in home.options.items():
        if option and (name in option.excludes or line.option in other.excludes):
            yield f"「{other.name.ja}」とは併用できません"
    if line.for_months:
        yield f"適用の開始から{line.for_months}か月間"
    if line.first_month or line.last_month:
        ends = (line.first_month, line.last_month)
        yield "〜".join(f"{m[:4]}年{int(m[5:])}月" if m else "" for m in ends) + "の検針分"
    for allowed, sentence in (
        ([str(month) for month in line.months], "{}月の検針分"),
        (line.tables, "料金表{}の場合"),
        ([_district(settings, district) for district in line.districts], "{}のみ"),
        ([_WAYS[way] for way in line.pays_by], "{}でお支払いの場合"),
        ([_WAYS[way] for way in line.delivery], "請求書を{}で受け取る場合"),
    ):
        if allowed:
            yield sentence.format("・".join(allowed))
    if not line.at_zero:
        yield f"ご使用量が {volume(0)} の月を除く"
