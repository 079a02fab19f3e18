"""太田都市ガス, 温水ホットプラン, clause by clause. Expected values are model-labelled."""

from decimal import Decimal

import pytest

from support import FUEL
from support import tariffs as t
from support.tariffs import pick, why

PLAN = "ota/hot-plan"
AT_BASE = {"lng": 86150, "lpg": 86150, "propane": 86150}  # × 0.816 = 70,298.4
NOTICE = {"plan": PLAN, "on": "2025-05-31", "effective": "2025-06-01", "summary": "Made up"}


def test_2_1_an_amendment_prices_existing_contracts(desk):
    desk.new_supply(PLAN, "2025-05-11")
    t.add_version(desk, PLAN, "2025-06-01")
    assert t.invoice(desk, "2025-06-10", 120)["total"] == 3000


def test_2_2_cancelling_in_objection_sets_no_bar(desk):
    t.switched(desk, PLAN)
    desk.do("cancel", contract="K", on="2024-07-10", reason="amendment")
    assert t.reapply(desk, PLAN, "2024-08-01")["ok"]


def test_2_3_the_letter_names_company_contract_date_change_and_supply_point(desk):
    t.switched(desk, PLAN)
    result = desk.do("announce_amendment", **NOTICE)
    assert [one["supply_point"] for one in result["notify"]] == ["P"]
    letter = [item["ja"] for item in result["letter"]]
    assert letter == ["事業者の名称と住所", "契約した日", "変更の内容", "供給地点特定番号"]


def test_2_4_a_formal_change_needs_no_letter(desk):
    assert desk.do("announce_amendment", **NOTICE, formal=True)["letter"] == []


def test_4_1_hot_water_heating_in_a_home_that_has_its_own_meter(desk):
    assert t.obstacles(
        desk,
        PLAN,
        {"residential_meter": False},
        {"dwelling": "combined"},
        {"dwelling": "combined", "residential_meter": False},
        {"dwelling": "other"},
        {"hot_water_heating": False},
        {"household_use": False},
    ) == [[], [], ["4(1)②"], ["4(1)"], ["4(1)"], ["4(1)"]]


def test_4_2_at_most_sixteen_cubic_metres_an_hour(desk):
    changes = {"max_hourly_m3": 16}, {"max_hourly_m3": "16.01"}, {"max_hourly_m3": None}
    assert t.obstacles(desk, PLAN, *changes) == [[], ["4(2)"], ["4(2)"]]


@pytest.mark.parametrize(
    ("reading_day", "approved", "term"),
    [
        (30, "2025-03-30", ("2025-03-31", "2025-03-31")),
        (31, "2025-03-31", ("2025-04-01", "2026-03-31")),
        (10, "2024-03-11", ("2024-03-11", "2024-03-31")),
    ],
)
def test_5_3_1_the_term_ends_with_the_fiscal_year_of_its_start(desk, reading_day, approved, term):
    shown = t.switched(desk, PLAN, approved, reading_day=reading_day)
    assert pick(shown, "starts_on", "term_ends_on") == term


def test_5_3_2_it_renews_each_april_unless_the_customer_objects(desk):
    t.switched(desk, PLAN)
    assert pick(desk.contract("2025-04-01"), "renewals", "term_ends_on") == (1, "2026-03-31")
    objection = {"contract": "K", "on": "2026-03-01"}
    assert desk.refused("decline_renewal", **objection, by="company")["clause"] == "5(3)②"
    desk.do("decline_renewal", **objection)
    assert pick(desk.contract("2026-04-01"), "status", "last_day") == ("ended", "2026-03-31")


def test_5_4_leaving_any_optional_plan_early_bars_this_one(desk):
    other = t.add_other_plan(desk, PLAN)
    t.supplied(desk, "ota")
    desk.join(on="2024-04-01", **other)
    desk.do("cancel", contract="K", on="2025-03-30")
    refused = t.reapply(desk, PLAN, "2025-06-01")
    assert why(refused) == ("reapplication_bar", "5(4)")
    assert t.passes_from(desk, refused, contract="K2") == "2026-03-11"


def test_5_4_leaving_on_31_march_sets_no_bar(desk):
    t.switched(desk, PLAN)
    desk.do("cancel", contract="K", on="2025-03-31")
    assert t.reapply(desk, PLAN, "2025-06-01")["ok"]


def test_5_4_leaving_this_plan_does_not_bar_another(desk):
    other = t.add_other_plan(desk, PLAN)
    t.switched(desk, PLAN)
    desk.do("cancel", contract="K", on="2024-07-10")
    assert t.reapply(desk, on="2024-08-01", **other)["ok"]


def test_5_5_a_change_of_plan_within_the_year_may_be_refused(desk):
    change = t.add_other_plan(desk, PLAN) | {"contract": "K"}
    t.switched(desk, PLAN, reading_day=31)
    refused = desk.refused("change_type", on="2024-08-01", **change)
    assert why(refused) == ("mid_term_change", "5(5)")
    assert t.passes_from(desk, refused, "change_type", **change) == "2025-03-01"


def test_5_6_arrears_at_another_address_block_from_the_day_after_the_due_date(desk):
    desk.new_supply("ota/general", "2025-05-11")
    bill = t.invoice(desk, "2025-06-10", 110)
    desk.register("ota", point="Q")
    assert desk.apply(PLAN, "2025-07-10", point="Q")["findings"] == []
    assert why(desk.refused("approve", contract="K", on="2025-07-11")) == ("arrears", "5(6)")
    desk.pay("2025-07-12", bill["total"])
    desk.do("approve", contract="K", on="2025-07-12")


def test_5_7_no_second_contract_even_with_an_override(desk):
    t.switched(desk, PLAN)
    desk.apply(PLAN, "2024-06-01", "K2")
    refused = desk.refused("approve", contract="K2", on="2024-06-01", override="Please")
    assert why(refused) == ("overlapping_contract", "5(7)")


def test_6_usage_is_the_difference_of_whole_readings(desk):
    desk.new_supply(PLAN, "2025-04-11")
    desk.read("2025-05-10", "110.9")
    assert Decimal(t.invoice(desk, "2025-06-10", "126.1")["usage"]) == 16


def test_7_1_there_is_a_due_date_and_no_late_price(desk):
    desk.new_supply(PLAN, "2025-05-11")
    bill = t.invoice(desk, "2025-06-10", 110)
    assert pick(bill, "due_on", "late_total", "early_until") == ("2025-07-10", None, None)


def test_8_1_the_adjustment_bears_tax_and_the_price_is_cut():
    assert t.unit(PLAN) == "209.61"  # 206.53 + 0.080 × 35 × 1.1
    assert t.unit(PLAN, lng=85000) == "206.26"  # 69,980: 206.53 − 0.264


def test_8_2_three_fuels_are_weighted():
    # 77,200 + 1,775 + 1,700 = 80,675, which rounds to 80,680: 10,300 above the base.
    assert t.unit(PLAN, lng=100000, lpg=50000, propane=200000) == "215.59"


def test_9_1_refused_entry_blocks_approval_until_an_inspection_confirms(desk):
    t.supplied(desk, "ota")
    desk.apply(PLAN, "2024-04-01")
    desk.do("record_inspection", contract="K", on="2024-04-02", result="entry_refused")
    desk.do("record_inspection", contract="K", on="2024-04-03", result="no_access")
    refused = desk.refused("approve", contract="K", on="2024-04-04", override="Please")
    assert why(refused) == ("entry_refused", "9(1)")
    desk.do("record_inspection", contract="K", on="2024-04-05", result="confirmed")
    desk.do("approve", contract="K", on="2024-04-05")


def test_9_1_refused_entry_cancels_and_a_good_reason_does_not(desk):
    t.switched(desk, PLAN)
    desk.do("record_inspection", contract="K", on="2024-08-01", result="no_access")
    desk.do("record_inspection", contract="K", on="2024-08-20", result="entry_refused")
    shown = pick(desk.contract("2024-08-20"), "status", "last_day", "bar_lifts_on")
    assert shown == ("ended", "2024-08-19", "2025-08-20")


def test_9_2_the_general_tariff_applies_from_the_day_of_removal(desk):
    desk.new_supply(PLAN, "2025-05-11")
    desk.do("report_equipment_removal", contract="K", on="2025-06-01", removed_on="2025-05-21")
    bill = t.invoice(desk, "2025-06-10", 160)
    # 10 of 31 days: 831.33 + 141.28 × 19, then 931.09 + 172.93 × 41.
    assert t.parts(bill, "end", "charge") == [("2025-05-20", 3515), ("2025-06-10", 8021)]


def test_supplement_2_2_a_continuing_customer_pays_the_old_prices_at_eight_percent(desk):
    desk.do("post_fuel_prices", window_end="2019-07", **FUEL)
    desk.new_supply(PLAN, "2019-09-01", reading_day=31)
    desk.read("2019-09-30", 110)
    desk.read("2019-10-31", 120)
    assert why(desk.bill("2019-10-31")["holds"][1]) == ("tariff_missing", "付則2(2)")
    t.add_version(desk, PLAN, "2017-04-01")
    assert pick(desk.bill("2019-10-31")["documents"][1], "total", "tax") == (2000, 148)


def test_supplement_2_2_a_supply_that_starts_in_october_pays_the_new_prices(desk):
    desk.do("post_fuel_prices", window_end="2019-07", **FUEL)
    desk.new_supply(PLAN, "2019-10-01", reading_day=31)
    assert pick(t.invoice(desk, "2019-10-31", 110), "total", "tax") == (2920, 265)


def test_appendix_1_1_one_table_prices_the_whole_usage():
    assert t.quote(PLAN, 39).total == 8087  # 2,577.14 + 141.28 × 39


def test_appendix_1_2_the_last_day_picks_the_fuel_window():
    assert t.windows(PLAN) == t.WINDOWS


def test_appendix_1_3_tax_is_the_floored_share_of_the_price():
    assert t.quote(PLAN, 39).tax == 735


def test_appendix_2_1_three_tables_with_inclusive_bounds():
    quotes = [t.quote(PLAN, usage, **AT_BASE) for usage in (15, 16, 38, 39)]
    assert [f"{one.table} {one.basic} {one.unit_price}" for one in quotes] == [
        "A 824.48 206.53",
        "B 1374.48 169.85",
        "B 1374.48 169.85",
        "C 2577.14 138.20",
    ]
