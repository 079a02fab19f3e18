"""中遠ガス, 家庭用コージェネレーションシステム契約, clause by clause. Values are model-labelled."""

from decimal import Decimal

import pytest

from support import FUEL
from support import tariffs as t
from support.tariffs import pick, why

PLAN = "chuen/cogeneration"
NOTICE = {"plan": PLAN, "on": "2025-05-25", "effective": "2025-06-01", "summary": "Made up"}


def test_2_1_an_amendment_prices_existing_contracts(desk):
    desk.new_supply(PLAN, "2025-05-11")
    t.add_version(desk, PLAN, "2025-06-01")
    assert t.invoice(desk, "2025-06-10", 120)["total"] == 3000


def test_2_2_cancelling_in_objection_sets_no_bar(desk):
    t.switched(desk, PLAN)
    desk.do("cancel", contract="K", on="2024-07-10", reason="amendment")
    assert t.reapply(desk, PLAN, "2024-08-01")["ok"]


def test_3_1_an_engine_or_a_turbine_but_no_fuel_cell(desk):
    changes = [{"generator": kind} for kind in ("gas_turbine", "fuel_cell", "other")]
    assert t.obstacles(desk, PLAN, *changes) == [[], ["3(1)"], ["3(1)"]]


def test_4_1_household_use_in_a_home(desk):
    changes = {"dwelling": "combined"}, {"dwelling": "other"}, {"household_use": False}
    assert t.obstacles(desk, PLAN, *changes) == [[], ["4(1)"], ["4(1)"]]


def test_4_2_from_half_a_kilowatt_to_under_five(desk):
    changes = [{"generator_output_kw": kw} for kw in ("0.49", "0.5", "4.99", "5")]
    assert t.obstacles(desk, PLAN, *changes) == [["4(2)"], [], [], ["4(2)"]]


def test_4_3_the_meter_is_limited_only_with_business_premises(desk):
    large = {"meter_capacity_m3h": "10.1"}
    assert t.obstacles(desk, PLAN, large, large | {"dwelling": "combined"}) == [[], ["4(3)"]]


def test_4_4_heating_or_three_outlets(desk):
    changes = [{"hot_water_heating": False, "hot_water_outlets": n} for n in (2, 3)]
    assert t.obstacles(desk, PLAN, *changes) == [["4(4)"], []]


def test_4_5_no_other_contract_at_the_site(desk):
    t.switched(desk, PLAN)
    assert why(t.reapply(desk, PLAN, "2025-06-01")) == ("overlapping_contract", "4(5)")


def test_4_6_the_minimum_period_counts_from_the_start_and_never_renews(desk):
    t.switched(desk, PLAN, "2024-04-30", reading_day=31)
    shown = desk.contract("2026-11-01")
    assert pick(shown, "starts_on", "minimum_period_ends_on") == ("2024-05-01", "2025-05-31")
    assert pick(shown, "status", "term_ends_on", "renewals") == ("active", None, 0)
    assert desk.refused("decline_renewal", contract="K", on="2025-01-01")["clause"] == "4(6)"


@pytest.mark.parametrize(
    ("approved", "starts"), [("2024-03-01", "2024-03-11"), ("2024-04-10", "2024-04-11")]
)
def test_5_3_it_starts_with_the_supply_or_after_the_next_reading(desk, approved, starts):
    assert t.switched(desk, PLAN, approved)["starts_on"] == starts


def test_5_4_a_lapsed_condition_cancels_from_its_day_and_sets_the_bar(desk):
    t.switched(desk, PLAN)
    lapse = {"on": "2024-09-01", "lapsed_on": "2024-08-20", "reason": "Now an office"}
    shown = desk.do("report_lapsed_condition", contract="K", **lapse)["contract"]
    assert pick(shown, "cancelled_on", "last_day") == ("2024-08-20", "2024-08-19")
    assert shown["bar_lifts_on"] == "2025-08-20"


def test_5_5_leaving_within_the_minimum_period_bars_every_optional_plan(desk):
    other = t.add_other_plan(desk, PLAN)
    t.switched(desk, PLAN)
    desk.do("cancel", contract="K", on="2025-04-09")
    assert why(t.reapply(desk, PLAN, "2025-06-01", "K3")) == ("reapplication_bar", "5(5)")
    refused = t.reapply(desk, on="2025-06-01", **other)
    assert why(refused) == ("reapplication_bar", "5(5)")
    assert t.passes_from(desk, refused, contract="K2") == "2026-03-11"


def test_5_5_leaving_on_its_last_day_sets_no_bar(desk):
    t.switched(desk, PLAN)
    desk.do("cancel", contract="K", on="2025-04-10")
    assert t.reapply(desk, PLAN, "2025-06-01")["ok"]


def test_5_6_a_change_of_plan_waits_for_the_minimum_period(desk):
    change = t.add_other_plan(desk, PLAN) | {"contract": "K"}
    t.switched(desk, PLAN)
    refused = desk.refused("change_type", on="2024-08-01", **change)
    assert why(refused) == ("mid_term_change", "5(6)")
    assert t.passes_from(desk, refused, "change_type", **change) == "2025-03-11"


def test_5_6_a_change_is_free_at_any_reading_after_it(desk):
    change = t.add_other_plan(desk, PLAN)
    t.switched(desk, PLAN)
    desk.do("change_type", contract="K", on="2025-08-01", **change)
    assert desk.contract("2025-08-11")["plan"] == "chuen/other"


def test_5_7_arrears_count_from_the_due_date_and_may_be_overridden(desk):
    desk.new_supply("chuen/general", "2025-05-11")
    t.invoice(desk, "2025-06-10", 110)
    assert desk.apply(PLAN, "2025-07-30")["findings"] == []
    assert why(desk.refused("approve", contract="K", on="2025-07-31")) == ("arrears", "5(7)")
    waived = desk.do("approve", contract="K", on="2025-07-31", override="Paying by instalments")
    assert [why(one) for one in waived["findings"]] == [("arrears", "5(7)")]


def test_6_usage_is_the_difference_of_two_readings(desk):
    desk.new_supply(PLAN, "2025-05-11")
    assert Decimal(t.invoice(desk, "2025-06-10", 160)["usage"]) == 60


def test_7_1_early_for_twenty_days_then_three_percent_more(desk):
    desk.new_supply(PLAN, "2025-11-12", reading_day=11)
    bill = t.invoice(desk, "2025-12-11", 160)  # 943.80 + 140.57 × 60
    assert pick(bill, "total", "late_total", "early_until") == (9378, 9659, "2026-01-05")


def test_8_1_the_adjustment_bears_tax_and_the_price_is_cut():
    assert t.unit(PLAN) == "140.57"  # 133.45 + 0.082 × 79 × 1.1
    assert t.unit(PLAN, lng=50000, propane=40000) == "103.59"  # 49,580: 133.45 − 29.8562


def test_8_2_lng_and_propane_are_weighted():
    # 94,000 + 3,225 = 97,225, which rounds to 97,230: 14,400 above the base.
    assert t.unit(PLAN, lng=100000, propane=50000) == "146.43"


def test_9_billed_periods_are_settled_at_the_general_late_price(desk):
    desk.new_supply(PLAN, "2025-04-11")
    t.invoice(desk, "2025-05-10", 160)  # 9,378
    t.invoice(desk, "2025-06-10", 210)  # 7,972
    desk.do("report_equipment_removal", contract="K", on="2025-06-25", removed_on="2025-05-01")
    split, whole = desk.bill("2025-06-25")["documents"]
    # 629.20 + 140.57 × 40 stays; 666.66 + 237.12 × 20 = 5,409 takes the 3%.
    assert split["total"] == 6252 + 5571 - 9378
    assert whole["total"] == 14271 - 7972  # (2,000 + 237.12 × 50) × 1.03
    later = t.invoice(desk, "2025-07-10", 240)
    assert pick(later, "total", "late_total") == (9113, 9386)


def test_9_a_late_surcharge_already_charged_is_deducted(desk):
    desk.new_supply(PLAN, "2025-05-11")
    t.invoice(desk, "2025-06-10", 150)
    desk.pay("2025-07-05", 8211)  # 7,972 × 1.03
    desk.do("record_inspection", contract="K", on="2025-05-11", result="not_installed")
    assert [one["total"] for one in desk.bill("2025-07-06")["documents"]] == [14271 - 8211]


def test_10_1_refused_entry_cancels_without_a_settlement(desk):
    desk.new_supply(PLAN, "2025-05-11")
    t.invoice(desk, "2025-06-10", 150)
    desk.do("record_inspection", contract="K", on="2025-05-11", result="entry_refused")
    assert [one["total"] for one in desk.bill("2025-06-20")["documents"]] == [13856 - 7972]


def test_10_1_refused_entry_blocks_approval(desk):
    desk.register("chuen")
    desk.apply(PLAN, "2024-04-01")
    desk.do("record_inspection", contract="K", on="2024-04-02", result="entry_refused")
    assert why(desk.refused("approve", contract="K", on="2024-04-02")) == ("entry_refused", "10(1)")


def test_10_2_removal_is_a_cancellation(desk):
    t.switched(desk, PLAN)
    desk.do("report_equipment_removal", contract="K", on="2024-09-01", removed_on="2024-08-20")
    assert [desk.contract(d)["status"] for d in ("2024-08-19", "2024-08-20")] == ["active", "ended"]


def test_11_a_successor_takes_the_contract_its_period_and_its_bills(desk):
    desk.new_supply(PLAN, "2025-05-11")
    desk.do("register_customer", customer="D", name="架空 商事")
    shown = desk.do("succeed", contract="K", on="2025-06-01", customer="D", reason="Merger")
    assert pick(shown["contract"], "customer", "minimum_period_ends_on") == ("D", "2026-05-10")
    assert pick(t.invoice(desk, "2025-06-10", 150), "customer", "total") == ("D", 7972)
    assert t.awaiting_staff(desk) == []


def leave(desk, reason):
    t.switched(desk, PLAN)
    return desk.do("cancel", contract="K", on="2024-07-10", reason=reason)["contract"]


def test_12_1_cancelling_by_agreement_still_sets_the_bar(desk):
    assert pick(leave(desk, "agreement"), "last_day", "bar_lifts_on") == (
        "2024-07-10",
        "2025-07-10",
    )


@pytest.mark.parametrize(
    ("reason", "lifts"), [("customer_breach", "2025-07-10"), ("company_breach", None)]
)
def test_12_2_only_the_customers_breach_sets_the_bar(desk, reason, lifts):
    assert leave(desk, reason)["bar_lifts_on"] == lifts


def test_supplement_2_ten_days_of_notice_as_a_rule(desk):
    refused = desk.refused("announce_amendment", **NOTICE)
    assert pick(refused, "clause", "passes_on") == ("付則2", "2025-06-04")
    desk.do("announce_amendment", **NOTICE, override="A change in the law")


def test_supplement_3_the_period_that_holds_1_october_is_on_the_previous_version(desk):
    desk.do("post_fuel_prices", window_end="2019-08", **FUEL)
    desk.new_supply(PLAN, "2019-09-11")
    desk.read("2019-10-10", 110)
    desk.read("2019-11-10", 160)
    run = desk.bill("2019-11-10")
    assert [why(hold) for hold in run["holds"]] == [("tariff_missing", "付則3")]
    assert [one["total"] for one in run["documents"]] == [7972]
    t.add_version(desk, PLAN, "2017-04-01")
    assert [one["total"] for one in desk.bill("2019-11-10")["documents"]] == [2000]


def test_supplement_3_a_plan_that_starts_on_1_october_is_on_the_new_version(desk):
    desk.do("post_fuel_prices", window_end="2019-07", **FUEL)
    t.supplied(desk, "chuen", "2019-09-01", reading_day=31)
    desk.join(PLAN, "2019-09-20")
    desk.read("2019-09-30", 100)
    desk.read("2019-10-31", 150)
    # The supply continues, so tax is still 8%: 133.45 + 0.082 × 79 × 1.08 is 140.44.
    assert [one["total"] for one in desk.bill("2019-10-31")["documents"]] == [7965]


def test_appendix_1_3_the_last_day_picks_the_fuel_window():
    assert t.windows(PLAN) == t.WINDOWS


def test_appendix_1_4_tax_is_the_floored_share_of_each_price(desk):
    desk.new_supply(PLAN, "2025-05-11")
    assert pick(t.invoice(desk, "2025-06-10", 150)["bill"], "tax", "late_tax") == (724, 746)


def test_appendix_2_one_table():
    quoted = t.quote(PLAN, 500, lng=82400, propane=82400)  # × 1.0045 = 82,770.8
    assert (quoted.basic, quoted.unit_price) == (Decimal("943.80"), Decimal("133.45"))
