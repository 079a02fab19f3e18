"""Fuel prices, the subsidy and company settings. Values are model-labelled."""

from decimal import Decimal

import pytest

from support import tariffs as t
from support.tariffs import pick

ECO, OTA = "tomakomai/eco-home", "ota/hot-plan"
IMPORTS = {"2026-03": (100, 8_000_000), "2026-04": (100, 9_000_000), "2026-05": (800, 80_005_000)}
SUBSIDY = {
    2023: [0, 30, 30, 30, 30, 30, 30, 30, 30, 15, 15, 15],
    2024: [15, 15, 15, 15, 15, 7.5, 0, 0, 17.5, 17.5, 10, 0],
    2025: [0, 10, 10, 5, 0, 0, 0, 8, 10, 8, 0, 0],
    2026: [0, 18, 18, 6],
}


def august(desk, months):
    """The run for a period that ends in August 2026, whose window has no published average."""
    for month in months:
        tonnes, yen = IMPORTS[month]
        desk.do("post_fuel_imports", month=month, fuel="propane", tonnes=tonnes, yen=yen)
    desk.new_supply(ECO, "2026-07-11")
    desk.read("2026-08-10", 110)
    return desk.bill("2026-08-10")


def test_the_average_is_total_value_over_total_quantity(desk):
    # 97,005 rounds to 97,010, which is 9,400 above the base. The mean of the prices is 90,002.
    assert t.parts(august(desk, IMPORTS)["documents"][0], "unit_price") == [("335.73",)]


def test_two_months_of_three_are_not_an_average(desk):
    assert [hold["code"] for hold in august(desk, list(IMPORTS)[1:])["holds"]] == [
        "fuel_price_missing"
    ]


def test_a_published_average_wins_over_monthly_figures(desk):
    desk.do("post_fuel_prices", window_end="2026-05", propane=87530)
    assert t.parts(august(desk, IMPORTS)["documents"][0], "unit_price") == [("315.52",)]


def test_a_value_in_thousands_of_yen_is_caught(desk):
    posting = {"month": "2026-03", "fuel": "lng", "tonnes": 100, "yen": 8000}
    assert desk.refused("post_fuel_imports", **posting)["message"].startswith("yen:")


@pytest.mark.parametrize("year", SUBSIDY)
def test_the_subsidy_goes_by_the_month_of_reading(year):
    months = range(1, len(SUBSIDY[year]) + 1)
    prices = [t.quote(OTA, 10, f"{year}-{month:02}-01").unit_price for month in months]
    assert [Decimal("209.61") - price for price in prices] == SUBSIDY[year]


def test_a_month_with_no_posted_subsidy_warns_until_one_is_posted(desk):
    desk.new_supply(OTA, "2026-04-11")
    desk.read("2026-05-10", 110)
    assert "2026-05" in desk.bill("2026-05-10")["warnings"][0]["en"]
    desk.do("post_subsidy", month="2026-05", amount=10)
    run = desk.bill("2026-05-20")
    assert ([one["total"] for one in run["documents"]], run["warnings"]) == ([-100], [])


def test_a_setting_applies_to_periods_that_end_from_its_day(desk):
    changes = {"due_days": 14, "late_charge": "late_price", "late_rate": "0.05"}
    desk.do("change_settings", company="ota", changes=changes, effective="2025-06-10")
    desk.new_supply(OTA, "2025-04-11")
    assert pick(t.invoice(desk, "2025-05-10", 110), "due_on", "late_total") == ("2025-06-09", None)
    assert pick(t.invoice(desk, "2025-06-10", 120), "due_on", "late_total") == ("2025-06-24", 3066)


@pytest.mark.parametrize(
    "changes",
    [
        {"due_day": 30},
        {"due_days": -1},
        {"due_days": True},
        {"resolution": 0},
        {"late_rate": 3},
        {"registration_number": "T123"},
        {"closed_weekdays": [1, 2, 3, 4, 5, 6, 7]},
        {"closed_yearly": ["02-30"]},
        {"long_days": 20},
    ],
    ids=str,
)
def test_a_bad_setting_is_refused_by_name(desk, changes):
    refused = desk.refused("change_settings", company="ota", changes=changes)
    assert (refused["code"], min(changes) in refused["message"]) == ("invalid_input", True)
