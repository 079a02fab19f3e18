"""The meters' readings on an invoice or a correction, and how they come to its usage."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ...application.printing import InvoicePaper
from ...domain.billing.bill import Bill
from ...domain.days import days_from
from ...domain.metering.added import Share
from ...domain.metering.marks import Mark
from ...domain.metering.volumes import Misread
from .sheet import Facts, Pair, day, days, figure, volume


def readings(paper: InvoicePaper, bill: Bill, title: str) -> Facts:
    length = f"{days_from(bill.period_start, bill.period_end)}日"
    period = paper.metering.period
    shares = period.shares if period else ()
    first = bill.usage - sum(share.usage for share in shares)
    unread = bill.closing_reading is None
    pairs = [
        ("ご使用期間", days(bill.period_start, bill.period_end)),
        ("ご使用日数", length + ("（日割計算）" if bill.prorated else "")),
        *_interruptions(paper),
        *_first_meter(paper, bill),
    ]
    total = volume(bill.usage)
    if shares:
        pairs.append(("主メーター分", volume(first) + _estimated(unread)))
        pairs += [_added_meter(paper, share) for share in shares]
        terms = (f" {'−' if one.usage < 0 else '＋'} {figure(abs(one.usage))}" for one in shares)
        total = f"{figure(first)}{''.join(terms)} ＝ {total}"
        unread = unread or any(share.closing.reading is None for share in shares)
    pairs.append(("ご使用量", total + _estimated(unread)))
    if paper.next_period:
        pairs.append(("次回検針予定日", day(paper.next_period.reading_on)))
    return Facts(title, pairs)


def _shown(reading: Decimal | None) -> str:
    return "検針できず" if reading is None else figure(reading)


def _estimated(is_estimate: bool) -> str:
    return "（推定）" if is_estimate else ""


def _interruptions(paper: InvoicePaper) -> Iterator[Pair]:
    period = paper.metering.period
    if period and period.opening.kind == "resume":
        yield "供給の再開", day(period.opening.on)
    if period and period.closing.kind == "stop":
        yield "供給の停止", day(period.closing.on)


def _first_meter(paper: InvoicePaper, bill: Bill) -> Iterator[Pair]:
    metering = paper.metering
    number, size = metering.numbers[None], f"{figure(metering.size)}号" if metering.size else ""
    if number:
        yield "メーター番号", f"{number}（{size}）" if size else number
    elif size:
        yield "メーター号数", size
    yield "今回指示数", _shown(bill.closing_reading)
    yield "前回指示数", _shown(bill.opening_reading)
    for mark in metering.exchanges:
        if mark in metering.swaps:
            right = f"ここまで {_shown(mark.reading)}、ここから {_shown(mark.new_reading)}"
            yield "取り違えの訂正", f"{day(mark.on)}\n{right}"
        else:
            yield "メーター交換", f"{day(mark.on)}\n{_exchange(mark)}"
            if (used := metering.removed_usage.get(mark.sources[0])) is not None:
                yield "旧メーター分", volume(used)
    if metering.period and metering.period.misread:
        yield "器差の補正", "\n".join(_corrections(metering.period.misread))


def _exchange(mark: Mark) -> str:
    return f"旧 {_shown(mark.reading)} → 新 {_shown(mark.new_reading)}"


def _corrections(misread: Sequence[Misread]) -> Iterator[str]:
    for (_, found), shown, wrong_days, all_days, usage in misread:
        runs = "早動" if found.runs == "fast" else "遅動"
        part = f"（{all_days}日のうち{wrong_days}日）" if wrong_days < all_days else ""
        yield f"{runs} {figure(found.percent)}%{part}"
        yield f"計量 {volume(shown)} → {volume(usage)}"


def _added_meter(paper: InvoicePaper, share: Share) -> Pair:
    number, closing = paper.metering.numbers[share.meter], share.closing.reading
    lines = [
        f"{share.meter}（{number}）" if number and number != share.meter else share.meter,
        f"今回 {_shown(closing)}　前回 {_shown(share.opening.reading)}",
        *(f"交換 {_exchange(mark)}" for mark in share.between if mark.kind == "exchange"),
        *_corrections(share.misread),
        volume(abs(share.usage)) + _estimated(closing is None),
    ]
    is_deducted = share.meter in paper.metering.deducted
    return "差引メーター" if is_deducted else "合算メーター", "\n".join(lines)


def reading_notes(paper: InvoicePaper, bill: Bill) -> Iterator[str]:
    if bill.closing_reading is None:
        yield "今回は検針ができなかったため、ご使用量を推定しました。次回の検針で精算します。"
    if bill.opening_reading is None:
        yield "前回は推定でご請求しました。今回のご使用量は、その分を差し引いて求めています。"
    yield from meter_notes(paper)


def meter_notes(paper: InvoicePaper) -> Iterator[str]:
    if (period := paper.metering.period) is None:
        return
    if any(one.closing.reading is None for one in period.shares):
        yield "検針できなかったメーターのご使用量は推定です。次回の検針で精算します。"
    if any(one.opening.reading is None for one in period.shares):
        yield "前回に推定したメーターのご使用量は、その分を差し引いて求めています。"
    if period.misread or any(one.misread for one in period.shares):
        yield "メーターに器差があった日の計量は、早動ならその率だけ減らし、遅動なら増やしています。"
    if any(mark in paper.metering.swaps for mark in paper.metering.exchanges):
        yield "メーターの取り違えがあったため、正しいメーターの指示数で計算しています。"
    if any(_interruptions(paper)):
        yield "供給を停止している間の料金はかかりません。"
