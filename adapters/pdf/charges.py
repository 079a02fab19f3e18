"""The blocks that an invoice and a correction share: charges, and usage by month."""

from collections.abc import Iterator

from ...application.printing import InvoicePaper
from ...domain.billing.bill import Bill, ChargeLine, Part
from ...domain.days import days_from
from ...domain.rounding import ZERO
from ...domain.tariff.plan import PlanVersion
from .lines import TAXES, cited, rounded, worked
from .sheet import Bar, Chart, Row, Table, days, figure, percent, volume, yen

_FIXED = {"basic": "基本料金", "equipment": "設備料金"}


def is_plain(bill: Bill) -> bool:
    """Whether it has nothing but basic and usage charges."""
    return not (bill.lines or any(part.lines for part in bill.parts))


def charges(paper: InvoicePaper, bill: Bill, title: str) -> Table:
    rows = [row for part in bill.parts for row in _part(paper, bill, part)]
    others = [line for line in bill.lines if line.kind == "other"]
    for line in bill.lines:
        rows += [] if line.kind == "other" else _added(paper, bill.parts[-1], line)
    if others:
        rows += [Row(["ガス料金以外のご請求"], "group"), *(_other(bill, line) for line in others)]
    rows += _totals_by_rate(bill) if others or bill.untaxed else _totals(bill)
    return Table(f"{title}（単価は{'税抜' if bill.tax_added else '税込'}）", [], rows)


def _totals(bill: Bill) -> Iterator[Row]:
    rate = percent(bill.tax_rate)
    if bill.tax_added:
        yield Row([f"{rate}対象（税抜）", yen(bill.total - bill.tax)])
        yield Row([f"消費税等（{rate}）", yen(bill.tax)])
        yield Row(["合計（税込）", yen(bill.total)], "total")
    else:
        yield Row([f"合計　{rate}対象（税込）", yen(bill.total)], "total")
        yield Row([f"うち消費税等（{rate}）", yen(bill.tax)])


def _totals_by_rate(bill: Bill) -> Iterator[Row]:
    listed = sum(part.charge for part in bill.parts) + sum(line.amount for line in bill.lines)
    if added := bill.total - int(listed):
        yield Row(["税抜の金額に加える消費税等", yen(added)])
    yield Row(["合計（税込）", yen(bill.total)], "total")
    if bill.not_gas:
        yield Row(["うちガス料金", yen(bill.gas.total)], "detail")
    for one in bill.by_rate():
        if one.tax_rate:
            yield Row([f"{percent(one.tax_rate)}対象（税込）", yen(one.total)])
            yield Row([f"うち消費税等（{percent(one.tax_rate)}）", yen(one.tax)], "detail")
        else:
            yield Row([TAXES["none"], yen(one.total)])


def _part(paper: InvoicePaper, bill: Bill, part: Part) -> Iterator[Row]:
    version, season = paper.version(part), paper.season(part)
    name = paper.plan_name(part.plan, bill.period_end)
    if part.priced_on != part.plan:
        name += f"（{paper.plan_name(part.priced_on, part.version)}を適用）"
    if part.district:
        name += f"　{paper.district_name(part.district)}"
    named = paper.season_name(part) or ""
    table = part.table if part.table == named else f"{named} 料金表{part.table}".strip()
    shared = len(bill.parts) > 1
    when = f"\n{days(part.start, part.end)}" if shared else ""
    yield Row([f"{name}　{table}{when}"], "group")

    lines = part.charge_lines()
    # A part that is stored without its lines has no clause of its own.
    clause = next((one.clause for one in season.tables if one.name == part.table), None)
    source = "" if is_plain(bill) else cited(lines[0].clause or clause)
    length = f"（{days_from(part.start, part.end)}日分）" if shared or bill.prorated else ""
    for line in lines:
        if line.kind in ("basic", "quantity", "equipment"):
            name = line.name.ja if line.name else _FIXED[line.kind]
            product = f"　{yen(line.price)} × {figure(line.quantity or 0)}" if line.price else ""
            yield Row([f"{name}{product}{length}{source}", yen(line.amount)])
    yield from _usage(version, part, source)
    for line in lines:
        yield from _added(paper, part, line) if line.kind == "discount" else ()
    rounding = version.rounding.sum
    if added := part.charge - int(rounding.of(sum((line.amount for line in lines), ZERO))):
        yield Row([f"遅収料金との差額（約款 {bill.settlement_clause} の精算）", yen(added)])
    yield Row([f"ガス料金（{rounded(rounding)}）", yen(part.charge)])


def _usage(version: PlanVersion, part: Part, source: str) -> Iterator[Row]:
    blocks = [line for line in part.charge_lines() if line.kind == "usage"]
    for place, line in enumerate(blocks, 1):
        name = f"従量料金 第{place}段" if len(blocks) > 1 else "従量料金"
        product = f"{yen(line.price or 0)} × {volume(line.quantity or 0)}"
        label = f"{name}{source}\n{product}" if source else f"{name}　{product}"
        yield Row([label, yen(line.amount)])
    rules = ("基本料金", version.rounding.basic), ("従量料金", version.rounding.usage)
    if said := [f"{name}は{rounded(rule)}" for name, rule in rules if rule.mode != "none"]:
        yield Row(["、".join(said), ""], "detail")
    is_adjusted = not part.lines or version.fuel or version.posted_adjustment
    within = "各段の単価に含む" if len(blocks) > 1 else ""
    if not within and (is_adjusted or part.subsidy):
        base = part.unit_price - part.adjustment + part.subsidy
        yield Row(["基準単位料金", f"{yen(base)}/m³"], "detail")
    if is_adjusted:
        yield Row([f"{within}原料費調整", f"{yen(part.adjustment, signed=True)}/m³"], "detail")
    if part.subsidy:
        yield Row([f"{within}政府の支援による値引き", f"{yen(-part.subsidy)}/m³"], "detail")


def _added(paper: InvoicePaper, part: Part, line: ChargeLine) -> Iterator[Row]:
    yield Row([f"{line.label.to('ja')}{cited(line.clause)}", yen(line.amount)])
    stated = paper.book.lines(paper.version(part), paper.document.period_end)
    if how := worked(line, next((one for one, _ in stated if one.id == line.id), None)):
        yield Row([how, ""], "detail")


def _other(bill: Bill, line: ChargeLine) -> Row:
    rate = "" if line.tax == "none" else f"{percent(line.tax_rate or bill.tax_rate)}対象、"
    return Row(
        [f"{line.label.to('ja')}（{rate}{TAXES[line.tax or 'included']}）", yen(line.amount)]
    )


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
        gives_way=not paper.is_format_1,
    )
