"""Prices at the edges of a version, a setting and a rounding. Expected yen are model-labelled."""

from decimal import Decimal

import pytest

from support import tariffs as t
from support.money import APR11, HOT, JUL10, JUN10, MAY10, OTA, billed, yen
from support.tariffs import pick

SPLIT = {"clause": "x", "rule": "split_by_days"}


def test_a_quote_cuts_usage_to_the_resolution():
    assert t.quote(HOT, "15.9").total == yen(HOT, 15)


def test_a_period_that_opens_with_a_splitting_version_is_all_on_that_version(desk):
    billed(desk, HOT, 30)
    t.add_version(desk, HOT, "2025-05-11", transition=SPLIT)
    assert t.invoice(desk, JUN10, 140)["total"] == 1000 + 100 * 10


def test_a_transition_on_a_reading_day_tells_a_new_customer_from_a_continuing_one(desk):
    t.add_version(desk, OTA, JUN10, transition={"clause": "x", "rule": "first_bill_on_previous"})
    desk.new_supply(OTA, "2025-05-11")
    desk.new_supply(OTA, JUN10, point="Q")
    desk.read(JUN10, 110)
    desk.read(JUN10, 100, point="Q")
    totals = [desk.bill(JUN10, point)["documents"][0]["total"] for point in "PQ"]
    assert totals == [yen(OTA, 10), 1000 // 30]


def test_parts_that_differ_in_tax_are_held(desk):
    desk.new_supply(HOT, "2025-05-11")
    tax = {"clause": "x", "basis": "added"}
    t.add_version(desk, HOT, "2025-06-01", transition=SPLIT, tax=tax)
    desk.read(JUN10, 160)
    run = desk.bill(JUN10)
    assert (run["documents"], [hold["code"] for hold in run["holds"]]) == ([], ["tariff_missing"])


def test_a_reading_at_the_change_may_leave_nothing_for_the_second_plan(desk):
    desk.new_supply(HOT, APR11)
    desk.do("cancel", contract="K", on="2025-04-20", reading=130)
    assert t.parts(t.invoice(desk, MAY10, 130), "usage") == [(30,), (0,)]


def test_the_latest_word_on_a_subsidy_exemption_counts(desk):
    desk.new_supply(OTA, "2025-07-11")
    for on, exempt in (("2025-07-20", True), ("2025-08-01", False)):
        desk.do("amend_supply_point", supply_point="P", on=on, subsidy_exempt=exempt)
    assert t.invoice(desk, "2025-08-10", 130)["total"] == yen(OTA, 30, extra=-8)


@pytest.mark.parametrize("month", ["2025-05", "2025-06"])
def test_a_calendar_that_moved_other_meters_excuses_no_long_period(desk, month):
    desk.do("move_reading_day", company="ota", month=month, reading_day=20, to=f"{month}-22")
    billed(desk, OTA, 30)
    assert t.invoice(desk, "2025-06-15", 160)["total"] == yen(OTA, 30, 36)


def test_a_long_last_period_is_prorated_whatever_the_calendar_did_elsewhere(desk):
    desk.do("move_reading_day", company="ota", month="2025-05", reading_day=20, to="2025-05-22")
    billed(desk, OTA, 30)
    desk.do("end_supply", supply_point="P", on="2025-06-15", reading=160)
    assert desk.bill(JUL10)["documents"][0]["total"] == yen(OTA, 30, 36)


@pytest.mark.parametrize(("reading", "shares"), [("122.5", ["1.2", "1.3"]), ("120", ["0", "0"])])
def test_an_estimate_that_ran_past_the_meter_is_halved_in_tenths(desk, reading, shares):
    desk.new_supply("tomakomai/general", APR11)
    desk.read(MAY10, 120)
    desk.do("estimate_reading", supply_point="P", on=JUN10)
    desk.read(JUL10, reading)
    used = [Decimal(one["usage"]) for one in desk.bill(JUL10)["documents"]]
    assert used == [20, *map(Decimal, shares)]


def test_a_real_reading_replaces_that_months_estimate(desk):
    billed(desk, OTA, 30)
    desk.do("estimate_reading", supply_point="P", on=JUN10)
    assert pick(t.invoice(desk, "2025-06-12", 170), "period_end", "total") == (
        "2025-06-12",
        yen(OTA, 40),
    )
