"""The blocks that an invoice and a correction share: charges, and usage by month."""

from collections.abc import Iterator

from ...application.printing import InvoicePaper
from ...domain.billing.bill import Bill, Part
from ...domain.days import days_from
from .sheet import Bar, Chart, Row, Table, days, figure, percent, volume, yen


def charges(paper: InvoicePaper, bill: Bill, title: str) -> Table:
    rows = [row for part in bill.parts for row in _part(paper, bill, part)]
    rate = percent(bill.tax_rate)
    if bill.tax_added:
        rows += [
            Row([f"{rate}対象（税抜）", yen(bill.total - bill.tax)]),
            Row([f"消費税等（{rate}）", yen(bill.tax)]),
            Row(["合計（税込）", yen(bill.total)], "total"),
        ]
    else:
        rows += [
            Row([f"合計　{rate}対象（税込）", yen(bill.total)], "total"),
            Row([f"うち消費税等（{rate}）", yen(bill.tax)]),
        ]
    return Table(f"{title}（単価は{'税抜' if bill.tax_added else '税込'}）", [], rows)


def _part(paper: InvoicePaper, bill: Bill, part: Part) -> Iterator[Row]:
    name = paper.plan_name(part.plan, bill.period_end)
    if part.priced_on != part.plan:
        name += f"（{paper.plan_name(part.priced_on, part.version)}を適用）"
    season, length = paper.season_name(part), days_from(part.start, part.end)
    table = part.table if part.table == season else f"{season or ''} 料金表{part.table}".strip()
    shared = len(bill.parts) > 1
    when = f"\n{days(part.start, part.end)}" if shared else ""
    yield Row([f"{name}　{table}{when}"], "group")
    yield Row(
        [f"基本料金（{length}日分）" if shared or bill.prorated else "基本料金", yen(part.basic)]
    )
    by_volume = part.unit_price * part.usage
    yield Row([f"従量料金　{yen(part.unit_price)} × {volume(part.usage)}", yen(by_volume)])
    base = part.unit_price - part.adjustment + part.subsidy
    yield Row(["基準単位料金", f"{yen(base)}/m³"], "detail")
    yield Row(["原料費調整", f"{yen(part.adjustment, signed=True)}/m³"], "detail")
    if part.subsidy:
        yield Row(["政府の支援による値引き", f"{yen(-part.subsidy)}/m³"], "detail")
    if added := part.charge - int(part.basic + by_volume):
        yield Row([f"遅収料金との差額（約款 {bill.settlement_clause} の精算）", yen(added)])
    yield Row(["ガス料金（1円未満切り捨て）", yen(part.charge)])


def chart(paper: InvoicePaper) -> Chart:
    used = paper.usage_by_month
    tallest = max(usage or 0 for usage in used.values()) or 1
    return Chart(
        f"ご使用量の推移（{len(used)}か月、m³）",
        [
            Bar(
                f"{int(month[5:])}月",
                f"{month[:4]}年" if index == 0 or month.endswith("-01") else "",
                "" if usage is None else figure(usage),
                float((usage or 0) / tallest),
            )
            for index, (month, usage) in enumerate(used.items())
        ],
    )
