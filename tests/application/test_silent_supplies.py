"""Gas that nobody is billed for reaches the work list. Today is 2026-12-01."""

from support import tariffs as t

PLAN = "chuen/cogeneration"


def listed(ledger, kind):
    (section,) = (one for one in ledger.work_list() if one.kind == kind)
    return [(task.supply_point, str(task.on)) for task in section.tasks]


def test_a_reading_from_a_vacant_point_bills_nobody_until_the_move_in_is_entered(desk, ledger):
    desk.register("chuen")
    assert "bills nobody" in desk.read("2025-05-10", 150)["warnings"][0]["en"]
    assert desk.bill("2025-05-10")["documents"] == []
    assert listed(ledger, "vacant_reading") == [("P", "2025-05-10")]
    desk.move_in("2025-04-11")
    assert listed(ledger, "vacant_reading") == []
    assert t.pick(desk.bill("2025-05-10")["documents"][0], "usage", "total") == ("50", 13856)


def test_a_reading_between_two_supplies_is_listed_until_it_is_reversed(desk, ledger):
    desk.new_supply(PLAN, "2025-04-11")
    desk.do("end_supply", supply_point="P", on="2025-04-30", reading=120)
    desk.move_in("2025-05-20", 130)
    (event,) = desk.read("2025-05-10", 125)["events"]
    assert listed(ledger, "vacant_reading") == [("P", "2025-05-10")]
    desk.do("reverse", event=event, reason="the neighbour's meter")
    assert listed(ledger, "vacant_reading") == []


def test_a_finished_period_that_no_run_issues_is_listed(desk, ledger):
    desk.new_supply(PLAN, "2025-04-11")
    desk.read("2025-05-10", 150)
    assert listed(ledger, "unbilled") == [("P", "2025-05-10")]
    desk.bill("2025-05-10")
    assert listed(ledger, "unbilled") == []
    desk.read("2025-06-10", 190)
    assert listed(ledger, "unbilled") == [("P", "2025-06-10")]
    desk.bill("2025-06-10")
    desk.do("end_supply", supply_point="P", on="2025-06-20", reading=200)
    assert listed(ledger, "unbilled") == [("P", "2025-06-20")]


def test_a_recent_period_or_a_held_one_is_not_listed_as_unbilled(desk, ledger):
    desk.new_supply(PLAN, "2026-10-21", reading_day=20)
    desk.read("2026-11-20", 150)
    desk.new_supply(PLAN, "2025-04-11", point="H", contract="H")
    desk.read("2025-05-10", 9000, "H")
    desk.bill("2025-05-10", "H")
    assert (listed(ledger, "unbilled"), listed(ledger, "hold")) == ([], [("H", "2025-05-10")])


def test_a_meter_that_is_only_ever_estimated_is_listed(desk, ledger):
    desk.new_supply(PLAN, "2025-04-11")
    for on, expected in [("2025-05-10", 0), ("2025-06-10", 0), ("2025-07-10", 1)]:
        desk.do("estimate_reading", supply_point="P", on=on)
        desk.bill(on)
        assert listed(ledger, "unbilled") == [("P", on)] * expected
    t.invoice(desk, "2025-08-10", 200)
    assert listed(ledger, "unbilled") == []


def test_an_approved_contract_with_no_move_in_is_listed(desk, ledger):
    for point, desired in [("P", "2026-09-01"), ("Q", "2027-01-01")]:
        desk.register("chuen", point=point)
        desk.join(PLAN, "2026-08-01", point, point=point, desired_start=desired)
    assert listed(ledger, "unbilled") == [("P", "2026-09-01")]
    desk.move_in("2026-09-01")
    assert listed(ledger, "unbilled") == []
