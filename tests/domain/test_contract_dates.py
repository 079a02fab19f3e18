"""Starts, terms, renewals and changes, where readings move and facts arrive late."""

import pytest

from support import tariffs as t
from support.tariffs import pick

ECO, ONE, TWO = "tomakomai/eco-home", "tsuyama/summer-ac-1", "tsuyama/summer-ac-2"


@pytest.mark.parametrize(
    ("desired", "starts"),
    [("2024-03-20", "2024-04-11"), ("2024-06-11", "2024-06-11"), ("2024-06-12", "2024-07-11")],
)
def test_a_desired_start_waits_for_the_day_after_a_reading(desk, desired, starts):
    t.supplied(desk, "tomakomai")
    assert desk.join(ECO, "2024-04-01", desired_start=desired)["contract"]["starts_on"] == starts


@pytest.mark.parametrize(("moved_in", "starts"), [("04-20", "04-20"), ("03-20", "04-11")])
def test_the_start_is_unknown_until_the_supply_is_recorded(desk, moved_in, starts):
    desk.register("tomakomai")
    shown = desk.join(ECO, "2024-04-01")["contract"]
    assert pick(shown, "status", "starts_on", "term_ends_on") == ("approved", None, None)
    desk.move_in(f"2024-{moved_in}")
    assert desk.contract("2024-05-01")["starts_on"] == f"2024-{starts}"


@pytest.mark.parametrize(("read", "starts"), [("04-13", "04-14"), ("04-08", "05-11")])
def test_the_start_follows_the_actual_reading(desk, read, starts):
    t.switched(desk, ECO, "2024-04-09")
    desk.read(f"2024-{read}", 110)
    assert desk.contract("2024-06-01")["starts_on"] == f"2024-{starts}"


def test_a_term_ends_on_the_actual_reading_else_on_the_calendar(desk):
    t.switched(desk, ECO)
    move = {"company": "tomakomai", "month": "2025-04", "reading_day": 10, "to": "2025-04-12"}
    desk.do("move_reading_day", **move)
    assert desk.contract("2025-04-11")["term_ends_on"] == "2025-04-12"
    desk.read("2025-04-08", 200)
    assert pick(desk.contract("2025-04-09"), "renewals", "term_ends_on") == (1, "2026-04-10")


def test_a_reading_day_is_held_to_the_end_of_february(desk):
    t.switched(desk, ECO, "2023-02-28", since="2023-01-05", reading_day=31)
    ends = [desk.contract(day)["term_ends_on"] for day in ("2024-02-29", "2024-03-01")]
    assert ends == ["2024-02-29", "2025-02-28"]


def test_queries_record_no_renewal_and_commands_only_those_due_by_their_date(desk):
    t.switched(desk, ECO)
    assert desk.contract("2026-11-01")["renewals"] == 2
    desk.do("record_inspection", contract="K", on="2025-04-10", result="confirmed")
    desk.do("record_inspection", contract="K", on="2025-04-11", result="confirmed")
    assert t.topics(desk) == ["applied", "approved", "inspected", "renewed", "inspected"]


def test_a_late_reading_that_lengthens_the_term_voids_its_renewal(desk):
    t.switched(desk, ECO)
    desk.do("cancel", contract="K", on="2025-04-12")
    desk.read("2025-04-13", 200)
    assert t.topics(desk)[-3:] == ["renewed", "cancelled", "renewal_voided"]


def test_a_cancellation_on_the_last_day_is_shown_even_after_an_objection(desk):
    t.switched(desk, ECO)
    desk.do("decline_renewal", contract="K", on="2025-03-01")
    shown = desk.do("cancel", contract="K", on="2025-04-10")["contract"]
    assert pick(shown, "cancelled_on", "bar_lifts_on") == ("2025-04-10", None)


def test_an_approval_after_that_days_move_out_waits_for_the_next_supply(desk):
    t.switched(desk, ECO)
    desk.do("end_supply", supply_point="P", on="2024-07-20", reading=150, reason="temporary_disuse")
    desk.join(ECO, "2024-07-20", "K2")
    desk.move_in("2024-11-01", 150)
    assert pick(desk.contract("2024-11-01", "K2"), "status", "starts_on") == (
        "active",
        "2024-11-01",
    )


@pytest.mark.parametrize("plan", [ECO, "innoshima/gch"])
def test_the_next_occupant_may_be_approved_before_a_recorded_move_out(desk, plan):
    t.switched(desk, plan, "2024-10-01")
    desk.do("end_supply", supply_point="P", on="2025-07-20", reading=150)
    desk.do("register_customer", customer="D", name="架空 花子")
    desk.join(plan, "2025-07-05", "K2", customer="D")
    desk.move_in("2025-08-01", 150, customer="D")
    assert desk.contract("2025-08-01", "K2")["status"] == "active"


def test_a_move_to_the_general_tariff_cancels_at_the_next_reading(desk):
    t.switched(desk, ONE)
    desk.do("change_type", contract="K", on="2024-08-01", plan="tsuyama/general")
    shown = pick(desk.contract("2024-08-11"), "status", "cancelled_on", "bar_lifts_on")
    assert shown == ("ended", "2024-08-10", "2025-08-10")


def test_a_change_on_the_last_day_is_free_and_a_day_later_is_not(desk):
    t.switched(desk, ONE)
    change = {"contract": "K", "plan": TWO}
    assert desk.refused("change_type", on="2025-04-11", **change)["passes_on"] == "2026-03-11"
    desk.do("renew", through="2025-05-01")
    desk.do("change_type", on="2025-04-10", **change)
    shown = pick(desk.contract("2025-04-11"), "plan", "renewals", "term_ends_on")
    assert (shown, t.topics(desk)[-1]) == ((TWO, 0, "2026-04-10"), "renewal_voided")


def test_asking_for_another_type_withdraws_an_objection(desk):
    t.switched(desk, ONE)
    desk.do("decline_renewal", contract="K", on="2025-02-01")
    desk.do("change_type", contract="K", on="2025-03-20", plan=TWO)
    assert pick(desk.contract("2025-04-11"), "status", "plan") == ("active", TWO)


def test_a_cancellation_before_a_change_takes_effect_leaves_the_old_plan(desk):
    t.switched(desk, ONE)
    desk.do("change_type", contract="K", on="2025-03-20", plan=TWO)
    desk.do("cancel", contract="K", on="2025-04-10")
    assert pick(desk.contract("2025-04-11"), "plan", "bar_lifts_on") == (ONE, None)


def test_a_capacity_asked_for_after_a_change_of_type_starts_with_the_new_term(desk):
    t.switched(desk, ONE)
    desk.do("change_type", contract="K", on="2025-03-20", plan=TWO)
    desk.do("change_capacity", contract="K", on="2025-03-25", facts={"rated_input_kw": 150})
    assert pick(desk.contract("2025-04-11"), "plan", "capacity") == (TWO, 12)


def test_a_backdated_change_of_type_uses_the_equipment_of_its_own_day(desk):
    t.switched(desk, ONE)
    desk.do("change_capacity", contract="K", on="2025-01-15", facts={"rated_input_kw": 150})
    desk.do("change_type", contract="K", on="2024-08-01", plan=TWO, override="The load fell")
    assert [desk.contract(day)["capacity"] for day in ("2024-08-11", "2025-08-11")] == [8, 12]


def test_a_backdated_exit_may_not_contradict_a_later_change(desk):
    t.switched(desk, ONE)
    desk.do("change_type", contract="K", on="2025-03-20", plan=TWO)
    assert (
        "contract.type_changed" in desk.refused("cancel", contract="K", on="2025-01-10")["message"]
    )


def test_meters_cannot_be_merged_into_a_contract_that_has_ended(desk):
    t.switched(desk, ECO)
    desk.do("cancel", contract="K", on="2024-07-10")
    assert desk.refused("merge_meters", contract="K", on="2024-09-01")["code"] == "invalid_state"


def test_a_contract_older_than_its_first_version_follows_that_versions_rules(desk):
    shown = t.switched(desk, "innoshima/gch", "2024-04-01")
    assert pick(shown, "starts_on", "term_ends_on") == ("2024-04-11", "2025-04-10")
