"""The wording of an invoice, a correction, and a notice of late charges."""

from collections.abc import Iterator, Sequence

from ...application.printing import InvoicePaper, Issuer, NoticePaper
from ...domain.billing.bill import Amount, Bill
from ...domain.billing.events import Cause, CorrectionIssued
from ...domain.tariff.revisions import REPRICING
from .asking import (
    breakdown,
    carried_rows,
    changes_by_rate,
    earlier_unpaid,
    late_price,
    sum_in_words,
)
from .charges import charges, chart
from .outlook import news
from .paying import asking_by, how_to_pay
from .readings import meter_notes, reading_notes, readings
from .sheet import (
    SAMPLE,
    Beside,
    Block,
    Facts,
    Headline,
    Pair,
    Row,
    Sheet,
    Table,
    addressed,
    day,
    days,
    percent,
    place_of,
    signed_by,
    volume,
    yen,
)

CAUSES: dict[Cause, str] = {
    "period": "ご使用期間の訂正",
    "usage": "ご使用量の訂正",
    "plan": "適用する料金プランの訂正",
    "tariff": "料金表の訂正",
    "fuel_price": "原料価格の訂正",
    "subsidy": "政府の支援による値引きの訂正",
    "lines": "割引・手数料・その他のご請求の訂正",
    "terms": "料金の算定条件の訂正",
    "settlement": "適用条件を満たさなくなったことによる精算",
    "void": "この期間のご請求の取消",
    "rule": "料金の計算方法の訂正",
}


def document_sheet(paper: InvoicePaper) -> Sheet:
    if paper.period.corrections:
        return _correction(paper, paper.period.corrections[-1][1])
    form = _format_1_invoice if paper.is_format_1 else _invoice
    return form(paper, paper.period.invoice.bill)


def _registration(issuer: Issuer, sample: bool) -> tuple[str, list[str]]:
    """The issuer's number as it is printed, and the cautions that the paper needs."""
    cautions = [SAMPLE] if sample else []
    number = issuer.registration_number
    if number is None:
        cautions.append("登録番号の記載がないため、この書面は適格請求書ではありません。")
    elif issuer.number_is_sample:
        number += "（架空）"
        cautions.append("登録番号は架空のものです。この書面は適格請求書ではありません。")
    return f"登録番号　{number or 'なし'}", cautions


def _sheet(
    paper: InvoicePaper, title: str, standing: str, blocks: Sequence[Block], notes: Sequence[str]
) -> Sheet:
    """`standing` is its name in tax law, which it gets only if nothing calls for a caution."""
    document, issuer = paper.document, paper.issuer
    priced = document.bill or paper.period.invoice.bill
    number, cautions = _registration(issuer, priced.sample)
    month = f"{document.period_end.year}年{document.period_end.month}月分"
    leak = paper.paying and paper.paying.settings.leak_telephone
    sheet = Sheet(
        title=title,
        subtitle=month if cautions else f"{month}　{standing}",
        reference=document.number or "",
        dated=document.issued_on,
        heading=[("請求書番号", document.number or ""), ("発行日", day(document.issued_on))],
        recipient=addressed(paper.recipient),
        issuer=signed_by(issuer, number, *([f"ガス漏れ専用電話　{leak}"] if leak else [])),
        cautions=cautions,
        blocks=blocks,
        notes=notes,
    )
    return asking_by(sheet, paper.paying, document.amount_due) if paper.paying else sheet


def _method(paper: InvoicePaper) -> list[Pair]:
    if paper.paying:
        return how_to_pay(paper.paying)
    return [("お支払方法", "口座振替")] if paper.by_debit else []


def _invoice(paper: InvoicePaper, bill: Bill) -> Sheet:
    document, terms = paper.document, list[Pair]()
    if bill.early_until and document.late_amount_due:
        terms += [
            ("早収期限", f"{day(bill.early_until)}まで　{yen(document.amount_due)}"),
            ("その翌日から", yen(document.late_amount_due)),
        ]
    terms += _how_to_pay(paper)
    place = Facts("供給地点", place_of(paper.recipient))
    itemised = charges(paper, bill, "ガス料金の内訳")
    blocks: list[Block] = [
        Headline("ご請求金額（税込）", yen(document.amount_due), sum_in_words(document), terms),
        Beside([itemised, *news(paper, bill)], [readings(paper, bill, "検針の結果"), place]),
        *breakdown(document),
        *earlier_unpaid(document.unpaid),
        chart(paper),
    ]
    notes = [*reading_notes(paper, bill), *_lateness(paper, bill), *_debit(paper)]
    return _sheet(paper, "ガス料金請求書", "適格請求書", blocks, notes)


def _how_to_pay(paper: InvoicePaper) -> list[Pair]:
    if not paper.document.amount_due:
        return [("お支払い", "今回お支払いいただく金額はありません。")]
    return [("お支払期限", day(paper.document.due_on)), *_method(paper)]


def _lateness(paper: InvoicePaper, bill: Bill) -> Iterator[str]:
    if paper.document.late_amount_due and bill.late_total and bill.late_tax is not None:
        yield (
            f"早収期限を過ぎると、{late_price(bill, bill.late_total, bill.late_tax)}"
            "差額のお支払いがなければ、後日ご請求します。"
        )
    if paper.document.amount_due:
        yield from _interest(bill)


def _debit(paper: InvoicePaper) -> Iterator[str]:
    if not (paper.by_debit and paper.document.amount_due):
        return
    if paper.debit_is_in_time:
        yield "最初の口座振替で引き落とせた場合は、振替日にかかわらず期限内のお支払いとします。"
    else:
        yield "口座振替では、振替日をお支払いの日とします。振替日が期限より後なら、期限後のお支払いです。"
    if paper.document.unpaid:
        yield "口座振替では、お支払いが済んでいない以前のご請求も、あわせて振り替えます。"


def _format_1_invoice(paper: InvoicePaper, bill: Bill) -> Sheet:
    """As it was issued: it deducted no credit, and gave no tax on what it carried."""
    carried = sum(one.amount for one in paper.document.carried)
    terms: list[Pair] = []
    if bill.early_until and bill.late_total is not None and bill.late_tax is not None:
        terms += [
            ("早収料金", f"{yen(bill.total)}　{day(bill.early_until)}まで"),
            (
                "遅収料金",
                f"{yen(bill.late_total)}　その翌日から（うち消費税等 {yen(bill.late_tax)}）",
            ),
        ]
    terms += [("お支払期限", day(bill.due_on)), *_method(paper)]
    under = f"うち消費税等 {yen(bill.tax)}"
    left: list[Block] = [charges(paper, bill, "ガス料金の内訳")]
    if carried:
        under = f"ガス料金 {yen(bill.total)} ＋ 繰越額 {yen(carried)}"
        left.append(_format_1_carried(paper, carried))
        terms += [("", "早収料金・遅収料金には、繰越額が加わります。")] if bill.early_until else []
    right = [readings(paper, bill, "検針の結果"), Facts("供給地点", place_of(paper.recipient))]
    blocks = [
        Headline("ご請求金額（税込）", yen(bill.total + carried), under, terms),
        Beside(left, right),
        chart(paper),
    ]
    return _sheet(paper, "ガス料金請求書", "適格請求書", blocks, [*_format_1_notes(paper, bill)])


def _format_1_carried(paper: InvoicePaper, total: int) -> Table:
    rows = [Row([f"請求書 {one.invoice} の分", yen(one.amount)]) for one in paper.document.carried]
    rows += [Row(["繰越額の合計", yen(total)], "total")] if len(rows) > 1 else []
    return Table("繰越額（お支払いが遅れた料金への加算）", [], rows)


def _interest(bill: Bill) -> Iterator[str]:
    if interest := bill.interest:
        yield (
            f"お支払期限を{interest.grace_days}日より長く過ぎた場合は、税抜の料金に対して1日あたり"
            f"{percent(interest.daily_rate)}の延滞利息を、次回以降のご請求に加えます。"
        )


def _format_1_notes(paper: InvoicePaper, bill: Bill) -> Iterator[str]:
    yield from reading_notes(paper, bill)
    if bill.early_until:
        yield "早収期限を過ぎてお支払いの場合は、遅収料金との差額を次回以降のご請求に加えます。"
    yield from _interest(bill)
    yield "以前にご請求した料金の未払い分と、お預かりしている過入金は、ご請求金額に含みません。"
    if paper.by_debit:
        yield "口座振替では、未払い分を加え、過入金を差し引いた額を振り替えます。"


def _correction(paper: InvoicePaper, correction: CorrectionIssued) -> Sheet:
    first, bill, total = paper.period.invoice, correction.bill, correction.total
    rules = "".join(f"（{REPRICING[rule].ja}）" for rule in correction.rules)
    causes = "、".join(CAUSES[cause] for cause in correction.causes) or "再計算"
    terms: list[Pair] = [
        ("元の請求書", f"{first.number}（{day(first.on)}発行）"),
        ("対象の期間", days(correction.period_start, correction.period_end)),
        ("訂正の理由", causes + rules),
    ]
    if total > 0:
        title, note = "追加のご請求金額（税込）", "この差額には、遅収料金はかかりません。"
        pay = _how_to_pay(paper)
        terms = [*terms, *pay] if paper.is_format_1 else [*pay, *terms]
    elif total < 0:
        title = "減額する金額（税込）"
        note = "減額分は未払いの料金から差し引き、残りは次回以降のご請求に充てるか、ご返金します。"
    else:
        title, note = "差額（税込）", "この訂正で、お支払いいただく金額は変わりません。"
    tax = correction.tax if total >= 0 else -correction.tax
    amount, under = abs(total), f"うち消費税等 {yen(tax)}"
    if correction.credit_used:
        amount, under = correction.amount_due, sum_in_words(paper.document, "差額")
    place = Facts("供給地点", place_of(paper.recipient))
    blocks: list[Block] = [
        Headline(title, yen(amount), under, terms),
        _comparison(paper, correction),
        Beside(
            [charges(paper, bill, "訂正後の内訳")],
            [readings(paper, bill, "訂正後の検針結果"), place],
        )
        if bill
        else place,
    ]
    notes = [
        note,
        *(meter_notes(paper) if bill else ()),
        *(() if paper.is_format_1 else _debit(paper)),
        "元の請求書とあわせて保管してください。",
    ]
    return _sheet(paper, "ガス料金訂正書", "適格請求書の修正", blocks, notes)


def _comparison(paper: InvoicePaper, correction: CorrectionIssued) -> Table:
    usage, total, tax = paper.period.net()
    kept = correction.late_charge_kept or Amount()
    stated = [paper.period.invoice.bill, *(c.bill for _, c in paper.period.corrections[:-1])]
    was = next(bill for bill in reversed(stated) if bill)
    before, after = percent(was.tax_rate), percent((correction.bill or was).tax_rate)
    rate = before if before == after else f"{before} → {after}"
    rows = [
        Row(
            [
                "ご使用量",
                volume(usage - correction.usage),
                volume(usage),
                volume(correction.usage, signed=True),
            ]
        )
    ]
    # A settlement counts the late charge that was already incurred among what has been billed.
    right, change = (
        Amount(total + kept.total, tax + kept.tax),
        Amount(correction.total, correction.tax),
    )
    rows += changes_by_rate(stated[-1], correction.bill, rate, right, change)
    if kept.total:
        rows.append(Row(["訂正前の金額に含む遅収加算額", yen(kept.total), "", ""], "detail"))
    return Table("訂正の内容", ["", "訂正前", "訂正後", "差額"], rows, figures=3)


def notice_sheet(paper: NoticePaper) -> Sheet:
    notice, invoices = paper.notice, paper.invoices.values()
    number, cautions = _registration(paper.issuer, any(one.sample for one in invoices))
    tax = paper.paying.tax
    periods = [
        (one.number or "", f"{days(one.period_start, one.period_end)}のガス料金")
        for one in invoices
    ]
    rows = [*carried_rows(notice.carried), Row(["ご請求金額", yen(notice.amount_due)], "total")]
    terms = [("お支払期限", day(notice.due_on)), *how_to_pay(paper.paying)]
    sheet = Sheet(
        title="加算額のお知らせ",
        subtitle="遅収加算額・延滞利息",
        reference=notice.number,
        dated=notice.issued_on,
        heading=[("請求書番号", notice.number), ("発行日", day(notice.issued_on))],
        recipient=addressed(paper.recipient),
        issuer=signed_by(paper.issuer, number),
        cautions=cautions,
        blocks=[
            Headline(
                "ご請求金額（税込）", yen(notice.amount_due), f"うち消費税等 {yen(tax)}", terms
            ),
            Table("ご請求金額の内訳", [], rows),
            Facts("お支払いが期限より後になったご請求", periods),
        ],
        notes=[
            "今後のガス料金のご請求がないため、この書面でご請求します。",
            "この金額に、さらに加算することはありません。",
        ],
    )
    return asking_by(sheet, paper.paying, notice.amount_due)
