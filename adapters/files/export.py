"""The ledger's reports as tables: headings in either language, and a row for each record."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

from ...application.accounts.receivables import Receivable
from ...application.audit.history import HistoryEntry
from ...application.ledger import Ledger
from ...application.office.close import Close
from ...application.results import DocumentView
from ...application.unit_of_work import personal
from ...domain.values import Language
from ...projections import sql

T = TypeVar("T", DocumentView, Receivable)


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Iterable[Sequence[object]]


class _Column(NamedTuple):
    """The English heading is the field's name, as `--json` gives it."""

    en: str
    ja: str
    read: Callable[[Any], object] | None = None

    def heading(self, language: Language) -> str:
        return self.ja if language == "ja" else self.en


def _cells(columns: Sequence[_Column]) -> Callable[[object], list[object]]:
    readers = [column.read or attrgetter(column.en) for column in columns]
    return lambda record: [read(record) for read in readers]


def _of_bill(name: str) -> Callable[[DocumentView], object]:
    return lambda document: getattr(document.bill, name, None)


def _carried(document: DocumentView) -> int:
    return sum(one.amount for one in document.carried)


def _unpaid(document: DocumentView) -> int:
    return sum(one.amount for one in document.unpaid)


def _causes(document: DocumentView) -> str | None:
    return ", ".join(document.causes) or None


_NAME = _Column("name", "氏名")
_DOCUMENTS = (
    _Column("number", "請求書番号"),
    _Column("kind", "種別"),
    _Column("company", "事業者"),
    _Column("supply_point", "供給地点特定番号"),
    _Column("customer", "お客さま番号"),
    _Column("issued_on", "発行日"),
    _Column("period_start", "使用期間（自）"),
    _Column("period_end", "使用期間（至）"),
    _Column("plan", "料金プラン", _of_bill("plans")),
    _Column("usage", "使用量"),
    _Column("total", "請求金額"),
    _Column("tax", "消費税等"),
    _Column("tax_rate", "税率", _of_bill("tax_rate")),
    _Column("late_total", "遅収料金"),
    _Column("early_until", "早収期限"),
    _Column("due_on", "支払期限"),
    _Column("carried", "繰越額", _carried),
    _Column("corrects", "訂正元"),
    _Column("causes", "訂正理由", _causes),
    _Column("sample", "見本"),
    _Column("credit_used", "過入金の充当額"),
    _Column("amount_due", "お支払額"),
    _Column("late_amount_due", "早収期限後のお支払額"),
    _Column("unpaid", "以前の未払額", _unpaid),
)
_RECEIVABLES = (
    _Column("company", "事業者"),
    _Column("customer", "お客さま番号"),
    _Column("not_due", "期限内"),
    _Column("days_1_30", "超過1〜30日"),
    _Column("days_31_60", "超過31〜60日"),
    _Column("days_61_90", "超過61〜90日"),
    _Column("over_90", "超過91日以上"),
    _Column("credit", "過入金"),
    _Column("balance", "残高"),
)
_CLOSE = (
    _Column("opening", "前月末残高"),
    _Column("carried_in", "移行残高"),
    _Column("sales", "売上"),
    _Column("late_charges", "遅収加算額・延滞利息"),
    _Column("payments", "入金"),
    _Column("refunds", "返金"),
    _Column("write_offs", "償却"),
    _Column("closing", "当月末残高"),
    _Column("tax", "消費税等"),
    _Column("prior_adjustments", "前月締め後の修正"),
    _Column("subsidy_to_reclaim", "政府支援の値引き額"),
    _Column("prior_subsidy_to_reclaim", "政府支援の値引き額（過月分）"),
    _Column("bounced", "入金の返却"),
    _Column("credit_notes", "減額（売上から控除済み）"),
    _Column("returned", "遅収加算額の戻し（控除済み）"),
    _Column("recoveries", "償却債権の回収（償却から控除済み）"),
)
# Each reads the amount and its tax at one rate.
_WRITTEN_OFF = attrgetter("written_off", "written_off_tax")
_RECOVERED = attrgetter("recovered", "recovered_tax")
_BAD_DEBTS = (
    (_Column("written_off_by_rate", "税率別の貸倒れ"), "bad_debts", _WRITTEN_OFF),
    (_Column("recovered_by_rate", "税率別の貸倒回収"), "bad_debts", _RECOVERED),
    (_Column("prior_written_off", "税率別の貸倒れ（過月分）"), "prior_bad_debts", _WRITTEN_OFF),
    (_Column("prior_recovered", "税率別の貸倒回収（過月分）"), "prior_bad_debts", _RECOVERED),
)
_BY_PLAN = (
    _Column("sales_by_plan", "プラン別売上"),
    _Column("prior_by_plan", "プラン別売上（過月分）"),
)
_SALES = (
    _Column("plan", "料金プラン"),
    _Column("tax_rate", "税率"),
    _Column("invoices", "請求件数"),
    _Column("corrections", "訂正件数"),
    _Column("usage", "使用量"),
    _Column("tax", "消費税等"),
    _Column("total", "金額"),
)
_CLOSED = (
    _Column("company", "事業者"),
    _Column("month", "対象月"),
    _Column("recorded", "締め済み"),
    _Column("balanced", "貸借一致"),
    _Column("sample", "見本"),
)


def invoices(ledger: Ledger, documents: Iterable[DocumentView], language: Language) -> Table:
    return _with_names(ledger, _DOCUMENTS, documents, language)


def receivables(ledger: Ledger, accounts: Iterable[Receivable], language: Language) -> Table:
    return _with_names(ledger, _RECEIVABLES, accounts, language)


def _with_names(
    ledger: Ledger, columns: Sequence[_Column], records: Iterable[T], language: Language
) -> Table:
    """The customer's present name follows their number."""
    at = [column.en for column in columns].index("customer") + 1
    cells = _cells(columns)

    def rows() -> Iterator[list[object]]:
        for batch in sql.batches(records, sql.IN_LIMIT):
            with ledger.runtime.reading() as reader:
                details = personal.read(reader.connection, "customer", {r.customer for r in batch})
            for record in batch:
                row = cells(record)
                row.insert(at, details.get(record.customer, {}).get("name"))
                yield row

    return Table([c.heading(language) for c in (*columns[:at], _NAME, *columns[at:])], rows())


def history(entries: Iterable[HistoryEntry], language: Language) -> Table:
    columns = (
        _Column("event", "イベント"),
        _Column("kind", "種類"),
        _Column("on", "発生日"),
        _Column("recorded_at", "記録日時"),
        _Column("actor", "担当者"),
        _Column("company", "事業者"),
        _Column("supply_point", "供給地点特定番号"),
        _Column("customer", "お客さま番号"),
        _Column("contract", "契約番号"),
        _Column("summary", "内容", attrgetter(f"summary.{language}")),
        _Column("reason", "理由"),
        _Column("override", "特認理由"),
        _Column("clause", "条項"),
        _Column("note", "備考"),
        _Column("reversed_by", "取消イベント"),
    )
    return Table([column.heading(language) for column in columns], map(_cells(columns), entries))


def close(report: Close, language: Language) -> Table:
    """Sales by plan and tax rate, the month's movements, then bad debts. Amounts are in `total`."""
    item, sales, about = _Column("item", "項目"), _cells(_SALES), _cells(_CLOSED)(report)
    rows = [
        [column.heading(language), *sales(line), *about]
        for column, lines in zip(_BY_PLAN, (report.by_plan, report.prior_by_plan), strict=True)
        for line in lines
    ]

    def add(column: _Column, **figures: object) -> None:
        rows.append([column.heading(language), *(figures.get(c.en) for c in _SALES), *about])

    for column in _CLOSE:
        usage = report.subsidised_usage if column.en == "subsidy_to_reclaim" else None
        add(column, total=getattr(report, column.en), usage=usage)
    for column, field, read in _BAD_DEBTS:
        for debts in getattr(report, field):
            total, tax = read(debts)
            if total or tax:
                add(column, tax_rate=debts.tax_rate, total=total, tax=tax)
    return Table([column.heading(language) for column in (item, *_SALES, *_CLOSED)], rows)
