"""Importing readings, and what every kind of import shares."""

import csv
from datetime import date
from hashlib import sha256

import openpyxl
import pytest

from yakkan.adapters.files.importing import import_file
from yakkan.application.audit import history
from yakkan.domain.office import FileImported
from yakkan.domain.refusal import Refusal

from support import yakkan
from support.tables import SAMPLES, Office, as_csv, as_xlsx, counts, events, faults

KINDS = ["customers", "fuel-prices", "calendar", "readings", "payments"]


@pytest.fixture
def office(ledger, desk, tmp_path):
    desk.new_supply("ota/general", "2025-04-11", point="0012")
    return Office(ledger, tmp_path)


def test_readings_may_come_newest_first_and_across_a_rollover(office, desk):
    result = office.readings("0012,2025/7/10,20", "0012,2025/6/10,9990", "0012,2025/5/10,130")
    assert counts(result) == (3, 0, 0) and result.stored
    desk.do("correct_reading", supply_point="0012", on="2025-05-10", reading=131, reason="misread")
    assert desk.bill("2025-05-31", "0012")["documents"][0]["usage"] == "31"


def test_one_bad_row_stores_nothing_and_every_bad_row_is_listed(office, ledger):
    before = events(ledger)
    result = office.readings(
        "0012,2025/5/10,130",
        "",
        "0012,5/6/2025,",
        "12,2025/6/10,140",
        "1.23457E+16,2025/6/10,1",
        "0012,2025/7/10,120",
        "0012,2025/5/10,131",
        "0099,2025/5/10,1",
        "0012,2027/5/10,150",
    )
    assert faults(result) == [
        (4, "date", "invalid_input"),
        (4, "reading", "invalid_input"),
        (5, "supply_point", "invalid_input"),
        (6, "supply_point", "invalid_input"),
        (7, "reading", "reading_decreased"),
        (8, "date", "invalid_state"),
        (9, "supply_point", "not_found"),
        (10, "date", "invalid_input"),
    ]
    assert "0012 with its leading zeros lost" in result.errors[2].message
    assert (counts(result), result.withheld, result.stored) == ((0, 0, 7), 1, False)
    assert events(ledger) == before


def test_a_dry_run_counts_and_stores_nothing(office, ledger):
    before = events(ledger)
    result = office.readings("0012,2025/5/10,130", dry_run=True)
    assert (counts(result), result.stored, events(ledger)) == ((1, 0, 0), False, before)


def test_an_old_file_does_not_undo_a_correction(office, desk, ledger):
    office.readings("0012,2025/5/10,130")
    desk.do("correct_reading", supply_point="0012", on="2025-05-10", reading=131, reason="misread")
    before, again = events(ledger), office.readings("0012,2025/5/10,130")
    assert counts(again) == (0, 1, 0) and "since corrected" in again.warnings[0].en
    assert events(ledger) == before


def test_each_kind_imported_again_in_another_form_changes_nothing(office, ledger):
    for kind in KINDS:
        assert import_file(ledger, kind, SAMPLES / f"{kind}.csv").ok
    before = events(ledger)
    for kind in KINDS:
        title, headings, *rows = csv.reader(
            (SAMPLES / f"{kind}.csv").read_text("utf-8").splitlines()
        )
        table = [row[::-1] for row in (title, headings, *reversed(rows))]
        for data in (as_csv(table, "cp932", delimiter="\t"), as_xlsx(table)):
            assert counts(import_file(ledger, kind, office.file(data))) == (0, len(rows), 0)
    assert events(ledger) == before


def test_an_import_is_recorded_for_its_own_company_only(office, ledger):
    path = office.file(b"supply_point,date,reading\n0012,2025/5/10,130")
    import_file(ledger, "readings", path, name="5月.csv")
    assert events(ledger)[-1] == FileImported(
        on=date(2026, 12, 1),
        company="ota",
        kind="readings",
        name="5月.csv",
        sha256=sha256(path.read_bytes()).hexdigest(),
        stored=1,
        rejected=0,
    )
    for company, shown in (("ota", 1), ("chuen", 0)):
        with ledger.acting_as("aoki", "auditor", [company]).runtime.reading() as reader:
            assert len(list(history.search(reader, history.Filter(kinds=["office"])))) == shown


@pytest.mark.parametrize(("kind", "role"), [("readings", "auditor"), ("customers", "clerk")])
def test_an_import_needs_the_role_of_its_commands(ledger, kind, role):
    with pytest.raises(Refusal, match="role"):
        import_file(ledger.acting_as("aoki", role), kind, SAMPLES / f"{kind}.csv")


def test_another_companys_meter_is_neither_read_nor_hinted_at(office, ledger):
    office.readings("0012,2025/5/10,130")
    office.ledger = ledger.acting_as("aoki", "clerk", ["chuen"])
    result = office.readings("0012,2025/5/10,130", "12,2025/6/10,140")
    assert [error.code for error in result.errors] == ["not_found"] * 2


def test_a_column_that_is_not_read_is_named(office):
    result = office.load("readings", "supply_point,date,reading,mnoth", "0012,2025/5/10,130,x")
    assert [warning.en for warning in result.warnings] == ["columns not read: mnoth"]


def test_a_rejects_file_runs_no_formula_and_imports_once_fixed(office, tmp_path):
    rejects = tmp_path / "rejects.csv"
    lines = ["0012,2025/5/10,130,", "0012,2025/6/10,1x0,=1+1", "@SUM(1),2025/6/10,1,+1"]
    heading = "supply_point,date,reading,memo"
    result = office.load("readings", heading, *lines, partial=True, rejects=rejects)
    assert counts(result) == (1, 0, 2) and result.stored
    _, first, second = csv.reader(rejects.read_text("utf-8-sig").splitlines())
    assert first[2:] == ['="0012"', "2025-06-10", "1x0", "'=1+1"]
    assert (second[2], second[5]) == ("'@SUM(1)", "'+1")

    rejects.write_bytes(rejects.read_bytes().replace(b"1x0", b"150"))
    fixed = import_file(office.ledger, "readings", rejects, partial=True)
    assert counts(fixed) == (1, 0, 1) and "'@SUM(1)'" in fixed.errors[0].message
    with pytest.raises(Refusal, match="being imported"):
        import_file(office.ledger, "readings", rejects, rejects=rejects)


def test_a_ruined_id_is_still_refused_in_the_rejects_file(office, tmp_path):
    rejects = tmp_path / "rejects.xlsx"
    book = as_xlsx([["supply_point", "date", "reading"], [12345678901234567, 45787, 1]])
    import_file(office.ledger, "readings", office.file(book), rejects=rejects)
    [error] = import_file(office.ledger, "readings", rejects).errors
    assert "Excel has rounded" in error.message


def test_nothing_is_stored_if_the_rejects_cannot_be_written(office, ledger, tmp_path):
    before, nowhere = events(ledger), tmp_path / "missing" / "rejects.csv"
    with pytest.raises(OSError):
        office.readings("0012,2025/5/10,130", "x,,", partial=True, rejects=nowhere)
    assert events(ledger) == before


def test_the_command_line_reports_counts_and_exit_statuses(office, address):
    def run(path, *flags):
        return yakkan("--db", address, "--json", "import", "readings", path, *flags)

    path = office.file(
        "供給地点特定番号,検針日,指示数\n0012,R7.5.10,130\n0012,R7.6.10,".encode("cp932")
    )
    refused = run(path)
    assert (refused.status, refused.err) == (1, "row 3, 指示数: is empty\n")
    assert [(line["imported"], line["rejected"]) for line in refused.lines] == [(0, 1)]
    first, second = run(path, "--partial").lines[0], run(path, "--partial").lines[0]
    assert (first["imported"], second["imported"]) == (1, 0)
    assert first["rejects"].endswith(".rejects.csv") and second["rejects"].endswith("-2.csv")
    assert run(path, "--rejects", first["rejects"]).status == 2
    assert run(path.with_name("missing.csv")).status == run(office.file(b"a,b")).status == 2


@pytest.mark.parametrize("kind", KINDS)
def test_a_template_can_be_imported_and_is_never_written_over(ledger, tmp_path, kind):
    for name, language in (("t.csv", "en"), ("t.tsv", "ja"), ("t.xlsx", "ja")):
        command = "--lang", language, "import", "template", kind, tmp_path / name
        assert (yakkan(*command).status, yakkan(*command).status) == (0, 2)
        result = import_file(ledger, kind, tmp_path / name)
        assert counts(result) == (0, 0, 0)
        assert [one.en for one in result.warnings] == ["there are no rows under the headings"]
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert sheet.column_dimensions["A"].number_format == "@"


def test_a_row_for_a_vacant_point_is_stored_with_a_warning(office, desk, ledger):
    desk.register("ota", point="V")
    result = office.readings("0012,2025/5/10,130", "V,2025/5/10,50")
    assert counts(result) == (2, 0, 0)
    assert "bills nobody" in result.warnings[0].en
    (section,) = (one for one in ledger.work_list() if one.kind == "vacant_reading")
    assert [task.supply_point for task in section.tasks] == ["V"]
