"""The wording of a reissued slip, a receipt, and a certificate of a year's payments."""

from collections.abc import Iterator, Sequence
from datetime import date

from ...application.printing import ReceiptPaper, SlipPaper
from ...domain.account.events import Method, PaymentsCertified, ReceiptIssued
from .paying import how_to_pay
from .sheet import (
    Block,
    Facts,
    Headline,
    Pair,
    Paragraphs,
    Row,
    Sheet,
    Stamp,
    Table,
    addressed,
    day,
    days,
    signed_by,
    yen,
)
from .slip import with_slip

_METHODS: dict[Method | None, str] = {
    "cash": "現金",
    "transfer": "銀行振込",
    "debit": "口座振替",
    "card": "クレジットカード",
    "store": "コンビニ",
}


def slip_sheet(paper: SlipPaper) -> Sheet:
    slip, paying = paper.slip, paper.paying
    rows = [
        Row([f"請求書 {part.document}" if part.document else "以前からの残高", yen(part.amount)])
        for part in slip.parts
    ]
    terms = [("取扱期限", day(slip.last_day)), *how_to_pay(paying)]
    sheet = Sheet(
        title="払込票（再発行）",
        subtitle="お支払いが済んでいないご請求",
        reference=paying.number,
        dated=slip.on,
        heading=[("お支払番号", paying.number), ("発行日", day(slip.on))],
        recipient=addressed(paper.recipient),
        issuer=signed_by(paper.issuer),
        cautions=[],
        blocks=[
            Headline(
                "お支払金額（税込）", yen(slip.amount), f"うち消費税等 {yen(slip.tax)}", terms
            ),
            Table("内訳", [], rows),
        ],
        notes=[
            "新たなご請求ではありません。同じご請求の以前の払込票は、お使いにならないでください。",
            "請求書の期限は変わりません。期限後のお支払いで加算額が生じた場合は、後日ご請求します。",
            "行き違いでお支払い済みの場合は、ご容赦ください。",
        ],
    )
    return with_slip(sheet, paying.barcode, paying.number, paying.tax)


def receipt_sheet(paper: ReceiptPaper) -> Sheet:
    if isinstance(paper.issued, ReceiptIssued):
        return _receipt(paper, paper.issued)
    return _certificate(paper, paper.issued)


def _receipt(paper: ReceiptPaper, receipt: ReceiptIssued) -> Sheet:
    paid = receipt.received
    terms: list[Pair] = [("領収日", day(paid.on))]
    terms += [("お支払方法", _METHODS[paid.method])] if paid.method in _METHODS else []
    purpose = [("但し書き", "ガス料金等として")]
    purpose += [("対象の請求書", "、".join(paid.documents))] if paid.documents else []
    blocks = [
        Headline("領収金額", yen(paid.amount), _tax(paid.tax), terms),
        Paragraphs("", ["上記の金額を領収しました。"]),
        Facts("内容", purpose),
    ]
    return _sheet(paper, "領収書", "ガス料金等", f"{receipt.company}-R{paid.payment}", blocks)


def _certificate(paper: ReceiptPaper, issued: PaymentsCertified) -> Sheet:
    lines = [(one.on, _METHODS.get(one.method, "—"), one.amount) for one in issued.received]
    lines += [(one.on, "ご返金", -one.amount) for one in issued.refunded]
    rows = [
        Row([day(on), how, yen(amount)]) for on, how, amount in sorted(lines, key=lambda x: x[0])
    ]
    period = days(date(issued.year, 1, 1), min(issued.on, date(issued.year, 12, 31)))
    terms = [("対象の期間", period), ("お支払いの回数", f"{len(issued.received)}回")]
    tax = _tax(sum(one.tax for one in issued.received))
    blocks = [
        Headline("お支払金額の合計", yen(issued.amount), tax, terms),
        Paragraphs("", ["ガス料金等として、次のとおりお支払いいただいたことを証明します。"]),
        Table(
            "お支払いの明細",
            ["お支払日", "お支払方法", "金額"],
            [*rows, Row(["合計", "", yen(issued.amount)], "total")],
        ),
    ]
    return _sheet(
        paper, "お支払証明書", f"{issued.year}年分", f"{issued.company}-Y{paper.event}", blocks
    )


def _tax(tax: int) -> str:
    return f"うち消費税等 {yen(tax)}" if tax else ""


def _sheet(
    paper: ReceiptPaper, title: str, subtitle: str, number: str, blocks: Sequence[Block]
) -> Sheet:
    issued = paper.issued
    again = f"再発行（{issued.nth}通目）です。先に発行した{title}と重ねて計上しないでください。"
    stamp = [Stamp(f"収入印紙\n{yen(paper.stamp_duty)}")] if paper.stamp_duty else []
    return Sheet(
        title=f"{title}（再発行）" if issued.nth > 1 else title,
        subtitle=subtitle,
        reference=number,
        dated=issued.on,
        heading=[("番号", number), ("発行日", day(issued.on))],
        recipient=addressed(paper.recipient),
        issuer=signed_by(paper.issuer),
        cautions=[again] if issued.nth > 1 else [],
        blocks=[*blocks, *stamp],
        notes=[*_notes(paper)],
    )


def _notes(paper: ReceiptPaper) -> Iterator[str]:
    if paper.stamp_duty:
        yield "電子データのままお渡しする場合は、収入印紙を貼りません。"
    if any(one.method == "store" for one in paper.issued.payments):
        yield "コンビニでのお支払いは、店頭でお渡しした領収書と同じお支払いです。"
    yield "税率ごとの金額と消費税等は、請求書をご覧ください。"
