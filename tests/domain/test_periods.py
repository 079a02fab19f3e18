"""The general terms: periods, proration, two plans and deadlines. Values are model-labelled."""

from decimal import Decimal

import pytest

from support import tariffs as t
from support.tariffs import pick

OTA = (
    "ota/hot-plan"  # A to 15 m³: 824.48 / 209.61. B to 38: 1,374.48 / 172.93. C: 2,577.14 / 141.28.
)


def basic(bill):
    ((amount,),) = t.parts(bill, "basic")
    return f"{amount:.2f}"


@pytest.mark.parametrize(
    ("end", "expected"),
    [("06-03", "659.58"), ("06-04", "824.48"), ("06-14", "824.48"), ("06-15", "989.37")],
    ids=["24 days", "25 days", "35 days", "36 days"],
)
def test_a_regular_period_is_prorated_outside_25_to_35_days(desk, end, expected):
    desk.new_supply(OTA, "2025-04-11")
    desk.read("2025-05-10", 100)
    assert basic(t.invoice(desk, f"2025-{end}", 100)) == expected


@pytest.mark.parametrize(
    ("start", "expected"),
    [("05-13", "796.99"), ("05-12", "824.48"), ("05-07", "824.48"), ("05-06", "989.37")],
    ids=["29 days", "30 days", "35 days", "36 days"],
)
def test_a_first_period_is_prorated_outside_30_to_35_days(desk, start, expected):
    desk.new_supply(OTA, f"2025-{start}")
    assert basic(t.invoice(desk, "2025-06-10", 100)) == expected


def test_moving_out_on_a_reading_day_makes_that_period_the_last(desk):
    desk.new_supply(OTA, "2025-01-11")
    desk.read("2025-02-10", 100)
    desk.read("2025-03-10", 100)
    desk.do("end_supply", supply_point="P", on="2025-03-10", reading=100)
    assert [basic(bill) for bill in desk.bill("2025-04-30")["documents"]] == ["824.48", "769.51"]


def test_a_supply_of_one_day_is_billed_for_one_day(desk):
    desk.new_supply(OTA, "2025-06-20")
    desk.do("end_supply", supply_point="P", on="2025-06-20", reading=100)
    assert [bill["total"] for bill in desk.bill("2025-06-30")["documents"]] == [27]


@pytest.mark.parametrize("cause", ["flag", "calendar"])
def test_a_long_period_that_the_company_caused_is_not_prorated(desk, cause):
    desk.new_supply(OTA, "2025-04-11")
    desk.read("2025-05-10", 100)
    if cause == "calendar":
        desk.do("move_reading_day", company="ota", month="2025-06", reading_day=10, to="2025-06-17")
    assert basic(t.invoice(desk, "2025-06-17", 100, company_delay=cause == "flag")) == "824.48"
    assert basic(t.invoice(desk, "2025-07-10", 100)) == "632.10"  # The short one after it is.


@pytest.mark.parametrize(("start", "usage", "table"), [("05-22", 10, "A"), ("05-13", 15, "B")])
def test_a_prorated_table_goes_by_unrounded_usage_for_thirty_days(desk, start, usage, table):
    desk.new_supply(OTA, f"2025-{start}")  # 10 × 30 ÷ 20 = 15, and 15 × 30 ÷ 29 = 15.5.
    assert t.parts(t.invoice(desk, "2025-06-10", 100 + usage), "table") == [(table,)]


def test_two_plans_share_usage_by_days_and_are_taxed_on_the_sum(desk):
    desk.new_supply("tomakomai/eco-home", "2025-05-11")
    desk.do("cancel", contract="K", on="2025-05-20")
    bill = t.invoice(desk, "2025-06-10", "125.0")
    assert t.parts(bill, "usage", "table", "basic", "charge") == [
        (8, "B", Decimal("806.45"), 3282),  # 25 × 10 ÷ 31 = 8.06, at 309.50
        (17, "B", Decimal("975.48"), 9246),  # at 486.55
    ]
    assert pick(bill, "total", "tax", "late_total") == (13780, 1252, 14193)


def test_two_plans_in_a_prorated_period_divide_the_basic_charge_by_thirty(desk):
    desk.new_supply(OTA, "2025-05-22")
    desk.do("cancel", contract="K", on="2025-05-26")
    bill = t.invoice(desk, "2025-06-10", 130)  # 45 m³ for thirty days.
    assert t.parts(bill, "usage", "table", "basic") == [
        (7, "C", Decimal("429.52")),
        (23, "B", Decimal("687.24")),
    ]


def test_a_month_with_no_reading_leaves_the_start_on_the_calendar(desk):
    t.supplied(desk, "ota", "2025-04-11")
    desk.join(OTA, "2025-05-01")
    bill = t.invoice(desk, "2025-06-10", 161)
    assert t.parts(bill, "plan", "start", "usage") == [
        ("ota/general", "2025-04-11", 30),
        (OTA, "2025-05-11", 31),
    ]


def test_the_calendar_may_move_a_reading_into_the_next_month(desk):
    desk.new_supply(OTA, "2025-05-01", reading_day=31)
    desk.do("move_reading_day", company="ota", month="2025-05", reading_day=31, to="2025-06-02")
    desk.read("2025-06-02", 110)
    assert t.invoice(desk, "2025-06-30", 120)["period_start"] == "2025-06-03"


def test_the_calendar_keeps_readings_in_order(desk):
    move = {"company": "ota", "month": "2025-05", "reading_day": 10, "to": "2025-06-10"}
    assert desk.refused("move_reading_day", **move)["message"].startswith("to:")


@pytest.mark.parametrize(
    ("end", "due"),
    [("2025-06-12", "2025-07-14"), ("2025-07-12", "2025-08-12"), ("2024-12-01", "2025-01-06")],
    ids=["a Saturday", "Mountain Day", "31 December"],
)
def test_a_deadline_moves_past_closed_days(desk, end, due):
    desk.new_supply(OTA, "2024-11-01")
    assert t.invoice(desk, end, 110)["due_on"] == due


def test_a_companys_closing_days_move_only_its_own_deadlines(desk):
    desk.do("post_closing_days", company="ota", closed=["2025-07-10", "2025-07-11"])
    desk.do("post_closing_days", company="chuen", closed=["2025-07-14"])
    desk.new_supply(OTA, "2025-05-11")
    assert t.invoice(desk, "2025-06-10", 110)["due_on"] == "2025-07-14"


@pytest.mark.parametrize(
    ("issued", "due"),
    [
        ("2025-07-03", "2025-07-10"),  # 30 days from the period, and just 7 from the issue.
        ("2025-07-04", "2025-08-04"),  # 30 days from the issue is a Sunday.
        ("2025-12-01", "2026-01-05"),  # And here 31 December, closed until a Sunday.
    ],
)
def test_a_deadline_counts_from_the_period_unless_the_bill_leaves_under_a_week(desk, issued, due):
    desk.new_supply(OTA, "2025-05-11")
    desk.read("2025-06-10", 110)
    assert desk.bill(issued)["documents"][0]["due_on"] == due
