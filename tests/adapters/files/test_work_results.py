"""A day's list goes out as a file, and comes back with the results."""

import csv

import pytest

from yakkan.adapters.files import export_bookings, import_file

DAY = "2025-05-25"


@pytest.fixture
def moving(desk):
    desk.new_supply("ota/general", "2025-04-11")
    desk.do("register_customer", customer="D", name="=見本")
    desk.do("add_meter", supply_point="P", on="2025-04-11", meter="B", reading=0)
    here = {"supply_point": "P", "day": DAY, "on": "2025-05-20"}
    desk.do("book_work", **here, kind="move_out", slot="afternoon")
    desk.do("book_work", **here, kind="move_in", customer="D", slot="morning")
    desk.do("book_work", **here, kind="exchange", meter="B")
    return desk


@pytest.mark.parametrize(("language", "suffix"), [("en", "xlsx"), ("ja", "csv")])
def test_a_list_that_is_not_filled_in_records_nothing(moving, tmp_path, language, suffix):
    path = tmp_path / f"day.{suffix}"
    assert export_bookings(moving.ledger.bookings(DAY), path, language=language) == 3
    result = import_file(moving.ledger, "work-results", path)
    assert (result.imported, result.unchanged, result.rejected) == (0, 3, 0)
    assert ["no result" in one.en for one in result.warnings] == [True]


def test_the_results_go_in_once_with_the_newcomer_first_in_the_file(moving, tmp_path):
    ledger, path = moving.ledger, tmp_path / "day.csv"
    export_bookings(ledger.bookings(DAY), path, language="ja")
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    assert [row["作業"] for row in rows] == ["開栓", "閉栓", "メーター交換"]
    for row in rows[:2]:
        row.update({"指示数": "１４０", "他のメーターの指示数": "B＝5"})
    rows[2].update({"指示数": "5", "新メーター指示数": "0", "検定満期": "2035-04"})
    with path.open("w", encoding="cp932", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)

    first, second = (import_file(ledger, "work-results", path) for _ in range(2))
    assert (first.errors, first.imported, second.imported, second.unchanged) == ((), 3, 0, 3)
    assert ledger.bookings() == []
    moving.read("2025-05-10", 130)
    moving.read("2025-05-10", 2, meter="B")
    last = moving.bill(DAY)["documents"][-1]
    assert (last["period_end"], last["usage"]) == (DAY, "13")

    (started,) = ledger.history(customer="D", kinds=["supply.started"])
    moving.do("reverse", event=started.event, reason="did not come")
    assert import_file(ledger, "work-results", path).imported == 0
    assert [one.kind for one in ledger.bookings()] == ["move_in"]


def test_bad_rows_name_their_columns_and_nothing_is_stored(moving, tmp_path):
    path = tmp_path / "day.csv"
    path.write_text(
        "supply_point,kind,date,meter,reading,other_meters\n"
        f"P,move_out,{DAY},,140,\nP,restart,{DAY},,140,\nP,exchange,{DAY},Z,5,\n"
        f"P,move_in,{DAY},,140,B=1 B=2\n"
    )
    result = import_file(moving.ledger, "work-results", path)
    assert [(e.row, e.column) for e in result.errors] == [
        (3, "kind"),
        (4, "meter"),
        (5, "other_meters"),
    ]
    assert len(moving.ledger.bookings()) == 3
