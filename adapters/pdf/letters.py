"""The wording of a contract confirmation, and of renewal and amendment notices."""

from collections.abc import Iterator, Sequence

from ...application.printing import Letter
from ...domain.days import DAY
from ...domain.tariff.company import Settings
from ...domain.tariff.contract_rules import Bar, Renewal
from ...domain.tariff.events import AmendmentAnnounced
from .prices import prices
from .sheet import (
    SAMPLE,
    Block,
    Facts,
    Pair,
    Paragraphs,
    Sheet,
    addressed,
    day,
    days,
    percent,
    place_of,
    signed_by,
    volume,
)

THANKS = "いつもガスをご利用いただき、ありがとうございます。"


def letter_sheet(letter: Letter) -> Sheet:
    if letter.amendment:
        return _amendment(letter, letter.amendment)
    if letter.kind == "renewal":
        assert letter.term
        title, last = "ご契約更新のお知らせ", day(letter.term.start - DAY)
        lead = f"{last}までのご契約期間に続けて、次の内容でご契約を更新します。"
        term = "更新後の契約期間"
    else:
        title, lead, term = "ご契約内容のお知らせ", "次の内容でご契約を承っています。", "契約期間"
    blocks = [
        Paragraphs("", [THANKS, lead]),
        Facts("ご契約の内容", [*_contract(letter), *_term(letter, term)]),
        *_prices(letter, "料金表"),
        Facts("ご契約の条件", [*_conditions(letter)]),
    ]
    return _sheet(letter, title, blocks)


def _sheet(letter: Letter, title: str, blocks: Sequence[Block], *cautions: str) -> Sheet:
    return Sheet(
        title=title,
        subtitle=letter.version.name.ja,
        reference=letter.contract,
        dated=letter.on,
        heading=[("発行日", day(letter.on))],
        recipient=addressed(letter.recipient),
        issuer=signed_by(letter.issuer),
        cautions=[*([SAMPLE] if letter.sample else []), *cautions],
        blocks=blocks,
        notes=["この書面は要点をまとめたものです。詳しくは約款をご覧ください。"],
    )


def _amendment(letter: Letter, change: AmendmentAnnounced) -> Sheet:
    rule, effective = letter.rules.amendment, day(change.effective)
    lead = f"{effective}から、{letter.version.name.ja}の約款を次のとおり変更します。"
    if change.effective < letter.on:
        lead = lead.replace("変更します", "変更しました")
    blocks: list[Block] = [
        Paragraphs("", [THANKS, lead]),
        Paragraphs("変更の内容", [change.summary]),
        Facts("対象のご契約", [*_contract(letter), ("変更の実施日", effective)]),
    ]
    if letter.version.effective == change.effective:
        blocks += _prices(letter, "変更後の料金表")
    if rule and rule.objection_clause:
        right = (
            f"この変更にご同意いただけないときは、解約できます（約款 {rule.objection_clause}）。"
        )
        blocks.append(Paragraphs("ご異議がある場合", [right]))
    cautions: list[str] = []
    if rule and rule.letter_clause and not letter.issuer.address:
        cautions.append(
            f"事業者の住所が未登録のため、約款 {rule.letter_clause} の記載事項が足りません。"
        )
    return _sheet(letter, "約款変更のお知らせ", blocks, *cautions)


def _contract(letter: Letter) -> list[Pair]:
    return [
        ("契約番号", letter.contract),
        ("料金プラン", letter.version.name.ja),
        *place_of(letter.recipient),
        ("契約年月日", day(letter.approved_on)),
    ]


def _term(letter: Letter, label: str) -> Iterator[Pair]:
    yield (
        "適用開始日",
        day(letter.starts_on) if letter.starts_on else "未定（開栓の後に決まります）",
    )
    if term := letter.term:
        moves = "" if term.rule.kind == "fiscal_year" else "（満了日はその月の定例検針日）"
        yield "最低利用期間" if term.is_minimum else label, days(term.start, term.end) + moves
    if letter.ends_on:
        yield "終了予定日", day(letter.ends_on)
    if letter.capacity is not None:
        yield "契約使用可能量", volume(letter.capacity)


def _prices(letter: Letter, title: str) -> Iterator[Block]:
    return prices(title, letter.version, letter.lines, letter.settings, letter.district)


def _conditions(letter: Letter) -> Iterator[Pair]:
    rules, settings = letter.rules, letter.settings
    yield "適用条件", "／".join(condition.needs.ja for condition in rules.conditions) or "—"
    yield "お支払い", payment_terms(settings)
    if rules.renewal:
        yield "更新", renewal_terms(rules.renewal)
    if rules.bar:
        yield "途中の解約", bar_terms(rules.bar)


def payment_terms(settings: Settings) -> str:
    origin = "請求書の発行日" if settings.deadlines_from == "issue" else "検針日"
    payment = f"お支払期限は{origin}の{settings.due_days}日後（休業日なら次の営業日）です。"
    if settings.late_charge == "late_price":
        payment += (
            f"早収期限（{origin}の{settings.early_days}日後）を過ぎると、"
            f"{percent(settings.late_rate)}増しの遅収料金になります。"
        )
    elif settings.late_charge == "interest":
        payment += (
            f"遅れた場合は1日あたり{percent(settings.interest_daily_rate)}の延滞利息がかかります。"
        )
    return payment


def renewal_terms(renewal: Renewal) -> str:
    who = "お客さまからお" if renewal.objection_by == "customer" else "お客さまと当社のどちらからも"
    return f"期間の満了までに{who}申し出がなければ、自動で更新します（約款 {renewal.clause}）。"


def bar_terms(bar: Bar) -> str:
    what = "選択約款" if bar.blocks == "any" else "このプラン"
    return (
        f"期間の途中で解約すると、その後{bar.months}か月は、同じ場所で{what}をお申し込みいただいても、"
        f"お断りすることがあります（約款 {bar.clause}）。"
    )
