"""苫小牧ガス, CIタウン向けエコホーム契約, clause by clause. Expected values are model-labelled."""

from decimal import Decimal

import pytest

from support import tariffs as t
from support.tariffs import pick, why

PLAN = "tomakomai/eco-home"


def test_2_an_amendment_prices_existing_contracts(desk):
    desk.new_supply(PLAN, "2025-05-11")
    t.add_version(desk, PLAN, "2025-06-01")
    assert t.invoice(desk, "2025-06-10", 120)["total"] == 3300  # (1,000 + 100 × 20) × 1.1


def test_3_1_the_heater_is_efficient_condensing_and_does_both_jobs(desk):
    assert t.obstacles(
        desk,
        PLAN,
        {"heater_efficiency_percent": 90},
        {"heater_efficiency_percent": "89.9"},
        {"latent_heat_recovery": False},
        {"heats_and_supplies_hot_water": False},
    ) == [[], ["3(1)"], ["3(1)"], ["3(1)"]]


def test_3_3_tax_is_added_and_floored():
    quoted = t.quote(PLAN, "10.3")  # 2,000 + 331.43 × 10.3 = 5,413.729
    assert (quoted.tax, quoted.total) == (541, 5954)


def test_4_a_home_with_household_use_and_one_meter(desk):
    assert t.obstacles(
        desk,
        PLAN,
        {"dwelling": "combined"},
        {"dwelling": "other"},
        {"household_use": False},
        {"single_meter": False},
    ) == [[], ["4"], ["4"], ["4"]]


def test_5_2_the_contract_is_made_by_approval(desk):
    t.supplied(desk, "tomakomai")
    desk.apply(PLAN, "2024-04-01")
    desk.do("approve", contract="K", on="2024-04-15")
    days = ("2024-04-14", "2024-04-15", "2024-05-10", "2024-05-11")
    assert [desk.contract(d)["status"] for d in days] == [
        "applied",
        "approved",
        "approved",
        "active",
    ]


def test_5_3_1_a_new_supply_counts_from_the_month_of_its_start(desk):
    desk.new_supply(PLAN, "2024-05-01", reading_day=31)
    assert desk.contract("2024-05-01")["term_ends_on"] == "2025-05-31"


def test_5_3_2_a_change_counts_from_the_month_of_the_reading(desk):
    shown = t.switched(desk, PLAN, "2024-04-30", reading_day=31)
    assert pick(shown, "starts_on", "term_ends_on") == ("2024-05-01", "2025-04-30")


def test_5_3_3_it_renews_for_twelve_months(desk):
    t.switched(desk, PLAN)
    assert pick(desk.contract("2025-04-10"), "renewals", "term_ends_on") == (0, "2025-04-10")
    assert pick(desk.contract("2025-04-11"), "renewals", "term_ends_on") == (1, "2026-04-10")


@pytest.mark.parametrize("by", ["customer", "company"])
def test_5_3_3_either_side_may_object_up_to_the_last_day(desk, by):
    t.switched(desk, PLAN)
    desk.do("decline_renewal", contract="K", on="2025-04-10", by=by)
    shown = desk.contract("2025-04-11")
    assert pick(shown, "status", "last_day", "bar_lifts_on") == ("ended", "2025-04-10", None)


def test_5_4_leaving_early_bars_a_start_within_a_year(desk):
    t.switched(desk, PLAN)
    desk.do("cancel", contract="K", on="2024-10-12")
    refused = t.reapply(desk, PLAN, "2025-08-01")
    assert why(refused) == ("reapplication_bar", "5(4)")
    # Approval on 10 October would start on the 11th, a day short.
    assert t.passes_from(desk, refused, contract="K2") == "2025-10-11"


def test_5_4_temporary_disuse_sets_no_bar(desk):
    t.switched(desk, PLAN)
    desk.do("cancel", contract="K", on="2024-07-10", reason="temporary_disuse")
    assert t.reapply(desk, PLAN, "2024-08-01")["ok"]


def test_5_4_another_plan_is_not_barred(desk):
    other = t.add_other_plan(desk, PLAN)
    t.switched(desk, PLAN)
    desk.do("cancel", contract="K", on="2024-07-10")
    assert t.reapply(desk, on="2024-08-01", **other)["ok"]


def test_5_5_a_change_of_plan_waits_for_the_end_of_the_term(desk):
    change = t.add_other_plan(desk, PLAN) | {"contract": "K"}
    t.switched(desk, PLAN)
    refused = desk.refused("change_type", on="2024-08-01", **change)
    assert why(refused) == ("mid_term_change", "5(5)")
    assert t.passes_from(desk, refused, "change_type", **change) == "2025-03-11"


def test_6_usage_is_the_difference_of_readings_in_tenths(desk):
    desk.new_supply(PLAN, "2025-05-11")
    assert Decimal(t.invoice(desk, "2025-06-10", "122.89")["usage"]) == Decimal("22.8")


def test_7_1_the_late_price_is_three_percent_more_before_tax():
    # 5,413 × 1.03 = 5,575.39, and tax of 557. On the price with tax it would be 6,132.62.
    assert t.quote(PLAN, "10.3").late_total == 6132
    # 2,000 + 331.43 × 0.1 = 2,033; × 1.03 = 2,093; tax 209. With tax first: 2,236 × 1.03 = 2,303.
    assert t.quote(PLAN, "0.1").late_total == 2302


def test_7_1_the_early_period_is_twenty_days_and_runs_past_holidays(desk):
    desk.new_supply(PLAN, "2025-03-14", reading_day=13)
    assert t.invoice(desk, "2025-04-13", 110)["early_until"] == "2025-05-07"  # Golden Week
    assert t.invoice(desk, "2025-05-13", 120)["early_until"] == "2025-06-02"


@pytest.mark.parametrize(
    ("approved", "starts"),
    [("2024-03-11", "2024-03-11"), ("2024-04-10", "2024-04-11"), ("2024-04-11", "2024-05-11")],
)
def test_7_3_it_starts_with_the_supply_or_after_the_next_reading(desk, approved, starts):
    assert t.switched(desk, PLAN, approved)["starts_on"] == starts


def test_7_4_merged_meters_start_the_plan_with_the_period_of_the_work(desk):
    t.supplied(desk, "tomakomai")
    desk.apply(PLAN, "2024-04-01", facts={"single_meter": False})
    early = desk.refused("merge_meters", contract="K", on="2024-04-09")
    assert pick(early, "clause", "passes_on") == ("7(4)", "2024-04-10")
    desk.do("merge_meters", contract="K", on="2024-05-20")
    approved = desk.do("approve", contract="K", on="2024-05-25")["contract"]
    assert pick(approved, "starts_on", "term_ends_on") == ("2024-05-11", "2025-05-10")


def test_8_1_the_adjusted_price_is_cut_and_bears_no_tax():
    assert t.unit(PLAN, propane=87630) == "315.73"  # 315.52 + 0.215
    assert t.unit(PLAN, propane=87430) == "315.30"  # 315.52 − 0.215


def test_8_2_propane_is_rounded_to_ten_and_the_difference_cut_to_a_hundred():
    prices = [t.unit(PLAN, propane=price) for price in (87624, 87625, 87435, 87434)]
    assert prices == ["315.52", "315.73", "315.52", "315.30"]


def test_supplement_1_in_force_from_april_2022(desk):
    desk.new_supply(PLAN, "2022-03-01", reading_day=31)
    desk.do("post_fuel_prices", window_end="2022-01", propane=87530)
    desk.read("2022-03-31", 110)
    desk.read("2022-04-30", 120)
    run = desk.bill("2022-04-30")
    assert [pick(h, "period_end", "code") for h in run["holds"]] == [
        ("2022-03-31", "tariff_missing")
    ]
    assert [d["total"] for d in run["documents"]] == [5670]  # 2,000 + 3,155.2; tax 515


def test_appendix_1_upper_bounds_are_inclusive():
    tables = [t.quote(PLAN, usage).table for usage in ("0", "22.8", "22.9", "45.7", "45.8")]
    assert tables == ["A", "A", "B", "B", "C"]


def test_appendix_2_1_one_table_prices_the_whole_usage_with_no_subsidy():
    quoted = t.quote(PLAN, 50, "2025-02-10")
    assert quoted.total - quoted.tax == 17881  # 3,500 + 287.62 × 50


def test_appendix_2_2_the_last_day_picks_the_fuel_window():
    assert t.windows(PLAN) == t.WINDOWS


def with_tax(usage):
    """The tariff prints each price with tax as well."""
    quoted = t.quote(PLAN, usage, propane=87530)
    return quoted.basic * Decimal("1.1"), quoted.unit_price * Decimal("1.1")


def test_appendix_3_table_a():
    assert with_tax(10) == (2200, Decimal("347.0720"))


def test_appendix_4_table_b():
    assert with_tax(30) == (2750, Decimal("322.9490"))


def test_appendix_5_table_c():
    assert with_tax(50) == (3850, Decimal("298.8810"))
