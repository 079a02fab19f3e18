"""A month's journal as a file: for 弥生, or as a plain table."""

import csv
import io
from decimal import Decimal
from pathlib import Path

from ...application.arguments import checking
from ...application.office import Journal, JournalEntry
from ...words import Language, say
from .writing import replacing, write_table

_TAXED = {
    "sale": "課税売上",
    "sale_return": "課税売返",
    "bad_debt": "課税売倒",
    "recovery": "課税売回",
}
_OUTSIDE = "対象外"
_LAST_OLD_RATE = "2020-03"  # By then 8% could only be the reduced rate.
_COLUMNS = (
    "on journal.debit journal.debit_sub journal.credit journal.credit_sub journal.amount tax "
    "tax_rate journal.tax_class journal.description"
)


def _tax_label(journal: Journal, entry: JournalEntry) -> str:
    if entry.tax_class not in _TAXED:
        return "非課売上" if entry.tax_class == "exempt" else _OUTSIDE
    is_reduced = entry.tax_rate == Decimal("0.08") and journal.month > _LAST_OLD_RATE
    return (
        f"{_TAXED[entry.tax_class]}込{'軽減' * is_reduced}{(entry.tax_rate * 100).normalize():f}%"
    )


def _account(name: str) -> list[str]:
    account, _, sub_account = name.partition("/")
    return [account.strip(), sub_account.strip()]


def _description(journal: Journal, entry: JournalEntry, language: Language) -> str:
    words = say("journal.sample", what=entry.description) if journal.sample else entry.description
    return say("journal.of_month", month=journal.month, what=words).to(language)


def yayoi_file(journal: Journal) -> bytes:
    """The tax is given, since worked out on a month's total it would differ from the invoices'."""
    text = io.StringIO(newline="")
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for entry in journal.entries:
        row: list[object] = ["2000", "", "", f"{journal.on:%Y/%m/%d}"]
        for side, name in (("debit", entry.debit), ("credit", entry.credit)):
            label, tax = (
                (_tax_label(journal, entry), entry.tax) if side == entry.taxed else (_OUTSIDE, 0)
            )
            row += [*_account(name), "", label, entry.amount, tax]
        writer.writerow(
            [*row, _description(journal, entry, "ja"), "", "", 0, "", "", "0", "0", "no"]
        )
    return text.getvalue().encode("cp932")


@checking
def export_journal(
    journal: Journal, path: Path, *, yayoi: bool = False, language: Language = "en"
) -> int:
    if yayoi:
        with replacing(path) as scratch:
            scratch.write_bytes(yayoi_file(journal))
        return len(journal.entries)
    rows = (
        [
            journal.on,
            *(part or None for name in (entry.debit, entry.credit) for part in _account(name)),
            entry.amount,
            entry.tax,
            entry.tax_rate,
            _tax_label(journal, entry),
            _description(journal, entry, language),
        ]
        for entry in journal.entries
    )
    headings = [say(f"files.heading.{name}").to(language) for name in _COLUMNS.split()]
    return write_table(path, headings, rows)
