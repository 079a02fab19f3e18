"""How one contract stands in the way of another. Expected dates are model-labelled."""

import pytest

from support import ELIGIBLE
from support import tariffs as t
from support.money import HOT, totals
from support.tariffs import pick

ECO, ONE, TWO = "tomakomai/eco-home", "tsuyama/summer-ac-1", "tsuyama/summer-ac-2"
GCH = "innoshima/gch"


def leave(desk, on, contract="K"):
    """Cancels for a reason that sets no bar."""
    desk.do("cancel", contract=contract, on=on, reason="temporary_disuse")


def test_one_shared_day_is_an_overlap(desk):
    t.switched(desk, ECO)
    leave(desk, "2024-06-11")
    refused = t.reapply(desk, ECO, "2024-06-01")
    assert refused["code"] == "overlapping_contract"
    assert t.passes_from(desk, refused, contract="K2") == "2024-06-11"


def test_an_ended_contract_hides_no_overlap_with_the_one_after_it(desk):
    t.switched(desk, ECO)
    leave(desk, "2024-05-20")
    desk.join(ECO, "2024-06-01", "K2")
    assert t.reapply(desk, ECO, "2024-08-01", "K3")["code"] == "overlapping_contract"


def test_two_contracts_cannot_wait_for_the_same_supply(desk):
    desk.register("tomakomai")
    desk.join(ECO, "2024-04-01")
    assert t.reapply(desk, ECO, "2024-04-02")["code"] == "overlapping_contract"


def test_a_backdated_contract_cannot_overlap_within_a_supply_that_has_ended(desk):
    t.switched(desk, ECO)
    desk.do("end_supply", supply_point="P", on="2024-09-01", reading=200)
    assert t.reapply(desk, ECO, "2024-06-01")["code"] == "overlapping_contract"


def test_the_bar_does_not_hold_for_the_next_occupant(desk):
    t.switched(desk, ECO)
    desk.do("end_supply", supply_point="P", on="2024-06-20", reading=200)
    desk.do("register_customer", customer="D", name="架空 花子")
    desk.move_in("2024-07-01", 200, customer="D")
    assert t.reapply(desk, ECO, "2024-07-01", customer="D")["ok"]


def test_the_bar_goes_by_the_plan_that_was_left_not_the_one_applied_for(desk):
    t.switched(desk, ECO)
    other = t.add_other_plan(desk, ECO)
    desk.do("change_type", contract="K", on="2024-06-01", override="agreed", **other)
    desk.do("cancel", contract="K", on="2024-08-01")
    assert t.reapply(desk, ECO, "2024-09-01")["ok"]


def test_the_bar_holds_for_a_change_of_type_until_it_would_start_after_the_anniversary(desk):
    t.switched(desk, ECO)
    desk.do("cancel", contract="K", on="2024-06-20")
    desk.join(on="2024-07-01", contract="K2", **t.add_other_plan(desk, ECO))
    back = {"contract": "K2", "plan": ECO, "facts": ELIGIBLE[ECO]}
    refused = desk.refused("change_type", on="2025-01-05", **back)
    assert refused["code"] == "reapplication_bar"
    assert t.passes_from(desk, refused, "change_type", **back) == "2025-06-11"


def test_a_term_that_ends_between_readings_has_no_free_day_to_change_on(desk):
    t.switched(desk, HOT)
    other = t.add_other_plan(desk, HOT)
    refused = desk.refused("change_type", contract="K", on="2024-06-01", **other)
    assert pick(refused, "code", "passes_on") == ("mid_term_change", None)


@pytest.mark.parametrize(
    ("result", "code"), [("not_installed", "not_eligible"), ("entry_refused", "entry_refused")]
)
def test_a_backdated_approval_hides_no_later_inspection(desk, result, code):
    t.supplied(desk, "ota")
    desk.apply(HOT, "2024-04-01")
    desk.do("record_inspection", contract="K", on="2024-04-05", result=result)
    assert desk.refused("approve", contract="K", on="2024-04-02")["code"] == code


def test_refused_entry_blocks_no_approval_where_the_tariff_has_no_clause(desk):
    t.supplied(desk, "tomakomai")
    desk.apply(ECO, "2024-04-01")
    desk.do("record_inspection", contract="K", on="2024-04-05", result="entry_refused")
    assert desk.attempt("approve", contract="K", on="2024-04-06")["ok"]


def test_an_application_is_approved_once(desk):
    t.switched(desk, ECO)
    assert desk.refused("approve", contract="K", on="2024-05-01")["code"] == "invalid_state"


def test_a_removal_before_approval_blocks_it(desk):
    t.supplied(desk, "ota")
    desk.apply(HOT, "2024-04-01")
    desk.do("report_equipment_removal", contract="K", on="2024-04-05", removed_on="2024-04-03")
    assert desk.refused("approve", contract="K", on="2024-04-06")["code"] == "not_eligible"


def test_an_approval_that_a_removal_ended_is_not_reversed_before_the_removal(desk):
    t.supplied(desk, "ota")
    approval = desk.join(HOT, "2024-04-01")["events"][-1]
    desk.do("report_equipment_removal", contract="K", on="2024-06-01", removed_on="2024-06-01")
    assert desk.refused("reverse", event=approval, reason="x")["code"] == "invalid_state"


def test_meters_are_merged_once_and_early_only_with_a_reason(desk):
    t.supplied(desk, "tomakomai")
    desk.apply(ECO, "2024-04-01")
    assert desk.refused("merge_meters", contract="K", on="2024-04-09")["passes_on"] == "2024-04-10"
    desk.do("merge_meters", contract="K", on="2024-04-09", override="the fitter was there")
    assert desk.refused("merge_meters", contract="K", on="2024-05-20")["code"] == "invalid_state"


def test_a_backdated_confirmation_leaves_a_later_removal_before_staff(desk):
    t.switched(desk, ECO)
    desk.do("record_inspection", contract="K", on="2024-06-01", result="not_installed")
    desk.do("record_inspection", contract="K", on="2024-05-31", result="confirmed")
    assert t.awaiting_staff(desk) == ["contract.inspected"]


def test_nobody_else_is_approved_while_the_occupants_contract_has_no_end(desk):
    t.switched(desk, ECO)
    desk.do("register_customer", customer="D", name="架空 花子")
    assert t.reapply(desk, ECO, "2024-06-01", customer="D")["code"] == "overlapping_contract"


@pytest.mark.parametrize(
    ("command", "fields", "code"),
    [
        ("change_type", {"on": "2024-06-01", "plan": ONE, "override": "x"}, "invalid_input"),
        ("change_type", {"on": "2024-04-10", "plan": TWO, "override": "x"}, "invalid_state"),
        ("succeed", {"on": "2024-06-01", "customer": "D", "reason": "merger"}, "invalid_state"),
        (
            "report_equipment_removal",
            {"on": "2024-06-01", "removed_on": "2024-06-02"},
            "invalid_input",
        ),
        ("record_inspection", {"on": "2024-09-02", "result": "confirmed"}, "invalid_state"),
        ("cancel", {"on": "2024-08-15"}, "invalid_state"),
        ("decline_renewal", {"on": "2024-08-15"}, "invalid_state"),
    ],
)
def test_a_fact_must_fit_the_contracts_history(desk, command, fields, code):
    t.switched(desk, ONE)
    desk.do("register_customer", customer="D", name="架空 花子")
    desk.do("succeed", contract="K", on="2024-08-01", customer="D", reason="merger")
    desk.do("cancel", contract="K", on="2024-09-01")
    assert desk.refused(command, contract="K", **fields)["code"] == code


def test_a_contract_is_not_cancelled_before_its_approval(desk):
    t.supplied(desk, "tomakomai")
    desk.apply(ECO, "2024-03-31")
    assert desk.refused("cancel", contract="K", on="2024-04-04")["code"] == "invalid_state"
    desk.do("approve", contract="K", on="2024-04-05")
    assert desk.refused("cancel", contract="K", on="2024-04-04")["code"] == "invalid_state"


def test_a_lapse_with_no_clause_goes_to_staff_even_where_a_removal_cancels(desk):
    t.switched(desk, HOT)
    lapse = {"on": "2024-09-05", "lapsed_on": "2024-09-01", "reason": "now a shop"}
    desk.do("report_lapsed_condition", contract="K", **lapse)
    assert (desk.contract("2024-10-01")["status"], len(t.awaiting_staff(desk))) == ("active", 1)


def test_an_innoshima_approval_after_the_move_out_still_prices_the_days_before_it(desk):
    t.supplied(desk, "innoshima", "2024-09-11")
    desk.apply(GCH, "2024-10-01")
    desk.do("record_inspection", contract="K", on="2024-10-02", result="confirmed")
    desk.read("2024-10-10", 130)
    desk.read("2024-11-10", 230)
    desk.do("end_supply", supply_point="P", on="2024-11-20", reading=260)
    desk.bill("2024-11-20")
    desk.do("approve", contract="K", on="2024-11-21")
    # Less the subsidy of 10: 23,002 for 26,085; then, for ten days, 6,970 for 7,892.
    assert totals(desk.bill("2024-11-25")) == [("correction", -3083), ("correction", -922)]
    assert pick(desk.contract("2026-06-01"), "status", "last_day") == ("ended", "2024-11-20")

    desk.do("register_customer", customer="D", name="架空 花子")
    desk.move_in("2025-01-11", 260, customer="D")
    assert t.reapply(desk, GCH, "2025-02-01", customer="D")["ok"]


@pytest.mark.parametrize("reason", ["customer", "temporary_disuse"])
def test_an_innoshima_application_on_the_day_of_moving_out_is_for_the_next_supply(desk, reason):
    t.switched(desk, GCH, "2024-10-01", since="2024-09-11")
    desk.do("end_supply", supply_point="P", on="2025-01-20", reading=200, reason=reason)
    result = t.reapply(desk, GCH, "2025-01-20")
    if reason == "customer":
        assert result["code"] == "reapplication_bar"
    else:
        desk.move_in("2025-02-01", 200)
        shown = desk.contract("2025-03-01", "K2")
        assert pick(shown, "status", "starts_on") == ("active", "2025-02-11")


def test_a_bar_that_was_overridden_does_not_come_back_at_a_change_of_type(desk):
    t.switched(desk, ONE)
    desk.do("cancel", contract="K", on="2024-06-20")
    desk.apply(ONE, "2024-07-01", "K2")
    desk.do("approve", contract="K2", on="2024-07-01", override="agreed")
    change = {"contract": "K2", "on": "2024-09-01", "plan": TWO}
    assert [f["code"] for f in desk.refused("change_type", **change)["findings"]] == [
        "mid_term_change"
    ]
    desk.do("change_type", **change, reason="temporary_disuse")


def test_a_change_of_type_is_no_way_round_the_bar(desk):
    t.switched(desk, ECO)
    desk.do("cancel", contract="K", on="2024-06-20")
    other = t.add_other_plan(desk, ECO)
    desk.join(other["plan"], "2024-07-01", "K2", facts=other["facts"])
    change = {"contract": "K2", "on": "2024-09-01", "plan": ECO, "reason": "temporary_disuse"}
    assert desk.refused("change_type", **change)["code"] == "reapplication_bar"


@pytest.mark.parametrize(
    ("found", "code", "clause"),
    [("entry_refused", "entry_refused", "9(1)"), ("not_installed", "not_eligible", "9(2)")],
)
def test_an_approval_cannot_be_dated_before_a_visit_that_would_have_cancelled_it(
    desk, found, code, clause
):
    t.supplied(desk, "ota")
    desk.apply(HOT, "2025-04-01")
    desk.do("record_inspection", contract="K", on="2025-05-05", result=found)
    desk.do("record_inspection", contract="K", on="2025-05-20", result="confirmed")
    refused = desk.refused("approve", contract="K", on="2025-04-05")
    assert t.why(refused) == (code, clause)
    assert t.passes_from(desk, refused, contract="K") == "2025-05-20"


@pytest.mark.parametrize("answer", ["Infinity", "-inf", "NaN", "sNaN", "1e9", "1e-9"])
def test_a_number_on_an_application_is_finite_and_of_a_sane_size(desk, answer):
    desk.register("tsuyama")
    facts = ELIGIBLE[ONE] | {"rated_input_kw": answer}
    who = {"contract": "K", "supply_point": "P", "customer": "C"}
    refused = desk.refused("apply", **who, plan=ONE, on="2025-04-01", facts=facts)
    assert refused["code"] == "invalid_input" and "rated_input_kw" in refused["message"]
