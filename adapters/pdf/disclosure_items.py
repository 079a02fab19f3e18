"""The wording of each item of rule 13(1): the rulebook's part, and then the company's own."""

from collections.abc import Iterator

from ...domain.disclosure import items
from ...domain.disclosure.contents import Contents
from ...domain.tariff.company import Settings
from ...domain.tariff.contract_rules import Cited, ContractRules
from ...domain.tariff.plan import PlanVersion
from ...words import say
from .calculation import calculation
from .letters import bar_terms, payment_terms, renewal_terms
from .prices import prices
from .sheet import Block, Paragraphs, day, days, figure, volume

TITLES = {
    1: "小売事業者",
    2: "媒介・取次・代理",
    3: "お問い合わせ先",
    4: "媒介等の連絡先",
    5: "お申し込み",
    6: "供給開始の予定日",
    7: "料金と計算方法",
    8: "設備の費用",
    9: "その他のご負担",
    10: "期間限定の割引",
    11: "計量と料金の算定",
    12: "お支払い",
    13: "熱量と成分",
    14: "ガスの圧力",
    15: "ガスグループ",
    16: "託送上の責任",
    17: "契約期間",
    18: "契約の更新",
    19: "変更・解約の方法",
    20: "変更・解約の時期",
    21: "違約金など",
    22: "変更・解約の条件",
    23: "当社からの解約等",
    24: "災害時の制限",
    25: "保安上の責任",
    26: "ご使用の制限",
    27: "その他の重要事項",
}
_FRAMES = {
    "retailer_number": "ガス小売事業者の登録番号　{}",
    "telephone": "電話　{}",
    "contact_hours": "苦情・お問い合わせの受付時間　{}",
    "standard_heat_mj": "標準熱量　{} MJ/m³",
    "lowest_heat_mj": "最低熱量　{} MJ/m³",
    "highest_pressure_kpa": "ガス栓の出口での最高圧力　{} kPa",
    "lowest_pressure_kpa": "ガス栓の出口での最低圧力　{} kPa",
}


def name_of(lack: str) -> str:
    return say(f"disclosure.name.{lack}").ja


def gap(lack: str) -> str:
    return f"【未登録：{name_of(lack)}】"


def wording(number: int, what: Contents) -> str:
    rules = what.version.contract if what.version else None
    lines = [*_of_any_tariff(number, what)]
    lines += _of_a_plan(number, rules, what) if rules else _of_the_general_tariff(number)
    for name in items.STATED.get(number, ()):
        value = getattr(what.settings, name)
        lines.append(gap(name) if value is None else _FRAMES.get(name, "{}").format(value))
    if number == 3 and what.settings.contact_email:
        lines.append(f"電子メール　{what.settings.contact_email}")
    return "\n".join(lines)


def charges(version: PlanVersion, what: Contents) -> Iterator[Block]:
    """All that the paper says of a plan's prices."""
    stated = what.lines[version.plan]
    yield from prices(f"{version.name.ja}の料金表", version, stated, what.settings, what.district)
    yield Paragraphs("", [*calculation(version, what.district)])


def _of_any_tariff(number: int, what: Contents) -> Iterator[str]:
    settings = what.settings
    match number:
        case 1:
            yield settings.name
        case items.START:
            yield day(what.starts_on) if what.starts_on else gap("starts_on")
        case items.PRICES:
            yield from ["次の料金表と計算方法によります。"] if what.version else []
            yield from [gap("prices")] if "prices" in what.lacking else []
            yield from [f"契約使用可能量　{volume(what.capacity)}"] if what.capacity else []
        case 10 if settings.is_subsidised(what.district):
            yield "国の支援による値引きの対象となる月は、その額を単位料金から差し引きます。"
        case items.METERING:
            yield _metering(settings, what.reading_day)
        case items.PAYMENT:
            yield payment_terms(settings)
        case 19 if settings.telephone:
            yield f"当社（電話　{settings.telephone}）へお申し出ください。"
        case _:
            pass


def _metering(settings: Settings, reading_day: int | None) -> str:
    when = f"毎月{reading_day}日ごろ" if reading_day else "毎月"
    return (
        f"{when}にガスメーターを{figure(settings.resolution)}\u00a0m³単位で読み、"
        "前回の指示数との差をご使用量として、検針ごとに料金を計算します。"
        f"期間が{settings.regular_short_days}日以下（開始・終了時は{settings.edge_short_days}日以下）"
        f"または{settings.long_days}日以上のときは、原則として日割りにします。"
    )


def _of_the_general_tariff(number: int) -> Iterator[str]:
    if number == items.TERM:
        yield "期間の定めはありません。"
    elif number == 18:
        yield "期間の定めがないため、更新はありません。"


def _cited(rule: Cited) -> str:
    return f"（約款 {rule.clause}）。"


def _of_a_plan(number: int, rules: ContractRules, what: Contents) -> Iterator[str]:
    match number:
        case 5:
            yield "項目26の適用条件を確かめたうえで、当社が承諾します。"
            if rules.inspection_first:
                yield "承諾の前に、機器の設置を確認します" + _cited(rules.inspection_first)
            if rules.arrears:
                yield "期限を過ぎた未払いがあると、お断りすることがあります" + _cited(rules.arrears)
        case items.START if what.made_on is None and what.term:
            yield "本日付けで承ったものとして計算した日です。"
        case items.TERM:
            yield _term(rules, what)
        case 18:
            endless = "最低利用期間の後もご契約は続くため、更新はありません。"
            yield renewal_terms(rules.renewal) if rules.renewal else endless
        case 20 if rule := rules.mid_term_change:
            yield "期間の途中でのプランの変更は、お断りすることがあります" + _cited(rule)
        case 21 if rule := rules.settlement:
            yield "適用条件を満たさずに使われた期間は、一般料金との差額を精算します" + _cited(rule)
        case 22 if rules.bar:
            yield bar_terms(rules.bar)
        case 23:
            yield from _by_the_company(rules)
        case 26:
            yield from (f"・{one.needs.ja}（約款 {one.clause}）" for one in rules.conditions)
        case _:
            pass


def _term(rules: ContractRules, what: Contents) -> str:
    rule, term = rules.term, what.term
    kind = "最低利用期間　" if rule.kind == "minimum_period" else ""
    if rule.kind == "fiscal_year":
        span = days(term.start, term.end) if term else "適用開始日から、その年度の3月31日まで"
    elif term:
        span = f"{days(term.start, term.end)}。満了日はその月の定例検針日です"
    else:
        origin = {
            "change_day": "適用開始日（切り替えのときは、その前日の検針日）",
            "start_day": "適用開始日",
            "application_day": "お申し込みの日",
        }[rule.counts_from]
        span = f"{origin}の月から{rule.months}か月後の定例検針日まで"
    return kind + span + _cited(rule)


def _by_the_company(rules: ContractRules) -> Iterator[str]:
    if rule := rules.amendment:
        yield "当社は約款を変更することがあります" + _cited(rule)
        if rule.objection_clause:
            yield f"変更にご同意いただけないときは、解約できます（約款 {rule.objection_clause}）。"
    for cause, outcome in (
        ("対象の機器を取り外したとき", rules.removal),
        ("適用条件を満たさなくなったとき", rules.lapse),
        ("設置の確認を正当な理由なく断られたとき", rules.refused_entry),
    ):
        if outcome and outcome.effect == "cancel":
            yield f"{cause}は、このプランを解約します" + _cited(outcome)
    if rules.breach:
        yield "契約への違反があったときは、解約することがあります" + _cited(rules.breach)
