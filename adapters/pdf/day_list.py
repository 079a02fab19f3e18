"""The wording of a day's list for the field staff, with blanks for what they find."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from ...application import Ledger
from ...application.arguments import checking
from ...application.fieldwork import BookingView, MeterToRead
from ...application.tariffs import rulebook_of
from .sheet import Party, Row, Sheet, Table, day, figure
from .typesetting import Printed, typeset_together

BLANK = "＿" * 8
_REASONS = {"non_payment": "（未払い）", "customer": "（お客さまの申し出）"}


@checking
def print_day_list(ledger: Ledger, on: date, *, company: str | None = None) -> Printed:
    """Each company's work starts a page. With none, one page says so."""
    book, today = rulebook_of(ledger), ledger.today()
    sheets = [
        _sheet(book.settings(name, on).name, on, today, list(own))
        for name, own in groupby(ledger.bookings(on, company=company), lambda one: one.company)
    ]
    pdf, extents = typeset_together(sheets or [_sheet("", on, today, [])])
    return Printed(pdf, tuple(sorted({code for extent in extents for code in extent.missing})))


def _sheet(company: str, on: date, today: date, booked: Sequence[BookingView]) -> Sheet:
    # One row for each visit, so that no page break divides it.
    rows = [
        Row(["\n".join(lines) for lines in (_visit(n, one), _meters(one), _blanks(one))])
        for n, one in enumerate(booked, 1)
    ]
    dated = f"{day(on)}（{'月火水木金土日'[on.weekday()]}）"
    return Sheet(
        title="作業予定表",
        subtitle=f"{len(booked)}件" if booked else "予約はありません",
        reference=f"作業予定表　{day(on)}",
        dated=today,
        heading=[("出力日", day(today))],
        recipient=Party([], dated, ["", f"担当者　{BLANK}{BLANK}"]),
        issuer=Party([], company, []),
        cautions=[],
        blocks=[Table("", ["作業・訪問先", "メーター", "記入欄"], rows, figures=0)],
        notes=["個人情報を含みます。作業が済んだら事務所に戻してください。"],
    )


def _visit(number: int, one: BookingView) -> Iterator[str]:
    reason = _REASONS.get(one.reason or "", "") if one.kind == "stop" else ""
    yield f"{number}.【{one.work.ja}】{reason}{one.time.ja}"
    yield one.address or "—"
    yield f"供給地点　{one.supply_point}"
    if one.customer:
        yield f"{one.name or '—'}（{one.customer}）"
    if contact := "　".join(filter(None, (one.contact_name, one.contact_telephone))):
        yield f"連絡先　{contact}"
    if one.remark:
        yield f"備考　{one.remark}"
    if one.conflict:
        yield f"※要確認　{one.conflict.ja}"


def _meters(one: BookingView) -> Iterator[str]:
    if one.contract:
        yield f"契約番号　{one.contract}"
    for meter in one.meters:
        yield f"{_name(meter)}　{meter.number or '番号未登録'}"
        if meter.expires:
            yield f"検定満期　{meter.expires}"
        if meter.last_reading is not None:
            yield f"前回　{figure(meter.last_reading)}（{meter.last_read_on}）"


def _name(meter: MeterToRead) -> str:
    return meter.meter or "主メーター"


def _blanks(one: BookingView) -> Iterator[str]:
    if one.kind == "check":
        yield from ("□ 設置を確認　□ 未設置", "", "□ 立入り拒否　□ 不在")
        return
    labels = [_name(meter) if len(one.meters) > 1 else "指示数" for meter in one.meters]
    if one.kind == "exchange":
        labels = ["旧指示数", "新指示数", "新番号　", "検定満期"]
    for label in labels:
        yield from ("　", f"{label}　{BLANK}")
