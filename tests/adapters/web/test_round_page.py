"""検針入力. P was last read at 160 on 2025-06-10, and R, S and T moved in at 100 the day after."""

import io

import openpyxl
import pytest

from yakkan.adapters.store import database
from yakkan.application.month import rounds

JULY = "/billing/round?company=ota&month=2025-07&day=10"


@pytest.fixture(autouse=True)
def street(desk):
    for point, order in (("R", 30), ("S", 10), ("T", 20)):
        desk.new_supply("ota/general", "2025-06-11", point=point, customer=point)
        desk.do("amend_supply_point", supply_point=point, on="2025-06-11", walking_order=order)


def action_of(page):
    return next(to for to, _ in page.forms if (to or "").startswith("/billing/round"))


def boxes(page):
    form = page.form(action_of(page))
    return {name[8:].strip(): text for name, text in form.items() if name.startswith("reading:")}


def send(visitor, page, action="preview", on=None, extra=None, **readings):
    typed = {f"reading:{point}\t": text for point, text in readings.items()}
    typed |= ({"on": on} if on else {}) | (extra or {})
    return visitor.send(page, action_of(page), action=action, **typed)


def marks(ledger):
    found = ledger.history(since="2025-07-01", kinds=["meter.read", "meter.estimated"])
    return sorted((one.supply_point, one.data.get("reading")) for one in found)


def test_a_round_is_in_walking_order_and_so_is_its_file(clerk):
    assert [*boxes(clerk.get(JULY))] == ["S", "T", "R", "P"]
    content = clerk.client.get(JULY.replace("round", "round.xlsx")).content
    rows = list(openpyxl.load_workbook(io.BytesIO(content)).active.values)
    column = rows[0].index("供給地点特定番号")
    assert [row[column] for row in rows[1:]] == ["S", "T", "R", "P"]


def test_bad_lines_keep_what_was_typed_while_the_good_ones_are_recorded(clerk, ledger):
    checked = send(clerk, clerk.get(JULY), S="１２５", T="12o", R="-", P="19000")
    assert (checked.status, marks(ledger)) == (422, [])
    assert boxes(checked) == {"S": "１２５", "T": "12o", "R": "-", "P": "19000"}
    assert "25 m³" in checked.text and "記録できない行が 2 件" in checked.text

    partly = send(clerk, checked, "confirm")
    assert marks(ledger) == [("R", None), ("S", "125")]
    assert boxes(partly) == {"T": "12o", "R": "", "P": "19000"}
    done = send(clerk, send(clerk, partly, T="120", P="190"), "confirm")
    assert "2 件を記録しました" in done.text and "未検針 0 件" in done.text


def test_what_was_changed_after_the_check_is_checked_again(clerk, ledger):
    again = send(clerk, send(clerk, clerk.get(JULY), S="125"), "confirm", S="152")
    assert "52 m³" in again.text and marks(ledger) == []


def test_a_sheet_sent_twice_is_recorded_once(clerk, ledger):
    checked = send(clerk, clerk.get(JULY), S="125", extra={"away:T\t": "yes"})
    answers = [send(clerk, checked, "confirm") for _ in range(2)]
    assert [one.status for one in answers] == [200, 200]
    assert marks(ledger) == [("S", "125"), ("T", None)]


def test_a_reading_that_someone_else_entered_meanwhile_is_not_lost_or_replaced(clerk, desk, ledger):
    checked = send(clerk, clerk.get(JULY), S="125", T="120")
    desk.read("2025-07-10", 126, point="S")
    again = send(clerk, checked, "confirm")
    assert (again.status, boxes(again)["S"], marks(ledger)) == (422, "125", [("S", "126")])


def test_a_reading_that_the_run_would_hold_is_pointed_out(clerk):
    text = send(clerk, clerk.get(JULY), P="1900", S="125").text
    assert "1,740 m³ 前回 30 m³" in text and text.count("請求は保留になります") == 1


def test_a_bad_day_or_a_busy_ledger_loses_nothing(clerk, ledger, monkeypatch):
    page = clerk.get(JULY)
    assert boxes(send(clerk, page, on="7/40", S="125"))["S"] == "125"
    assert boxes(send(clerk, page, on="2027-01-01", S="125"))["S"] == "125"
    monkeypatch.setattr(database, "LOCK_SECONDS", 0.01)
    with ledger.runtime.store.write():
        busy = send(clerk, page, S="125")
    assert (busy.status, boxes(busy)["S"]) == (422, "125")


def test_a_reading_and_not_home_together_are_refused(clerk):
    assert "どちらか一方" in send(clerk, clerk.get(JULY), S="125", extra={"away:S\t": "yes"}).text


def test_sheets_follow_one_another_and_keep_a_line_that_has_moved(clerk, desk, ledger, monkeypatch):
    monkeypatch.setattr(rounds, "SHEET", 2)
    halfway = send(clerk, send(clerk, clerk.get(JULY), on="2025/7/11", S="125"), "confirm")
    assert boxes(halfway) == {"T": ""}
    checked = send(clerk, halfway, T="120")
    desk.do("amend_supply_point", supply_point="T", on="2025-06-12", walking_order=99)
    second = send(clerk, checked, "confirm")
    assert marks(ledger) == [("S", "125"), ("T", "120")]
    assert second.form(action_of(second))["on"] == "2025/7/11" and boxes(second) == {"P": ""}
    assert boxes(clerk.get(JULY)) == {"R": ""}


def test_an_added_meter_has_a_line_of_its_own(clerk, desk):
    desk.do("add_meter", supply_point="S", meter="離れ", on="2025-06-12", reading=0)
    checked = send(clerk, clerk.get(JULY), S="125", extra={"reading:S\t離れ": "7"})
    assert checked.text.count("32 m³") == 2
    assert ("p", {"class": "notice warn"}) not in checked.tags


def test_a_month_that_is_billed_shows_its_readings(clerk, desk, ledger):
    desk.read("2025-07-10", 190)
    ledger.bill("2025-07-31")
    assert "前回 2025-05-10 130 160 2025-06-10" in clerk.get(JULY.replace("-07", "-06")).text
