"""因の島ガス, 家庭用GCH契約, clause by clause. Expected values are model-labelled."""

from decimal import Decimal

import pytest

from support import tariffs as t
from support.tariffs import pick, why

PLAN = "innoshima/gch"


def joined(desk):
    """The plan starts on 2024-10-11, and its term ends on 2025-10-10."""
    return t.switched(desk, PLAN, "2024-10-01")


def test_2_6_tax_is_the_floored_share_of_the_price():
    quoted = t.quote(PLAN, 30)  # 2,090 + 219.12 × 30
    assert (quoted.total, quoted.tax) == (8663, 787)


def test_3_central_heating_for_household_use_in_a_home(desk):
    assert t.obstacles(
        desk,
        PLAN,
        {"dwelling": "combined"},
        {"dwelling": "other"},
        {"household_use": False},
        {"central_heating": False},
    ) == [[], ["3"], ["3"], ["3"]]


@pytest.mark.parametrize(("applied", "starts"), [("2024-10-09", "10-11"), ("2024-10-10", "11-11")])
def test_4_3_it_starts_after_the_first_reading_after_the_application(desk, applied, starts):
    shown = t.switched(desk, PLAN, applied)
    assert pick(shown, "starts_on", "term_ends_on") == (f"2024-{starts}", "2025-10-10")


def test_4_3_a_new_supply_waits_for_that_reading_too(desk):
    desk.new_supply(PLAN, "2025-05-11")
    assert t.invoice(desk, "2025-06-10", 130)["total"] == 9525  # 2,000 + 250.85 × 30
    assert t.invoice(desk, "2025-07-10", 160)["total"] == 8663


def test_4_3_a_late_approval_reaches_back_and_corrects_the_bill(desk):
    t.supplied(desk, "innoshima", "2025-04-11")
    desk.apply(PLAN, "2025-05-01")
    desk.read("2025-05-10", 130)
    t.invoice(desk, "2025-06-10", 160)
    desk.do("record_inspection", contract="K", on="2025-06-15", result="confirmed")
    assert (
        desk.do("approve", contract="K", on="2025-06-15")["contract"]["starts_on"] == "2025-05-11"
    )
    assert [one["total"] for one in desk.bill("2025-06-15")["documents"]] == [8663 - 9525]


def test_4_3_it_renews_for_twelve_months_unless_either_side_objects(desk):
    joined(desk)
    desk.do("decline_renewal", contract="K", on="2025-10-11", by="company")
    shown = desk.contract("2026-10-11")
    assert pick(shown, "status", "renewals", "last_day") == ("ended", 1, "2026-10-10")


def test_4_4_the_bar_passes_only_with_a_later_application(desk):
    joined(desk)
    desk.do("cancel", contract="K", on="2025-02-20")
    refused = t.reapply(desk, PLAN, "2026-02-09")
    assert pick(refused, "code", "clause", "passes_on") == (
        "reapplication_bar",
        "4(4)",
        "2026-02-10",
    )
    assert not desk.attempt("approve", contract="K2", on="2026-03-01")["ok"]
    assert t.reapply(desk, PLAN, "2026-02-10", "K3")["contract"]["starts_on"] == "2026-03-11"


def test_4_5_a_change_of_plan_waits_for_the_end_of_the_term(desk):
    change = t.add_other_plan(desk, PLAN) | {"contract": "K"}
    joined(desk)
    refused = desk.refused("change_type", on="2025-01-01", **change)
    assert why(refused) == ("mid_term_change", "4(5)")
    assert t.passes_from(desk, refused, "change_type", **change) == "2025-09-11"


def test_5_a_reading_on_the_cancellation_day_divides_the_usage(desk):
    desk.new_supply(PLAN, "2025-05-11")
    desk.read("2025-06-10", 130)
    desk.do("cancel", contract="K", on="2025-06-25", reading=155)
    bill = t.invoice(desk, "2025-07-10", 160)
    # 1,045 + 219.12 × 25, then table C by all 30 m³: 1,000 + 250.85 × 5.
    assert t.parts(bill, "usage", "charge") == [(25, 6523), (5, 2254)]


def test_6_1_due_in_fifty_days_with_no_late_price(desk):
    desk.new_supply(PLAN, "2025-04-11")
    desk.read("2025-05-10", 130)
    assert pick(t.invoice(desk, "2025-06-10", 160), "due_on", "late_total") == ("2025-07-30", None)


def test_7_1_the_adjustment_bears_tax_and_the_price_is_cut():
    assert t.unit(PLAN) == "219.12"  # 198.27 + 0.089 × 213 × 1.1
    assert t.unit(PLAN, lng=60000, lpg=60000) == "189.45"  # 60,130: 198.27 − 8.811


def test_7_2_lng_and_lpg_are_weighted():
    assert t.unit(PLAN, lng=100000, lpg=50000) == "227.24"  # 98,800: 29,600 above the base


def test_8_1_an_inspection_comes_before_approval(desk):
    desk.register("innoshima")
    desk.apply(PLAN, "2024-10-01")
    desk.do("record_inspection", contract="K", on="2024-10-02", result="no_access")
    desk.do("record_inspection", contract="K", on="2024-10-05", result="confirmed")
    refused = desk.refused("approve", contract="K", on="2024-10-03", override="Please")
    assert why(refused) == ("inspection_required", "8(1)")
    assert t.passes_from(desk, refused, contract="K") == "2024-10-05"


def test_8_1_after_refused_entry_staff_may_cancel(desk):
    joined(desk)
    desk.do("record_inspection", contract="K", on="2025-01-20", result="entry_refused")
    assert desk.contract("2025-02-01")["status"] == "active"
    desk.do("review_contract", contract="K", on="2025-02-03", decision="cancel", reason="No entry")
    shown = pick(desk.contract("2025-02-03"), "status", "last_day", "bar_lifts_on")
    assert shown == ("ended", "2025-02-02", "2026-02-03")


def test_8_2_removal_is_recorded_and_staff_decide(desk):
    joined(desk)
    desk.do("report_equipment_removal", contract="K", on="2025-01-20", removed_on="2025-01-18")
    assert t.awaiting_staff(desk) == ["contract.equipment_removed"]
    desk.do("review_contract", contract="K", on="2025-02-03", decision="keep", reason="Replaced")
    assert (desk.contract("2025-03-01")["status"], t.awaiting_staff(desk)) == ("active", [])


def test_appendix_1_3_the_last_day_picks_the_fuel_window():
    assert t.windows(PLAN) == t.WINDOWS


def test_appendix_1_4_december_to_march_has_the_winter_basic_charge():
    ends = ("2025-11-30", "2025-12-01", "2026-03-31", "2026-04-01")
    assert [t.quote(PLAN, 0, end).total for end in ends] == [2090, 2310, 2310, 2090]


def test_appendix_2_one_unit_price_all_year():
    at_base = {"lng": 68980, "lpg": 68980}  # × 1.0022 = 69,131.756
    assert {t.unit(PLAN, 10, end, **at_base) for end in ("2025-01-10", "2025-07-10")} == {"198.27"}


def test_appendix_3_the_subsidy_of_autumn_2024():
    prices = [t.unit(PLAN, 10, f"2024-{month}-10") for month in ("09", "10", "11", "12")]
    assert prices == ["201.62", "201.62", "209.12", "219.12"]


def test_appendix_3_generators_and_the_largest_users_get_none(desk):
    t.supplied(desk, "innoshima", "2024-08-11")
    desk.do("amend_supply_point", supply_point="P", on="2024-08-11", subsidy_exempt=True)
    desk.join(PLAN, "2024-09-01")
    desk.read("2024-09-10", 110)
    (part,) = t.invoice(desk, "2024-10-10", 140)["bill"]["parts"]
    assert Decimal(part["unit_price"]) == Decimal("219.12")
