"""津山ガス, 空調夏期契約約款, clause by clause. Expected values are model-labelled."""

from decimal import Decimal

import pytest

from support import FUEL
from support import tariffs as t
from support.tariffs import pick, why

ONE, TWO = "tsuyama/summer-ac-1", "tsuyama/summer-ac-2"
AT_BASE = {"lng": 78260, "propane": 78260}  # × 1.002 = 78,416.52, which rounds to the base price.
NOTICE = {"plan": ONE, "on": "2025-05-01", "effective": "2025-06-01", "summary": "Made up"}


def test_2_1_an_amendment_prices_existing_contracts(desk):
    desk.new_supply(ONE, "2025-05-11")
    t.add_version(desk, ONE, "2025-06-01")
    assert t.invoice(desk, "2025-06-10", 120)["total"] == 3000


def test_2_2_cancelling_in_objection_sets_no_bar(desk):
    t.switched(desk, ONE)
    desk.do("cancel", contract="K", on="2024-07-10", reason="amendment")
    assert t.reapply(desk, ONE, "2024-08-01")["ok"]
    assert t.awaiting_staff(desk) == []


def test_2_3_the_customers_on_the_plan_get_a_letter(desk):
    t.switched(desk, ONE)
    desk.new_supply(TWO, "2025-01-11", point="Q", contract="L")
    result = desk.do("announce_amendment", **NOTICE)
    assert [pick(one, "contract", "approved_on") for one in result["notify"]] == [
        ("K", "2024-04-01")
    ]
    assert (len(result["letter"]), result["may_cancel_under"]) == (4, "2(2)")


def test_2_4_a_formal_change_needs_no_letter(desk):
    assert desk.do("announce_amendment", **NOTICE, formal=True)["letter"] == []


def test_3_1_capacity_is_floored_and_at_least_one(desk):
    found = []
    # 37.5 ÷ 45 has no end, so dividing first would give 2.
    for n, kw in enumerate(["37.5", "37.49", "100", "5"]):
        desk.register("tsuyama", point=f"P{n}")
        approved = desk.join(
            ONE, "2025-04-01", f"K{n}", point=f"P{n}", facts={"rated_input_kw": kw}
        )
        found.append(approved["contract"]["capacity"])
    assert found == [3, 2, 8, 1]


def test_3_1_capacity_needs_the_standard_heat(desk):
    unset = {"standard_heat_mj": None}
    desk.do("change_settings", company="tsuyama", changes=unset, effective="2024-01-01")
    desk.register("tsuyama")
    assert why(t.reapply(desk, ONE, "2025-04-01")) == ("tariff_missing", "3(1)")


def test_3_4_tax_stays_at_ten_percent(desk):
    desk.do("post_tax_rate", effective="2025-06-01", rate="0.12")
    desk.new_supply(ONE, "2025-05-11")
    assert pick(t.invoice(desk, "2025-06-10", 200), "total", "tax") == (36881, 3352)


def test_4_air_conditioning_on_its_own_meter(desk):
    changes = {}, {"gas_air_conditioning": False}, {"dedicated_meter": False}
    assert t.obstacles(desk, TWO, *changes) == [[], ["4"], ["4"]]


def test_5_1_one_type_at_a_time(desk):
    t.switched(desk, ONE)
    assert t.reapply(desk, TWO, "2024-06-01")["code"] == "overlapping_contract"


def test_5_1_the_types_share_every_rule_but_their_table():
    one, two = t.shipped(ONE), t.shipped(TWO)
    assert {key for key in one if one[key] != two[key]} == {"plan", "name", "seasons"}


def test_5_2_capacity_changes_at_renewal(desk):
    t.switched(desk, ONE)
    desk.do("change_capacity", contract="K", on="2024-08-01", facts={"rated_input_kw": 150})
    assert [desk.contract(day)["capacity"] for day in ("2025-04-10", "2025-04-11")] == [8, 12]


def test_5_3_1_a_new_supply_counts_from_the_month_of_its_start(desk):
    desk.new_supply(ONE, "2024-04-25")
    assert desk.contract("2024-04-25")["term_ends_on"] == "2025-04-10"


def test_5_3_2_a_change_of_type_starts_a_term_that_renews(desk):
    t.switched(desk, ONE)
    desk.do("change_type", contract="K", on="2024-07-11", plan=TWO, override="The load fell")
    shown = [desk.contract(day) for day in ("2024-08-10", "2024-08-11", "2025-08-11")]
    assert [pick(one, "plan", "term_ends_on", "renewals") for one in shown] == [
        (ONE, "2025-04-10", 0),
        (TWO, "2025-08-10", 0),
        (TWO, "2026-08-10", 1),
    ]


def test_5_4_leaving_either_type_bars_both(desk):
    t.switched(desk, ONE)
    desk.do("cancel", contract="K", on="2024-11-10")
    refused = t.reapply(desk, TWO, "2025-04-01")
    assert why(refused) == ("reapplication_bar", "5(4)")
    assert t.passes_from(desk, refused, contract="K2") == "2025-10-11"


def test_5_5_a_change_of_type_is_free_only_at_the_end_of_the_term(desk):
    t.switched(desk, ONE)
    refused = desk.refused("change_type", contract="K", on="2024-08-01", plan=TWO)
    assert why(refused) == ("mid_term_change", "5(5)")
    assert t.passes_from(desk, refused, "change_type", contract="K", plan=TWO) == "2025-03-11"


def test_5_5_temporary_disuse_excuses_a_change(desk):
    t.switched(desk, ONE)
    desk.do("change_type", contract="K", on="2024-08-01", plan=TWO, reason="temporary_disuse")
    assert desk.contract("2024-08-11")["plan"] == TWO


def test_6_a_reading_on_the_cancellation_day_divides_the_usage(desk):
    desk.new_supply(TWO, "2025-06-11")
    desk.do("cancel", contract="K", on="2025-06-20", reading=250)
    bill = t.invoice(desk, "2025-07-10", 300)
    # 11,880 × 10 ÷ 30 + 160.91 × 150, then table D by all 200 m³: 2,666.66 + 221.42 × 50.
    assert t.parts(bill, "usage", "table", "charge") == [(150, "2", 28096), (50, "D", 13737)]
    assert pick(bill, "total", "tax", "late_total") == (41833, 3803, 43087)


def test_7_1_early_for_twenty_days_then_three_percent_more(desk):
    desk.new_supply(ONE, "2025-06-01", reading_day=30)
    bill = t.invoice(desk, "2025-06-30", 200)  # 20 July is a Sunday, and the 21st Marine Day.
    assert pick(bill, "total", "late_total", "early_until") == (36881, 37987, "2025-07-22")


@pytest.mark.parametrize(
    ("end", "table"),
    [("2026-03-31", "C"), ("2026-04-01", "1"), ("2025-11-30", "1"), ("2025-12-01", "C")],
)
def test_7_2_december_to_march_is_on_the_general_tariff(end, table):
    assert t.quote(ONE, 100, end).table == table


def test_7_2_a_final_period_after_novembers_reading_is_decembers_use(desk):
    desk.new_supply(ONE, "2025-11-11")
    desk.do("end_supply", supply_point="P", on="2025-11-25", reading=150)
    (bill,) = desk.bill("2025-11-25")["documents"]
    assert bill["total"] == 13071  # 2,000 × 15 ÷ 30 + 241.42 × 50


def test_8_1_the_adjustment_bears_tax_and_the_price_is_cut():
    assert t.unit(ONE) == "148.81"  # 137.39 + 0.088 × 118 × 1.1
    assert t.unit(ONE, lng=60000, propane=60000) == "119.67"  # 60,120: 137.39 − 17.7144


def test_8_2_lng_and_propane_are_weighted():
    # 97,630 + 1,285 = 98,915, which rounds up to 98,920: 20,500 above the base.
    assert t.unit(ONE, lng=100000, propane=50000) == "157.23"
    assert t.unit(ONE, lng=100000, propane=49990) == "157.13"  # 98,910: 20,400


def test_supplement_2_an_amendment_needs_ten_days_of_notice(desk):
    short = NOTICE | {"effective": "2025-05-10", "override": "Urgent"}
    refused = desk.refused("announce_amendment", **short)
    assert pick(refused, "clause", "passes_on") == ("付則2", "2025-05-11")
    desk.do("announce_amendment", **NOTICE | {"effective": "2025-05-11"})


def test_supplement_3_only_the_first_october_bill_is_on_the_previous_version(desk):
    desk.do("post_fuel_prices", window_end="2019-07", **FUEL)
    desk.new_supply(ONE, "2019-09-06", reading_day=5)
    desk.read("2019-10-05", 200)
    desk.do("end_supply", supply_point="P", on="2019-10-20", reading=250)
    run = desk.bill("2019-10-31")
    assert [why(hold) for hold in run["holds"]] == [("tariff_missing", "付則3")]
    assert [one["total"] for one in run["documents"]] == [18440]
    t.add_version(desk, ONE, "2017-04-01")
    (first,) = desk.bill("2019-10-31")["documents"]
    assert pick(first, "total", "tax") == (11000, 814)  # At 8%.


def test_appendix_1_2_the_basic_charge_grows_with_capacity():
    assert [t.quote(ONE, 0, capacity=m3).total for m3 in (1, 8)] == [14300, 22000]


def test_appendix_1_4_the_last_day_picks_the_fuel_window():
    assert t.windows(ONE) == t.WINDOWS


def test_appendix_1_5_tax_is_the_floored_share_of_the_price():
    quoted = t.quote(TWO, 7)  # 11,880 + 1,126.37
    assert (quoted.total, quoted.tax) == (13006, 1182)


def test_appendix_2_type_one():
    quoted = t.quote(ONE, 10, capacity=2, **AT_BASE)
    assert (quoted.basic, quoted.unit_price) == (13200 + 2200, Decimal("137.39"))


def test_appendix_3_type_two():
    quoted = t.quote(TWO, 10, capacity=2, **AT_BASE)
    assert (quoted.basic, quoted.unit_price) == (3080 + 2200, Decimal("149.49"))
