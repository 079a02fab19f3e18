"""`yakkan invoice`."""

from collections.abc import Iterable
from textwrap import shorten

import typer

from ...application.audit.explain import Explanation
from ...application.results import Carried, DocumentView, NoticeView, Unpaid
from ...domain.values import Text
from . import terminal
from .arguments import AsOf, Customer, KnownAt, MonthOption, SupplyPoint, day
from .opening import Company, opened
from .working import show_steps

app = typer.Typer()


def list_documents(documents: Iterable[DocumentView]) -> None:
    about = "Number", "Kind", "Supply point", "Customer", "From", "To"
    terminal.listing(
        documents,
        (*about, "m³", "Total", "Tax", "To pay", "Note"),
        lambda d: (
            d.number,
            d.kind,
            d.supply_point,
            d.customer,
            d.period_start,
            d.period_end,
            d.usage,
            d.total,
            d.tax,
            d.amount_due,
            "; ".join(
                ([f"corrects {d.corrects}: {', '.join(d.causes)}"] if d.corrects else [])
                + (["made-up sample prices"] if d.sample else [])
            ),
        ),
        "No documents.",
    )


def list_notices(found: Iterable[NoticeView]) -> None:
    terminal.listing(
        found,
        ("Notice", "Customer", "Issued", "Due", "To pay", "For"),
        lambda n: (
            n.number,
            n.customer,
            n.issued_on,
            n.due_on,
            n.amount_due,
            ", ".join(one.invoice for one in n.carried),
        ),
        "No notices.",
    )


@app.command("list")
def list_(
    company: Company = None,
    month: MonthOption = None,
    supply_point: SupplyPoint = None,
    customer: Customer = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
) -> None:
    """List invoices and corrections, in the order of issue."""
    with opened() as ledger:
        list_documents(
            ledger.invoices(
                company=company,
                month=month,
                supply_point=supply_point,
                customer=customer,
                as_of=day("as_of", as_of),
                known_at=known_at,
            )
        )


@app.command()
def notices(company: Company = None, customer: Customer = None) -> None:
    """List the notices of late charges that no invoice will carry, in the order of issue."""
    with opened() as ledger:
        list_notices(ledger.notices(company=company, customer=customer))


@app.command()
def show(number: str, known_at: KnownAt = None) -> None:
    """Show one invoice or correction, as it was issued."""
    with opened() as ledger:
        document = ledger.invoice(number, known_at=known_at)
    terminal.emit(document)
    _show_document(document)
    if document.bill:
        terminal.say()
        headings = _in(
            "Plan|From|To|m³|Table|Basic|Unit price|Charge",
            "料金プラン|開始|終了|m³|料金表|基本料金|単位料金|料金",
        )
        terminal.table(
            headings.split("|"),
            (
                (p.plan, p.start, p.end, p.usage, p.table, p.basic, p.unit_price, p.charge)
                for p in document.bill.parts
            ),
        )


@app.command()
def explain(number: str) -> None:
    """Show each step from the readings and fuel prices to the total. --lang ja is Japanese."""
    with opened() as ledger:
        explanation = ledger.explain(number)
    terminal.emit(explanation)
    show_explanation(explanation)
    raise typer.Exit(0 if explanation.agrees else 1)


def _in(en: str, ja: str) -> str:
    return terminal.words(Text(en=en, ja=ja))


def _brief(summary: Text) -> str:
    """The shipped subsidies are one event that lists years of them."""
    return shorten(terminal.words(summary), 80, placeholder=" ...")


def _carried(one: Carried) -> str:
    tax = f", {_in('tax', 'うち消費税等')} {one.tax:,}" if one.tax else ""
    return f"{one.amount:,} ({one.invoice}{tax})"


def _unpaid(one: Unpaid) -> str:
    early = one.early_until and f"{_in('early price until', '早収期限')} {one.early_until}"
    about = one.number, early, f"{_in('due', '支払期限日')} {one.due_on}"
    return f"{one.amount:,} ({', '.join(filter(None, about))})"


def _show_document(d: DocumentView) -> None:
    sign = "+" if d.corrects else ""
    late = d.late_amount_due and _in(
        f"{d.late_amount_due:,} yen after {d.early_until}",
        f"{d.late_amount_due:,} 円（早収期限 {d.early_until}）",
    )
    carried = _in("Late charge carried", "遅収加算額（繰越）")
    earlier = _in("Unpaid, not added in", "以前の未払い（別途）")
    terminal.facts(
        [
            (_in("Correction", "訂正") if d.corrects else _in("Invoice", "請求書"), d.number),
            (_in("Corrects", "訂正の対象"), d.corrects and f"{d.corrects} ({', '.join(d.causes)})"),
            (_in("Issued", "発行日"), d.issued_on),
            (_in("Customer", "お客さま"), d.customer),
            (_in("Supply point", "供給地点"), d.supply_point),
            (_in("Period", "ご使用期間"), f"{d.period_start} {_in('to', '～')} {d.period_end}"),
            (_in("Usage", "使用量"), f"{d.usage:{sign},} m³"),
            (_in("Total", "ガス料金"), f"{d.total:{sign},} {_in('yen', '円')}"),
            (_in("Of which tax", "うち消費税等"), f"{d.tax:{sign},}"),
            *((carried, _carried(one)) for one in d.carried),
            (_in("Less credit", "過入金の充当"), d.credit_used or None),
            (_in("To pay", "ご請求金額"), f"{d.amount_due:,} {_in('yen', '円')}"),
            (_in("If paid late", "早収期限後の金額"), late),
            (_in("Due", "支払期限日"), d.due_on if d.amount_due else None),
            *((earlier, _unpaid(one)) for one in d.unpaid),
            (
                _in("Note", "備考"),
                _in("made-up sample prices", "架空の見本料金") if d.sample else None,
            ),
        ]
    )


def show_explanation(found: Explanation) -> None:
    document = found.document
    _show_document(document)
    terminal.say()
    if found.steps:
        show_steps(found.steps)
    if document.corrects:
        kept = document.late_charge_kept
        terminal.say()
        terminal.table(
            ("", ""),
            [
                (
                    _in("The period should cost", "正しい料金"),
                    document.bill.total if document.bill else 0,
                ),
                *((f"{_in('Less', '控除')} {one.number}", -one.total) for one in found.earlier),
                *([(_in("Less its late charge", "控除 遅収加算額"), -kept)] if kept else []),
                (_in("This correction", "今回の訂正額"), document.total),
            ],
        )
    terminal.say()
    terminal.table(
        _in("Event|Recorded|Actor|What", "イベント|記録日時|担当者|内容").split("|"),
        (
            (str(e.event), f"{e.recorded_at:%Y-%m-%d %H:%M}", e.actor, _brief(e.summary))
            for e in sorted(found.events, key=lambda e: e.event)
        ),
    )
    for one in found.later:
        terminal.say(f"{_in('Corrected since by', 'その後の訂正')} {one.number}: {one.total:+,}")
    if not found.agrees:
        terminal.warn(
            _in(
                "These steps do NOT lead to the stored figures: run `yakkan replay`.",
                "この計算は保存された金額と一致しません。`yakkan replay` を実行してください。",
            )
        )
