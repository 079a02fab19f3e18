"""The blocks that lead from a bill's total to what the customer must pay."""

from collections.abc import Iterator, Sequence

from ...application.results import Carried, DocumentView, Unpaid
from .sheet import Row, Table, day, percent, yen


def sum_in_words(document: DocumentView, own: str = "ガス料金") -> str:
    if not (document.carried or document.credit_used):
        return f"うち消費税等 {yen(document.tax)}"
    carried = sum(one.amount for one in document.carried)
    return (
        f"{own} {yen(document.total)}"
        + (f" ＋ 繰越額 {yen(carried)}" if carried else "")
        + (f" − 過入金の充当 {yen(document.credit_used)}" if document.credit_used else "")
    )


def carried_rows(carried: Sequence[Carried]) -> Iterator[Row]:
    for one in carried:
        if one.tax_rate:
            tax = f"{percent(one.tax_rate)}対象、うち消費税等 {yen(one.tax or 0)}"
            yield Row([f"遅収加算額　請求書 {one.invoice} の分（{tax}）", yen(one.amount)])
        else:
            yield Row([f"延滞利息　請求書 {one.invoice} の分（消費税なし）", yen(one.amount)])


def breakdown(document: DocumentView) -> Iterator[Table]:
    """There is none where the total is all that is asked."""
    rows = [*carried_rows(document.carried)]
    if document.credit_used:
        rows.append(Row(["お預かりしている過入金の充当", yen(-document.credit_used)]))
    if rows:
        own, due = Row(["ガス料金", yen(document.total)]), ["ご請求金額", yen(document.amount_due)]
        yield Table("ご請求金額の内訳", [], [own, *rows, Row(due, "total")])


def earlier_unpaid(unpaid: Sequence[Unpaid]) -> Iterator[Table]:
    rows = [
        Row(
            [
                one.number or "以前からの残高",
                day(one.early_until) if one.early_until else "—",
                day(one.due_on),
                yen(one.amount),
            ]
        )
        for one in unpaid
    ]
    if rows:
        title = "お支払いが済んでいない以前のご請求（今回のご請求金額には含みません）"
        yield Table(title, ["請求書番号", "早収期限", "お支払期限", "未払い額"], rows)
