"""Tables as files, and what an import leaves in a ledger."""

import csv
import io
from itertools import count
from pathlib import Path

import openpyxl

from yakkan.adapters.files.importing import import_file

SAMPLES = Path(__file__).parents[2] / "docs" / "samples"


def as_csv(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows, change=lambda book: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book)
    book.save(file)
    return file.getvalue()


def events(ledger):
    with ledger.runtime.reading() as reader:
        return [entry.event for entry in reader.tx.log.page(0, 10**6)]


def faults(result):
    return [(error.row, error.column, error.code) for error in result.errors]


def counts(result):
    return result.imported, result.unchanged, result.rejected


class Office:
    """Imports lines of CSV, or rows given as dictionaries."""

    def __init__(self, ledger, folder):
        self.ledger, self.folder, self._numbers = ledger, folder, count()

    def file(self, data):
        path = self.folder / f"file-{next(self._numbers)}.csv"
        path.write_bytes(data)
        return path

    def load(self, kind, *rows, **options):
        if isinstance(rows[0], dict):
            names = list(dict.fromkeys(name for row in rows for name in row))
            data = as_csv([names, *([row.get(name) for name in names] for row in rows)])
        else:
            data = "\n".join(rows).encode()
        return import_file(self.ledger, kind, self.file(data), **options)

    def readings(self, *lines, **options):
        return self.load("readings", "supply_point,date,reading", *lines, **options)

    def payments(self, *lines, **options):
        return self.load("payments", "customer,date,amount,reference", *lines, **options)
