"""Tables out. xlsx is read back by another library."""

import csv
import json
from datetime import UTC, date, datetime
from decimal import Decimal

import openpyxl
import pytest

from yakkan.adapters.files import writing
from yakkan.adapters.files.writing import write_table
from yakkan.domain.refusal import Refusal

from support import yakkan

FORMULAS = ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", " =1", "＝1", '="a"&A1']
FIGURES = [-1822, Decimal("19.4"), date(2025, 5, 10), datetime(2025, 5, 10, 0, 30, tzinfo=UTC)]


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_csv_keeps_japanese_ids_and_figures_for_excel(tmp_path):
    row = ["髙﨑𠮷", "01234567890123456", "1-2", "1E5", "42", 'a,"b"\nc', None, *FIGURES]
    assert write_table(tmp_path / "a.csv", ["氏名"], [row]) == 1
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert csv_rows(tmp_path / "a.csv")[1] == [
        *("髙﨑𠮷", '="01234567890123456"', '="1-2"', '="1E5"', "42", 'a,"b"\nc', ""),
        *("-1822", "19.4", "2025-05-10", "2025-05-10 09:30:00"),
    ]


def test_text_never_becomes_a_formula_in_csv(tmp_path):
    write_table(tmp_path / "a.csv", FORMULAS, [FORMULAS])
    assert csv_rows(tmp_path / "a.csv") == [[f"'{text}" for text in FORMULAS]] * 2


def test_xlsx_keeps_text_as_text_and_figures_as_figures(tmp_path):
    texts = [
        *FORMULAS,
        "髙﨑𠮷",
        "01234567890123456",
        "{=1}",
        "http://example.invalid",
        "<r>&<t></r>",
    ]
    write_table(tmp_path / "a.xlsx", ["氏名"], [texts, [*FIGURES, 10**16 + 1]])
    _, written, figures = openpyxl.load_workbook(tmp_path / "a.xlsx").active.rows
    assert [(cell.value, cell.data_type) for cell in written] == [(text, "s") for text in texts]
    assert [str(cell.value) for cell in figures[:5]] == [
        *("-1822", "19.4", "2025-05-10 00:00:00", "2025-05-10 09:30:00", "10000000000000001")
    ]
    assert [cell.data_type for cell in figures[:5]] == ["n", "n", "d", "d", "s"]


def test_a_full_sheet_continues_on_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "SHEET_ROWS", 3)
    write_table(tmp_path / "a.xlsx", ["n"], ([n] for n in range(5)))
    sheets = [[n for (n,) in sheet.values] for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx")]
    assert sheets == [["n", 0, 1], ["n", 2, 3], ["n", 4]]


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, name):
    def rows():
        yield [1]
        raise OSError("lost")

    (tmp_path / name).write_text("old")
    with pytest.raises(OSError, match="lost"):
        write_table(tmp_path / name, ["n"], rows())
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "old"}


@pytest.mark.parametrize(("name", "cause"), [("a.xls", "must end in"), ("a.xlsx", "longer than")])
def test_what_cannot_be_written_whole_is_refused(tmp_path, name, cause):
    with pytest.raises(Refusal, match=cause):
        write_table(tmp_path / name, ["n"], [["x" * 40_000]])


def test_the_four_exports_agree_on_a_bill(desk, address, tmp_path):
    # Model-labelled: 1,374.48 + 172.93 × 20 = 4,833 yen, of which 439 is tax.
    desk.new_supply("ota/general", "2025-04-11", point="007")
    desk.do("change_customer", customer="C", name="=髙﨑")
    desk.read("2025-05-10", 120, point="007")
    desk.bill("2025-05-10", point="007")
    desk.pay("2025-05-20", 833)

    def export(what, *options):
        path = tmp_path / f"{what}.csv"
        ran = yakkan("--db", address, "--json", "export", what, path, *options)
        headings, *rows = csv_rows(path)
        assert json.loads(ran.out)["rows"] == len(rows)
        return [dict(zip(headings, row, strict=True)) for row in rows]

    (invoice,) = export("invoices", "--month", "2025-05")
    shown = [invoice[name] for name in ("supply_point", "name", "total", "tax")]
    assert shown == ['="007"', "'=髙﨑", "4833", "439"]
    assert export("invoices", "--company", "chuen") == []
    assert [row["残高"] for row in export("receivables", "--lang", "ja")] == ["4000"]
    events = export("history", "--customer", "C", "--kind", "account")
    assert [row["summary"] for row in events] == ["Paid 833 yen"]
    close = {
        r["item"]: r["total"] for r in export("close", "--company", "ota", "--month", "2025-05")
    }
    assert [close[item] for item in ("sales_by_plan", "payments", "closing")] == [
        "4833",
        "833",
        "4000",
    ]


def test_an_export_to_a_missing_folder_names_the_file(address, tmp_path):
    ran = yakkan("--db", address, "export", "invoices", tmp_path / "none" / "a.csv")
    assert (ran.status, "a.csv: No such file" in ran.err) == (2, True)
