"""Where terms end when objections, changes and exits meet. Expected dates are model-labelled.

`switched` starts a plan on 2024-04-11, and its first term ends on 2025-04-10 (Ota: 31 March).
"""

import pytest

from support import ELIGIBLE
from support import tariffs as t
from support.money import COGEN, HOT
from support.tariffs import pick

ECO, ONE, TWO = "tomakomai/eco-home", "tsuyama/summer-ac-1", "tsuyama/summer-ac-2"
ENDING = ("last_day", "end_reason", "bar_lifts_on")


def test_a_cancellation_after_an_objection_ends_the_contract_early_and_sets_the_bar(desk):
    t.switched(desk, ECO)
    desk.do("decline_renewal", contract="K", on="2024-06-01")
    desk.do("cancel", contract="K", on="2024-08-01")
    assert pick(desk.contract("2025-07-01"), *ENDING) == ("2024-08-01", "customer", "2025-08-01")


def test_a_move_out_after_the_contract_ran_out_changes_nothing(desk):
    t.switched(desk, ECO)
    desk.do("decline_renewal", contract="K", on="2024-06-01")
    desk.do("end_supply", supply_point="P", on="2025-06-01", reading=200)
    assert pick(desk.contract("2025-07-01"), *ENDING) == ("2025-04-10", "objection", None)


def test_a_contract_cancelled_on_its_last_day_never_renews(desk):
    t.switched(desk, ECO)
    desk.do("cancel", contract="K", on="2025-04-10")
    assert pick(desk.contract("2026-07-01"), "renewals", "term_ends_on") == (0, "2025-04-10")


def test_a_removal_on_the_first_day_of_a_renewed_term_sets_the_bar(desk):
    t.switched(desk, HOT)
    desk.do("report_equipment_removal", contract="K", on="2025-04-05", removed_on="2025-04-01")
    assert pick(desk.contract("2025-07-01"), *ENDING) == ("2025-03-31", "removal", "2026-04-01")


def test_a_lapsed_condition_ends_a_chuen_contract_as_a_removal_does(desk):
    t.switched(desk, COGEN)
    lapse = {"on": "2024-09-05", "lapsed_on": "2024-09-01", "reason": "now a shop"}
    desk.do("report_lapsed_condition", contract="K", **lapse)
    assert pick(desk.contract("2025-07-01"), *ENDING) == ("2024-08-31", "lapse", "2025-09-01")


def test_a_change_of_type_that_would_follow_the_last_day_is_refused(desk):
    t.switched(desk, ONE)
    desk.do("cancel", contract="K", on="2024-06-05")
    change = {"contract": "K", "on": "2024-06-01", "plan": TWO, "override": "agreed"}
    assert desk.refused("change_type", **change)["code"] == "invalid_state"


def test_a_change_of_type_keeps_the_equipment_last_stated(desk):
    t.switched(desk, ONE)
    desk.do("change_capacity", contract="K", on="2025-03-20", facts={"rated_input_kw": 200})
    desk.do("change_type", contract="K", on="2025-03-20", plan=TWO)
    assert pick(desk.contract("2025-04-11"), "plan", "capacity") == (TWO, 16)


def test_an_objection_on_the_last_day_overrides_a_change_of_type_due_the_next(desk):
    t.switched(desk, ONE)
    desk.do("change_type", contract="K", on="2025-03-20", plan=TWO)
    desk.do("decline_renewal", contract="K", on="2025-04-10")
    assert pick(desk.contract("2025-05-01"), "plan", "last_day") == (ONE, "2025-04-10")


def test_a_change_of_type_in_the_second_term_follows_the_renewal(desk):
    t.switched(desk, ONE)
    desk.do("change_type", contract="K", on="2025-08-01", plan=TWO, override="agreed")
    shown = [desk.contract(day) for day in ("2025-01-01", "2025-08-10", "2025-08-11")]
    assert [pick(one, "plan", "term_ends_on", "next_change_on") for one in shown] == [
        (ONE, "2025-04-10", "2025-08-11"),
        (ONE, "2026-04-10", "2025-08-11"),
        (TWO, "2026-08-10", None),
    ]


def test_a_cancellation_on_the_eve_of_a_change_opens_no_new_term(desk):
    t.switched(desk, ONE)
    desk.do("change_type", contract="K", on="2024-06-01", plan=TWO, override="agreed")
    desk.do("cancel", contract="K", on="2024-06-10")
    assert pick(desk.contract("2024-07-01"), "plan", "term_ends_on") == (ONE, "2025-04-10")


def test_a_change_of_plan_after_the_minimum_period_follows_the_next_reading(desk):
    t.switched(desk, COGEN)
    desk.do("change_type", contract="K", on="2025-06-01", **t.add_other_plan(desk, COGEN))
    plans = [desk.contract(day)["plan"] for day in ("2025-06-10", "2025-06-11")]
    assert plans == [COGEN, "chuen/other"]


@pytest.mark.parametrize(("asked", "year"), [("2025-04-10", 2025), ("2025-04-11", 2026)])
def test_a_capacity_starts_with_the_first_renewal_after_it_is_asked_for(desk, asked, year):
    t.switched(desk, ONE)
    desk.do("change_capacity", contract="K", on=asked, facts={"rated_input_kw": 200})
    assert [desk.contract(f"{year}-04-{day}")["capacity"] for day in (10, 11)] == [8, 16]


def test_a_renewal_is_as_long_as_the_tariffs_term(desk):
    rules = t.shipped(ECO)["contract"]
    t.add_version(desk, ECO, "2024-01-01", contract=rules | {"term": rules["term"] | {"months": 6}})
    t.switched(desk, ECO)
    assert pick(desk.contract("2024-10-11"), "renewals", "term_ends_on") == (1, "2025-04-10")


def carry_over(desk, plan, starts_on, since="2020-01-01", reading_day=10, **fields):
    """Gives the contract as of 15 January 2025."""
    desk.register(plan.partition("/")[0], reading_day)
    ids = {"supply_point": "P", "customer": "C"}
    desk.do("carry_over_supply", **ids, on=f"2024-12-{reading_day}", reading=100, since=since)
    fields = {"contract": "K", "plan": plan, "facts": ELIGIBLE[plan]} | fields
    desk.do("carry_over_contract", **ids, starts_on=starts_on, **fields)
    return desk.contract("2025-01-15")


@pytest.mark.parametrize(
    ("since", "ends"), [("2023-05-01", "2025-05-31"), ("2020-01-01", "2025-04-30")]
)
def test_a_carried_over_term_counts_from_the_new_supply_or_the_change_day(desk, since, ends):
    assert carry_over(desk, ECO, "2023-05-01", since, reading_day=31)["term_ends_on"] == ends


@pytest.mark.parametrize(
    ("plan", "ends", "renewals"),
    [(ECO, "2025-04-10", 2), (ECO, "2025-03-10", 2), (HOT, "2025-03-31", 2)],
)
def test_a_carried_over_contract_keeps_the_term_under_way(desk, plan, ends, renewals):
    shown = carry_over(desk, plan, "2022-04-11", term_ends_on=ends)
    assert pick(shown, "term_ends_on", "renewals") == (ends, renewals)


def test_a_carried_over_minimum_period_keeps_its_end(desk):
    shown = carry_over(desk, COGEN, "2024-04-11", term_ends_on="2025-05-10")
    assert shown["minimum_period_ends_on"] == "2025-05-10"


@pytest.mark.parametrize(("given", "capacity"), [(5, 5), (None, 8)])
def test_a_carried_over_capacity_stands_else_it_is_worked_out(desk, given, capacity):
    assert carry_over(desk, ONE, "2024-04-11", capacity=given)["capacity"] == capacity
