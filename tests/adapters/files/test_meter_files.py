"""Meters in the customers, meters and readings files, and the lists that are exported."""

import csv
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from yakkan.adapters.files import export_meters, export_round, import_file
from yakkan.application import expiring_meters, reading_round, supply_point_view
from yakkan.application.unit_of_work.reader import Reader
from yakkan.domain.refusal import Refusal

from support import yakkan
from support.tables import SAMPLES, Office, as_xlsx, counts, events, faults

POINT = {"company": "ota", "supply_point": "P"}
HOME = POINT | {"customer": "C", "name": "架空 太郎", "address": "架空市1", "reading_day": 10}
HOME |= {"last_read_on": "2025-04-10", "last_reading": 100}
SHOP = POINT | {"added_meter": "店", "last_read_on": "2025-04-10", "last_reading": 50}
NUMBERED = "supply_point,meter_number,date,reading"


@pytest.fixture
def office(ledger, tmp_path):
    return Office(ledger, tmp_path)


def plates(ledger, point="P"):
    meters = supply_point_view(ledger, point).meters
    return [(m.meter, m.meter_number, m.meter_size, m.meter_expires) for m in meters]


def warned(result):
    return " ".join(one.en for one in result.warnings)


def amend(desk, point="P", on="2025-04-11", **fields):
    desk.do("amend_supply_point", supply_point=point, on=on, **fields)


def exchange(desk, on, old, new, point="P", **plate):
    desk.do("exchange_meter", supply_point=point, on=on, old_reading=old, new_reading=new, **plate)


@pytest.fixture
def no_history(monkeypatch):
    def forbid():
        def history(self, key):
            raise AssertionError("a whole history was read")

        monkeypatch.setattr(Reader, "site_at", history)

    return forbid


def test_a_book_moves_in_with_its_meters_and_only_once(office, ledger, desk):
    rows = (
        SHOP | {"meter_number": "B"},
        SHOP | {"added_meter": "間借り", "deduct": "はい", "last_reading": 7},
        HOME | {"meter_number": "A", "meter_size": "６号", "meter_expires": "R13.3"},
    )
    assert counts(office.load("customers", *rows)) == (3, 0, 0)
    assert plates(ledger)[0] == (None, "A", 6, "2031-03")
    lines = "P,A,,2025-05-10,130", "P,B,,2025-05-10,62", "P,,間借り,2025-05-10,12"
    heading = "supply_point,meter_number,meter,date,reading"
    result = office.load("readings", heading, *lines)
    assert (counts(result), result.warnings) == ((3, 0, 0), ())
    assert desk.bill("2025-05-31")["documents"][0]["usage"] == "37"  # 30 + 12 − 5
    exchange(desk, "2025-05-20", 140, 0, meter_number="A2")
    before = events(ledger)
    assert counts(office.load("customers", *rows)) == (0, 3, 0)
    assert counts(office.load("readings", heading, *lines)) == (0, 3, 0)
    assert events(ledger) == before
    assert "店" in warned(office.load("readings", NUMBERED, "P,A2,2025-06-10,9"))


@pytest.mark.parametrize(
    "expiry", ["2031-03", "R13.3", "令和13年3月", "令和13年3月末", "2031/3/31", date(2031, 3, 1)]
)
def test_an_expiry_is_read_as_offices_write_it(office, ledger, desk, expiry):
    desk.register("ota")
    file = office.file(as_xlsx([["供給地点特定番号", "検定満期", "号数"], ["P", expiry, "2.5号"]]))
    assert counts(import_file(ledger, "meters", file)) == (1, 0, 0)
    assert plates(ledger) == [(None, None, Decimal("2.5"), "2031-03")]


def test_the_sample_fills_in_the_sample_book(ledger):
    import_file(ledger, "customers", SAMPLES / "customers.csv")
    assert counts(import_file(ledger, "meters", SAMPLES / "meters.csv")) == (5, 0, 0)
    assert counts(import_file(ledger, "meters", SAMPLES / "meters.csv")) == (0, 5, 0)
    assert plates(ledger, "00100000000000104") == [
        (None, "0071004", 6, "2029-08"),
        ("自販機", "0071005", Decimal("2.5"), "2031-03"),
    ]


def test_a_plate_is_filled_in_but_never_overwritten_and_a_round_can_be_rearranged(
    office, ledger, desk
):
    office.load("customers", HOME)
    first = {"supply_point": "P", "meter_number": "A", "walking_order": 5}
    assert counts(office.load("meters", first)) == (1, 0, 0)
    assert faults(office.load("meters", first | {"meter_number": "Z"})) == [
        (2, "meter_number", "invalid_state")
    ]
    assert counts(office.load("meters", first | {"walking_order": 9})) == (1, 0, 0)
    exchange(desk, "2025-04-20", 105, 0, meter_number="A2")  # Entered after the plate was.
    assert counts(office.load("meters", first | {"meter_expires": "2025-05"})) == (0, 1, 0)
    assert plates(ledger) == [(None, "A2", None, None)]
    assert supply_point_view(ledger, "P").walking_order == 9


def test_an_added_meter_must_be_whole_and_agree(office):
    office.load("customers", HOME, SHOP)
    result = office.load(
        "customers",
        SHOP | {"deduct": "yes"},
        HOME | SHOP | {"last_reading": 51},
        POINT | {"added_meter": "離れ"},
        POINT | {"deduct": "yes"},
        SHOP | {"meter_expires": "soon"},
    )
    columns = ["deduct", "last_reading", "last_read_on", "added_meter", "meter_expires"]
    assert [column for _, column, _ in faults(result)] == columns


def test_columns_that_the_first_release_skipped_do_not_stop_a_file(office, ledger):
    odd = {
        "メーター番号": "-",
        "号数": "大型",
        "検定満期": "31/3",
        "順路": "01-020",
        "計器番号": "x",
    }
    result = office.load("customers", HOME | odd)
    assert counts(result) == (1, 0, 0) and warned(result).count("left out") == 4
    assert plates(ledger) == [(None, None, None, None)]
    result = office.load("readings", NUMBERED, "P,1.2E+10,2025-05-10,130", "P,77,2025-06-10,150")
    assert counts(result) == (2, 0, 0)
    strict = office.load("meters", {"supply_point": "P", "検定満期": "31/3"})
    assert faults(strict) == [(2, "検定満期", "invalid_input")]


def test_another_points_number_is_refused_and_one_on_two_meters_is_named(office, desk):
    for point in "PQR":
        desk.new_supply("ota/general", "2025-04-11", point=point)
    result = office.load("meters", "supply_point,meter_number", "P,1", "Q,2", "R,2")
    assert "the number 2 is on 2 meters, at Q, R" in warned(result)
    result = office.load("readings", NUMBERED, "P,2,2025-05-10,130", "Q,1E+10,2025-05-10,110")
    assert faults(result) == [
        (2, "meter_number", "invalid_state"),
        (3, "meter_number", "invalid_input"),
    ]
    assert "has meter 1 at P, and not 2" in result.errors[0].message
    exchange(desk, "2025-05-20", 140, 0, meter_number="3")
    result = office.load("readings", NUMBERED, "P,1,2025-05-10,130", "P,1,2025-06-10,20")
    assert (result.withheld, faults(result)) == (1, [(3, "meter_number", "invalid_state")])


def test_a_removed_meters_reading_is_not_taken_for_the_firsts(office, desk):
    office.load("customers", HOME, SHOP)
    desk.do("remove_meter", supply_point="P", on="2025-04-20", meter="店", reading=55)
    result = office.load("readings", "supply_point,meter,date,reading", "P,店,2025-05-10,160")
    assert counts(result) == (0, 0, 1)


@pytest.mark.parametrize(("suffix", "language"), [("csv", "en"), ("csv", "ja"), ("xlsx", "ja")])
def test_a_round_goes_out_in_walking_order_and_comes_back_as_readings(
    ledger, desk, tmp_path, suffix, language
):
    for point in "001", "002", "003", "004":
        desk.new_supply("ota/general", "2025-04-11", point=point)
    desk.register("ota", reading_day=20, point="later")
    amend(desk, "003", walking_order=1, meter_number="0007")
    amend(desk, "002", walking_order=2)
    desk.do("add_meter", supply_point="002", on="2025-04-11", meter="店", reading=50)
    exchange(desk, "2025-04-20", 110, 3, point="003", meter_number="0008")
    desk.do("stop_supply", supply_point="001", on="2025-04-25", reading=104, reason="customer")
    desk.do("end_supply", supply_point="004", on="2025-04-26", reading=106)

    found = list(reading_round(ledger, "ota", "2025-05", 10))
    assert [(m.supply_point, m.meter, m.meter_number, m.last_reading, m.supply) for m in found] == [
        ("003", None, "0008", 3, "supplied"),
        ("002", None, None, 100, "supplied"),
        ("002", "店", None, 50, "supplied"),
        ("001", None, None, 104, "stopped"),
        ("004", None, None, 106, "vacant"),
    ]
    path, figures = tmp_path / f"round.{suffix}", [13, 120, 55]
    assert export_round(found, path, language=language) == 5
    if suffix == "xlsx":
        book = openpyxl.load_workbook(path)
        for row, figure in enumerate(figures, 2):
            book.active.cell(row, 12, date(2025, 5, 10))
            book.active.cell(row, 13, figure)
        book.save(path)
    else:
        rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
        for row, figure in zip(rows[1:], figures, strict=False):
            row[-2:] = "2025/5/10", figure
        with path.open("w", encoding="cp932", newline="") as file:
            csv.writer(file).writerows(rows)
    result = import_file(ledger, "readings", path)
    assert counts(result) == (3, 2, 0)
    (warning,) = result.warnings
    assert "5, 6" in warning.en and "no date and no reading" in warning.en
    usages = [desk.bill("2025-05-31", point)["documents"][0]["usage"] for point in ("003", "002")]
    assert usages == ["20", "25"]


def test_a_round_and_its_readings_need_no_history(office, ledger, desk, no_history):
    for point in "PQ":
        desk.new_supply("ota/general", "2025-04-11", point=point)
    amend(desk, meter_number="A")
    for point in "PQ":
        desk.read("2025-05-10", 130, point=point)
        desk.bill("2025-05-10", point)
    exchange(desk, "2025-05-20", 140, 2, meter_number="A2")
    no_history()
    found = reading_round(ledger, "ota", "2025-06", 10)
    assert [(m.meter_number, m.last_read_on.day, m.last_reading) for m in found] == [
        ("A2", 20, 2),
        (None, 10, 130),
    ]
    result = office.load("readings", NUMBERED, "P,A2,2025-06-10,20", "Q,B,2025-06-10,150")
    assert counts(result) == (2, 0, 0)


def test_a_month_keeps_the_reading_day_that_it_began_with(ledger, desk):
    desk.register("ota", reading_day=25)
    amend(desk, on="2025-05-15", reading_day=5)
    rounds = [("2025-05", 25), ("2025-05", 5), ("2025-06", 25), ("2025-06", 5)]
    assert [len(list(reading_round(ledger, "ota", *one))) for one in rounds] == [1, 0, 0, 1]


def test_meters_are_listed_as_they_expire_and_flagged_if_in_use_past_it(
    ledger, desk, address, tmp_path
):
    months = {"A": "2026-12", "B": "2026-11", "D": "2026-10", "E": "2027-02", "F": "2030-01"}
    for point, month in months.items():  # Today is in 2026-12.
        desk.new_supply("ota/general", "2025-04-11", point=point)
        amend(desk, point, meter_expires=month, meter_number=f"={point}")
    desk.do("end_supply", supply_point="D", on="2025-04-26", reading=106)
    changes = {"meter_expiry_notice_months": 1}
    desk.do("change_settings", company="ota", effective="2020-01-01", changes=changes)
    found = list(expiring_meters(ledger))
    assert [(m.supply_point, m.expired, m.in_use_expired) for m in found] == [
        ("D", True, False),
        ("B", True, True),
        ("A", False, False),
    ]
    rest = expiring_meters(ledger, "ota", by="2027-02", after=found[1].place())
    assert [m.supply_point for m in rest] == ["A", "E"]
    assert export_meters(found, tmp_path / "m.csv") == 3
    assert "'=B" in (tmp_path / "m.csv").read_text("utf-8-sig")
    ran = yakkan("--db", address, "meter", "expiring", "--by", "2026-11", "--json")
    assert [one["supply_point"] for one in ran.lines] == ["D", "B"]

    rival = ledger.acting_as("rival", "admin", ["chuen"])
    assert list(expiring_meters(rival)) == []
    with pytest.raises(Refusal):
        list(reading_round(rival, "ota", "2025-05", 10))
    with pytest.raises(Refusal):
        list(expiring_meters(ledger, by="soon"))
