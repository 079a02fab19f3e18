"""The ledger's reports as CSV or xlsx files. Each function gives the number of rows."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from ...application import Ledger
from ...application.accounts import Receivable
from ...application.arguments import checking
from ...application.audit import HistoryEntry
from ...application.customers import names_of
from ...application.office import Close
from ...application.results import DocumentView
from ...application.supply import ExpiringMeter, MeterToRead
from ...domain.batches import batches
from ...words import Language, say
from .writing import write_table

T = TypeVar("T", DocumentView, Receivable)
NAMES_AT_ONCE = 500

# A column is named as `--json` names the field, which is also its English heading.
_DOCUMENTS = (
    "number kind company supply_point customer name issued_on period_start period_end plan usage "
    "total tax tax_rate late_total early_until due_on carried corrects causes sample credit_used "
    "amount_due late_amount_due unpaid"
)
_RECEIVABLES = (
    "company customer name not_due days_1_30 days_31_60 days_61_90 over_90 credit balance"
)
_HISTORY = (
    "event history.kind on recorded_at actor company supply_point customer contract summary "
    "reason override clause note reversed_by"
)
_METERS = (
    "meter_expires expired in_use_expired company supply_point address customer name supply "
    "meter meter_number meter_size walking_order"
)
_ROUND = (
    "walking_order supply_point address name supply meter deduct meter_number round.month "
    "last_read_on last_reading round.date round.reading"
)
_SALES = "plan tax_rate invoices corrections usage tax close.total"
_CLOSED = "company month recorded balanced sample"
_MOVEMENTS = (
    "opening carried_in sales late_charges payments refunds write_offs closing tax "
    "prior_adjustments subsidy_to_reclaim prior_subsidy_to_reclaim bounced credit_notes returned "
    "recoveries"
)


def _headings(columns: str, language: Language) -> list[str]:
    return [say(f"files.heading.{name}").to(language) for name in columns.split()]


def _cells(columns: str, record: object, **derived: object) -> list[object]:
    fields = (name.rpartition(".")[2] for name in columns.split())
    return [derived[name] if name in derived else getattr(record, name, None) for name in fields]


def _named(ledger: Ledger, records: Iterable[T]) -> Iterator[tuple[T, str | None]]:
    """Each with its customer's present name."""
    for batch in batches(records, NAMES_AT_ONCE):
        names = names_of(ledger, (one.customer for one in batch))
        yield from ((one, names.get(one.customer)) for one in batch)


@checking
def export_invoices(
    ledger: Ledger, documents: Iterable[DocumentView], path: Path, *, language: Language = "en"
) -> int:
    rows = (
        _cells(
            _DOCUMENTS,
            document,
            name=name,
            plan=document.bill and document.bill.plans,
            tax_rate=document.bill and document.bill.tax_rate,
            carried=sum(one.amount for one in document.carried),
            causes=", ".join(document.causes) or None,
            unpaid=sum(one.amount for one in document.unpaid),
        )
        for document, name in _named(ledger, documents)
    )
    return write_table(path, _headings(_DOCUMENTS, language), rows)


@checking
def export_receivables(
    ledger: Ledger, accounts: Iterable[Receivable], path: Path, *, language: Language = "en"
) -> int:
    rows = (_cells(_RECEIVABLES, one, name=name) for one, name in _named(ledger, accounts))
    return write_table(path, _headings(_RECEIVABLES, language), rows)


@checking
def export_history(
    entries: Iterable[HistoryEntry], path: Path, *, language: Language = "en"
) -> int:
    rows = (_cells(_HISTORY, one, summary=one.summary.to(language)) for one in entries)
    return write_table(path, _headings(_HISTORY, language), rows)


@checking
def export_meters(meters: Iterable[ExpiringMeter], path: Path, *, language: Language = "en") -> int:
    rows = (_cells(_METERS, one, supply=_unless_supplied(one, language)) for one in meters)
    return write_table(path, _headings(_METERS, language), rows)


@checking
def export_round(meters: Iterable[MeterToRead], path: Path, *, language: Language = "en") -> int:
    """With its last two columns filled in, it is a file of readings."""
    rows = (
        _cells(_ROUND, one, supply=_unless_supplied(one, language), deduct=one.deduct or None)
        for one in meters
    )
    return write_table(path, _headings(_ROUND, language), rows)


def _unless_supplied(meter: ExpiringMeter | MeterToRead, language: Language) -> str | None:
    return None if meter.supply == "supplied" else say(f"files.supply.{meter.supply}").to(language)


@checking
def export_close(report: Close, path: Path, *, language: Language = "en") -> int:
    """Sales by plan and tax rate, the month's movements, then bad debts. Amounts are in `total`."""
    rows: list[list[object]] = []

    def add(item: str, line: object = None, **figures: object) -> None:
        cells = _cells(_SALES, line, **figures)
        rows.append([*_headings(item, language), *cells, *_cells(_CLOSED, report)])

    for item, lines in (("sales_by_plan", report.by_plan), ("prior_by_plan", report.prior_by_plan)):
        for line in lines:
            add(item, line)
    for item in _MOVEMENTS.split():
        usage = report.subsidised_usage if item == "subsidy_to_reclaim" else None
        add(item, total=getattr(report, item), usage=usage)
    for item, given in (
        ("local_subsidy", report.local_subsidies),
        ("prior_local_subsidy", report.prior_local_subsidies),
    ):
        for local in given:
            add(item, plan=local.line, invoices=local.bills, total=local.to_reclaim)
    for route, yen in report.payments_by_route.items():
        add("payments_by_route", plan=route, total=yen)
    for field, yen in report.unidentified:
        if yen:
            add(f"unidentified_{field}", total=yen)
    if report.other_charges:
        add("other_charges", total=report.other_charges)
    for item, debts, field in (
        ("written_off_by_rate", report.bad_debts, "written_off"),
        ("recovered_by_rate", report.bad_debts, "recovered"),
        ("prior_written_off", report.prior_bad_debts, "written_off"),
        ("prior_recovered", report.prior_bad_debts, "recovered"),
    ):
        for one in debts:
            total, tax = getattr(one, field), getattr(one, f"{field}_tax")
            if total or tax:
                add(item, tax_rate=one.tax_rate, total=total, tax=tax)
    return write_table(path, _headings(f"item {_SALES} {_CLOSED}", language), rows)
