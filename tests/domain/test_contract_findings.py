"""What stands in the way of approval, and the day from which it no longer does."""

import pytest

from support import tariffs as t
from support.tariffs import pick

ECO, OTA = "tomakomai/eco-home", "ota/hot-plan"


def moved_out(desk, on="2024-07-20"):
    t.switched(desk, ECO)
    desk.do("end_supply", supply_point="P", on=on, reading=150)


def test_an_application_shows_every_finding_and_stays_open_when_refused(desk):
    moved_out(desk)
    applied = desk.apply(ECO, "2024-09-01", "K2", facts={"single_meter": False})
    found = [pick(one, "code", "overridable") for one in applied["findings"]]
    assert found == [("not_eligible", False), ("reapplication_bar", True)]
    refused = desk.refused("approve", contract="K2", on="2024-09-01", override="Please")
    assert (refused["code"], desk.contract("2024-09-02", "K2")["status"]) == (
        "not_eligible",
        "applied",
    )


@pytest.mark.parametrize(("command", "status"), [("reject", "rejected"), ("withdraw", "withdrawn")])
def test_a_closed_application_cannot_be_approved(desk, command, status):
    desk.register("ota")
    desk.apply(OTA, "2025-04-01")
    desk.do(command, contract="K", on="2025-04-02", reason="Made up")
    assert [desk.contract(f"2025-04-0{day}")["status"] for day in (1, 2)] == ["applied", status]
    assert desk.refused("approve", contract="K", on="2025-04-03")["code"] == "invalid_state"


@pytest.mark.parametrize(
    ("fields", "names"),
    [
        ({"plan": "ota/none"}, "plan:"),
        ({"plan": "ota/general"}, "plan:"),
        ({"plan": ECO}, "plan:"),
        ({"facts": {"colour": True}}, "facts.colour:"),
        ({"facts": {"max_hourly_m3": "many"}}, "facts.max_hourly_m3:"),
        ({"on": "2025-02-29"}, "on:"),
    ],
)
def test_a_bad_application_names_its_field(desk, fields, names):
    desk.register("ota")
    sound = {"supply_point": "P", "customer": "C", "plan": OTA, "on": "2025-04-01", "facts": {}}
    assert desk.refused("apply", contract="K", **sound | fields)["message"].startswith(names)


def test_the_bar_of_29_february_lifts_on_28_february(desk):
    t.switched(desk, ECO, "2023-06-01", since="2023-01-05", reading_day=27)
    desk.do("cancel", contract="K", on="2024-02-29")
    refused = t.reapply(desk, ECO, "2024-12-01")
    t.passes_from(desk, refused, contract="K2")
    assert desk.contract("2025-03-01", "K2")["starts_on"] == "2025-02-28"


@pytest.mark.parametrize("desired", [None, "2025-06-01"])
def test_with_no_supply_yet_the_bar_passes_on_the_anniversary(desk, desired):
    moved_out(desk)
    refused = t.reapply(desk, ECO, "2025-05-01", desired_start=desired)
    assert t.passes_from(desk, refused, contract="K2") == "2025-07-20"


def test_with_no_supply_yet_a_desired_start_after_the_anniversary_passes(desk):
    moved_out(desk)
    assert t.reapply(desk, ECO, "2025-05-01", desired_start="2025-07-20")["ok"]


@pytest.mark.parametrize(("moved_in", "passes"), [("07-15", "07-16"), ("05-15", "07-11")])
def test_with_a_barred_new_supply_it_passes_once_the_start_waits_long_enough(
    desk, moved_in, passes
):
    moved_out(desk)
    desk.move_in(f"2025-{moved_in}", 150)
    refused = t.reapply(desk, ECO, "2025-05-01")
    assert t.passes_from(desk, refused, contract="K2") == f"2025-{passes}"


def test_after_two_early_exits_the_later_one_gives_the_date(desk):
    t.switched(desk, ECO)
    desk.do("cancel", contract="K", on="2024-06-10")
    desk.apply(ECO, "2024-07-01", "K2")
    desk.do("approve", contract="K2", on="2024-07-01", override="A second chance")
    desk.do("cancel", contract="K2", on="2024-10-10")
    refused = t.reapply(desk, ECO, "2024-12-01", "K3")
    assert t.passes_from(desk, refused, contract="K3") == "2025-09-11"


def test_cancelling_before_the_start_sets_the_bar(desk):
    t.switched(desk, ECO)
    desk.do("cancel", contract="K", on="2024-04-05")
    assert t.reapply(desk, ECO, "2024-06-01")["code"] == "reapplication_bar"


@pytest.mark.parametrize(("left", "barred"), [("04-09", True), ("04-10", False), ("04-11", True)])
def test_only_the_last_day_of_a_term_is_free_to_leave_on(desk, left, barred):
    moved_out(desk, f"2025-{left}")
    assert t.reapply(desk, ECO, "2025-06-01")["ok"] != barred


def test_the_bar_holds_only_at_the_same_supply_point(desk):
    moved_out(desk)
    desk.register("tomakomai", point="Q")
    assert t.reapply(desk, ECO, "2024-08-01", point="Q")["ok"]


def test_an_overlap_passes_once_the_start_follows_the_other_contracts_last_day(desk):
    t.switched(desk, OTA)
    desk.do("decline_renewal", contract="K", on="2025-01-05")
    refused = t.reapply(desk, OTA, "2025-02-01")
    assert refused["code"] == "overlapping_contract"
    assert t.passes_from(desk, refused, contract="K2") == "2025-03-11"


def test_missing_equipment_blocks_approval_until_it_is_confirmed(desk):
    desk.register("tomakomai")
    desk.apply(ECO, "2025-04-01")
    for day, result in enumerate(["not_installed", "entry_refused", "no_access"], 1):
        desk.do("record_inspection", contract="K", on=f"2025-04-0{day}", result=result)
        assert desk.refused("approve", contract="K", on=f"2025-04-0{day}")["code"] == "not_eligible"
    desk.do("record_inspection", contract="K", on="2025-04-05", result="confirmed")
    desk.do("approve", contract="K", on="2025-04-05")


@pytest.mark.parametrize("plan", [ECO, "tsuyama/summer-ac-1"])
def test_with_no_clause_a_fact_is_recorded_for_staff_and_the_contract_stays(desk, plan):
    t.switched(desk, plan)
    desk.do("register_customer", customer="D", name="架空 商事")
    desk.do("record_inspection", contract="K", on="2024-06-01", result="entry_refused")
    desk.do("report_equipment_removal", contract="K", on="2024-07-01", removed_on="2024-06-20")
    desk.do("succeed", contract="K", on="2024-07-05", customer="D", reason="Merger")
    assert (desk.contract("2024-08-01")["status"], len(t.awaiting_staff(desk))) == ("active", 3)


@pytest.mark.parametrize("plan", [ECO, "tsuyama/summer-ac-2", OTA, "chuen/cogeneration"])
def test_the_bar_passes_on_its_date_for_any_reading_day(desk, plan):
    for n, day in enumerate([1, 28, 29, 30, 31]):
        place = {"point": f"P{n}"}
        desk.register(plan.partition("/")[0], day, **place)
        desk.move_in("2023-01-05", **place)
        desk.join(plan, "2023-06-01", f"K{n}", **place)
        desk.do("cancel", contract=f"K{n}", on="2024-03-01")
        t.passes_from(desk, t.reapply(desk, plan, "2024-05-01", f"L{n}", **place), contract=f"L{n}")
        starts = desk.contract("2025-04-01", f"L{n}")["starts_on"]
        assert starts == ("2025-03-02" if day == 1 else "2025-03-01")
