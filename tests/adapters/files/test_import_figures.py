"""Importing fuel prices and calendars. The prices are made up."""

from datetime import date

import pytest

from support.tables import Office, counts, faults

CALENDAR = "company,month,reading_day,read_on,closed_on"


@pytest.fixture
def office(ledger, tmp_path):
    return Office(ledger, tmp_path)


def book(ledger):
    with ledger.runtime.reading() as reader:
        return reader.book


def test_a_posted_price_changes_only_with_a_reason_and_an_old_file_cannot_undo_it(office, ledger):
    def load(line):
        return office.load("fuel-prices", "window_end,lng,reason", line)

    assert counts(load("2026-05,91000,")) == (1, 0, 0)
    assert faults(load("2026-05,92000,")) == [(2, "lng", "invalid_state")]
    assert counts(load("2026-05,92000,revised")) == (1, 0, 0)
    assert counts(load("2026-05,91000,")) == (0, 1, 0)
    assert book(ledger).fuel_prices["2026-05", "lng"].value == 92000


def test_two_rows_may_not_give_one_window_two_prices(office):
    result = office.load("fuel-prices", "window_end,lng,reason", "2026-05,91000,a", "R8.5,92000,b")
    assert faults(result) == [(3, "lng", "invalid_input")]


def test_trade_statistics_are_in_yen_not_thousands(office, ledger):
    lines = (
        "年月,原料,数量(t),価額(円)",
        "2026年5月,ＬＮＧ,5000,450000000",
        "2026年6月,LNG,5000,450000",
    )
    result = office.load("fuel-prices", *lines, partial=True)
    assert faults(result) == [(3, "価額(円)", "invalid_input")]
    assert book(ledger).fuel_imports["2026-05", "lng"].value.yen == 450_000_000


def test_fuel_prices_need_every_company(office, ledger):
    office.ledger = ledger.acting_as("aoki", "supervisor", ["ota"])
    result = office.load("fuel-prices", "window_end,lng", "2026-05,91000")
    assert faults(result) == [(2, None, "forbidden")]


def test_a_calendar_moves_readings_and_closes_days_once(office, desk, ledger):
    lines = CALENDAR, "ota,2025-05,10,2025/5/12,", "ota,,,,2025/8/13", "national,,,,2025/8/14"
    assert counts(office.load("calendar", *lines)) == (3, 0, 0)
    assert book(ledger).company("ota").moved_readings == {("2025-05", 10): date(2025, 5, 12)}
    assert book(ledger).deadline("ota", date(2025, 8, 12), 1) == date(2025, 8, 15)
    desk.do("move_reading_day", company="ota", month="2025-05", reading_day=10, to="2025-05-13")
    desk.do("post_closing_days", company="ota", reopened=["2025-08-13"])
    assert counts(office.load("calendar", *lines)) == (0, 3, 0)


def test_a_closing_day_with_no_company_is_not_taken_for_a_national_holiday(office):
    result = office.load("calendar", CALENDAR, ",,,,2025/8/13", "ota,2025-05,10,2025/9/1,")
    assert faults(result) == [(2, "company", "invalid_input"), (3, "read_on", "invalid_input")]
