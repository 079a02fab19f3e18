"""However an office saves a table, it reads the same; or it is refused, with the cause."""

import io
import re
import zipfile
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from yakkan.adapters.files import limits
from yakkan.adapters.files.cells import read_date, read_id, read_number
from yakkan.adapters.files.table import Column, Layout, open_table, read_file
from yakkan.domain.refusal import Refusal

from support.tables import as_csv, as_xlsx

LAYOUT = Layout(
    [
        Column("supply_point", "供給地点特定番号", read_id),
        Column("name", "氏名"),
        Column("date", "検針日", read_date),
        Column("reading", "指示数", read_number),
    ],
    needs=[("supply_point",), ("name",)],
)
SPELLINGS = {
    "supply_point": ["supply_point", " Supply Point ", "供給地点特定番号", "供給地点 特定番号※"],
    "name": ["NAME", "氏　名"],
    "date": ["ｄａｔｅ", "検針日"],
    "reading": ["Reading (m3)", "指示数"],
    "extra": ["備考", "指示数(前回)"],
}
ROWS = st.lists(
    st.fixed_dictionaries(
        {
            "supply_point": st.text("0123456789", min_size=1, max_size=17),
            "name": st.text('山田構表能ソｱｶa,;"\n\t', max_size=6).map(lambda text: f"山{text}構"),
            "date": st.dates(date(2000, 1, 1), date(2030, 1, 1)),
            "reading": st.decimals(0, 10**6, places=1),
        }
    ),
    max_size=4,
)
ENCODINGS = ["utf-8", "utf-8-sig", "cp932", "euc-jp", "utf-16", "utf-16-le", "utf-16-be"]


def read(data, encoding=None):
    rows = list(open_table(data, LAYOUT, encoding))
    assert [row.faults for row in rows] == [[]] * len(rows)
    return [row.values for row in rows]


def causes(data):
    rows = open_table(data, LAYOUT)
    return [(row.number, column, str(fault)) for row in rows for column, fault in row.faults]


def untidy(rows, data):
    order = data.draw(st.permutations(list(SPELLINGS)))
    titles = data.draw(st.lists(st.sampled_from([[], ["検針一覧", "5月"], ["", ""]]), max_size=3))
    headings = [data.draw(st.sampled_from(SPELLINGS[name])) for name in order]
    return [*titles, headings, [], *([row.get(name, "済") for name in order] for row in rows), [""]]


@settings(max_examples=120)
@given(ROWS, st.sampled_from(ENCODINGS), st.sampled_from(",\t;"), st.data())
def test_a_text_file_reads_the_same_however_it_is_saved(rows, encoding, delimiter, data):
    end, quoting = data.draw(st.sampled_from([("\n", 0), ("\r\n", 0), ("\r\n", 1), ("\r", 1)]))
    table = untidy(rows, data)
    saved = as_csv(table, encoding, delimiter=delimiter, lineterminator=end, quoting=quoting)
    assert read(saved) == rows


@settings(max_examples=15)
@given(ROWS, st.data())
def test_a_workbook_reads_the_same_as_text(rows, data):
    assert read(as_xlsx(untidy(rows, data))) == rows


@pytest.mark.parametrize("name", ["髙", "①", "構", "機構", "髙﨑①", "ﾔﾏﾀﾞ ﾀﾛｳ"])
def test_a_few_bytes_of_cp932_are_enough(name):
    assert read(f"name\n{name}".encode("cp932")) == [{"name": name}]


def test_euc_jp_from_windows_keeps_its_extra_characters():
    assert read("氏名\n".encode("euc-jp") + b"\xfc\xe2\xad\xa1") == [{"name": "髙①"}]


def test_bytes_that_are_two_different_names_need_the_encoding_stated():
    data = "name\n山田".encode("euc-jp")
    with pytest.raises(Refusal, match="row 2 could be cp932 or euc-jp"):
        read(data)
    assert read(data, "euc-jp") == [{"name": "山田"}]
    assert read(data, "cp932") == [{"name": "ｻｳﾅﾄ"}]


def test_doubt_about_a_column_that_is_not_read_does_not_matter():
    assert read("supply_point,memo\n1,山田".encode("euc-jp")) == [{"supply_point": "1"}]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"id,day\n1,2", "missing: supply_point"),
        ("name,氏名\na,b".encode(), "both name"),
        (b'name\n"a\nb\n', "row 2 has a quotation mark"),
        ("name\n架空の名前\n".encode() + "構".encode("cp932"), "line 3"),
        (b"\xd0\xcf\x11\xe0", "xls"),
        (b"PK\x03\x04cut short", "damaged"),
        (b"name\n" + b"a" * 10_001, "field in row 2 is over the limit"),
        (b"name\n" + b"," * 100_001, "row 2 .* is over the limit"),
        (b"name" + b"\n" * 5_000_001, "rows is over the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(Refusal, match=cause):
        read(data)


def test_a_file_over_the_size_limit_is_not_read(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(Refusal, match="size"):
        read_file(tmp_path / "large")


def test_a_workbook_over_the_unpacked_limit_is_not_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100_000)
    data = io.BytesIO(as_xlsx([["name"]]))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(100_000))
    with pytest.raises(Refusal, match="unpacked size"):
        read(data.getvalue())


@pytest.mark.parametrize(
    "text", ["name,reading\na,1,234", "name,reading,memo\na,1,234,", "name,reading,\na,1,234"]
)
def test_a_thousands_separator_outside_quotation_marks_never_shortens_a_reading(text):
    [(row, column, cause)] = causes(text.encode())
    assert (row, column) == (2, "reading") and "quotation marks" in cause


def test_a_separator_at_the_end_of_a_row_is_harmless():
    assert read(b'name,date,reading\na,,"3,000",') == [{"name": "a", "reading": 3000}]


def test_a_numeric_id_of_more_than_15_digits_and_an_error_cell_are_refused():
    rows = [["supply_point", "reading"], [1234567890123456, 1], [123456789012345, "#N/A"]]
    found = causes(as_xlsx(rows))
    assert [fault[:2] for fault in found] == [(2, "supply_point"), (3, "reading")]
    assert "Excel has rounded" in found[0][2]


def with_saved(data, cell):
    """Puts `cell` in place of B2's formula, as another program would have saved it."""
    source, saved = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, re.sub(rb'<c r="B2".*?</c>', cell, source.read(name)))
    return saved.getvalue()


FORMULA = as_xlsx([["name", "reading"], ["a", "=1+2"]])


@pytest.mark.parametrize("value", [b"", b"<v/>", b"<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_refused_in_an_optional_column_too(value):
    [(row, column, cause)] = causes(with_saved(FORMULA, b'<c r="B2"><f>1+2</f>%b</c>' % value))
    assert (row, column) == (2, "reading") and "no saved value" in cause


@pytest.mark.parametrize(
    ("cell", "values"),
    [
        (b'<c r="B2"><f>1+2</f><v>3</v></c>', {"reading": 3}),
        (b'<c r="B2" t="str"><f>""</f><v></v></c>', {}),
        (b'<c r="B2"><v>0</v></c>', {"reading": 0}),
        (b'<c r="B2" s="0"/>', {}),
    ],
)
def test_a_saved_result_a_typed_zero_and_a_formatted_blank_are_what_they_show(cell, values):
    assert read(with_saved(FORMULA, cell)) == [{"name": "a"} | values]


def test_an_uncalculated_formula_is_found_on_its_own_row_after_gaps():
    rows = [["name", "reading", "memo"], ["a", 0, "=1"], [], ["b", 1], ["c", "=B4"], ["d", 0]]
    assert [fault[:2] for fault in causes(as_xlsx(rows))] == [(5, "reading")]


def test_a_numeric_cell_is_what_the_screen_shows():
    def pad(book):
        book.active["A2"].number_format = "00000"

    data = as_xlsx([["supply_point", "reading", "date"], [123, 0.1 + 0.2, 45787]], pad)
    day = date(2025, 5, 10)
    assert read(data) == [{"supply_point": "00123", "reading": Decimal("0.3"), "date": day}]


def test_a_workbooks_escapes_are_characters_or_are_refused():
    assert read(as_xlsx([["name"], ["_xD842__xDFB7_田"]])) == [{"name": "𠮷田"}]
    assert "lost a character" in causes(as_xlsx([["name"], ["_xD842_田"]]))[0][2]


def test_a_workbook_may_count_its_days_from_1904():
    rows = [["name", "date"], ["a", datetime.fromisoformat("2025-05-10")], ["a", 44325]]
    data = as_xlsx(rows, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert [row["date"] for row in read(data)] == [date(2025, 5, 10)] * 2


def test_the_one_visible_sheet_with_the_headings_is_read():
    def add(book, state="visible"):
        sheet = book.create_sheet("5月")
        sheet.sheet_state = state
        sheet.append(["name"])
        sheet.append(["b"])

    assert read(as_xlsx([["表紙"]], add)) == [{"name": "b"}]
    assert read(as_xlsx([["name"], ["a"]], lambda book: add(book, "hidden"))) == [{"name": "a"}]
    with pytest.raises(Refusal, match="more than one sheet"):
        read(as_xlsx([["name"], ["a"]], add))


SOUND = [["氏名", "検針日", "指示数"], ["山田,構", "R7.5.10", "1,234"]]


@settings(max_examples=200)
@given(
    st.sampled_from([as_xlsx(SOUND), *(as_csv(SOUND, encoding) for encoding in ENCODINGS)]),
    st.lists(st.tuples(st.integers(0, 5000), st.integers(0, 3), st.binary(max_size=4)), max_size=4),
)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(data, damage):
    for at, length, put in damage:
        at %= len(data)
        data = data[:at] + put + data[at + length :]
    with suppress(Refusal):
        numbers = [row.number for row in open_table(data, LAYOUT)]
        assert numbers == sorted(set(numbers))
