"""An invoice's news of other months: the last debit, and the next unit prices."""

from collections.abc import Iterator

from ...application.printing import InvoicePaper
from ...domain.billing.bill import Bill
from .sheet import Facts, Pair, day, figure, yen


def news(paper: InvoicePaper, bill: Bill) -> Iterator[Facts]:
    debited = paper.paying.debited if paper.paying else ()
    pairs = [("口座振替済み", f"{day(one.on)}　{yen(one.amount)}を領収しました") for one in debited]
    if pairs := [*pairs, *_next_prices(paper, bill)]:
        yield Facts("お知らせ", pairs)


def _next_prices(paper: InvoicePaper, bill: Bill) -> Iterator[Pair]:
    """Each table's, since next month's usage may choose another."""
    if not (prices := paper.next_period and paper.next_period.prices):
        return
    tables: dict[str, list[str]] = {}
    for price in prices:
        tables.setdefault(price.table, []).append(figure(price.unit_price))
    first = prices[0]
    plan = "" if first.plan == bill.parts[-1].priced_on else f"{first.name.ja}\n"
    listed = "　".join(f"{name}\u00a0{'／'.join(steps)}" for name, steps in tables.items())
    basis = f"（円/m³、{'税抜' if first.tax_added else '税込'}、予定）"
    gap = "\n" if len(prices) > 1 else ""
    yield "次回の単位料金", f"{plan}{listed}{gap}{basis}"
