"""Whole lifecycles, on each database. Values are model-labelled."""

from support import tariffs as t
from support.tariffs import pick

ECO, ONE, TWO = "tomakomai/eco-home", "tsuyama/summer-ac-1", "tsuyama/summer-ac-2"


def test_the_renewal_job_records_each_renewal_once_and_a_backdated_exit_voids_them(desk):
    t.switched(desk, ECO)
    days = ("2025-04-10", "2025-04-11", "2026-11-01", "2026-11-01")
    assert [desk.do("renew", through=day)["renewed"] for day in days] == [0, 1, 1, 0]
    desk.do("cancel", contract="K", on="2025-06-10")
    assert t.topics(desk)[-2:] == ["cancelled", "renewal_voided"]
    assert pick(desk.contract("2026-11-01"), "status", "renewals") == ("ended", 1)
    assert desk.do("renew")["renewed"] == 0


def test_an_override_is_recorded_with_its_actor_and_clause(desk):
    t.switched(desk, ECO)
    desk.do("cancel", contract="K", on="2024-10-12")
    assert not t.reapply(desk, ECO, "2025-01-05")["ok"]
    given = desk.do("approve", contract="K2", on="2025-01-06", override="Hardship", actor="manager")
    with desk.ledger.runtime.reading() as reader:
        approval = reader.contract("K2")[1].approval
    assert (approval.override, [one.clause for one in approval.overridden]) == (
        "Hardship",
        ["5(4)"],
    )
    assert len(list(desk.ledger.history(actor="manager"))) == len(given["events"]) == 1


def test_a_change_of_type_and_a_move_out_are_billed_and_replay(desk):
    desk.new_supply(ONE, "2025-04-11")
    desk.do("change_type", contract="K", on="2025-05-01", plan=TWO, override="The load fell")
    desk.read("2025-05-10", 200)
    desk.do("exchange_meter", supply_point="P", on="2025-05-20", old_reading=240, new_reading=0)
    desk.read("2025-06-10", 60)
    desk.do("end_supply", supply_point="P", on="2025-06-25", reading=110)
    # 22,000 + 14,881; 11,880 + 16,091; 11,880 × 15 ÷ 30 + 8,045.5
    assert [one["total"] for one in desk.bill("2025-06-30")["documents"]] == [36881, 27971, 13985]
    assert pick(desk.contract("2025-06-26"), "status", "last_day") == ("ended", "2025-06-25")
    replayed = desk.ledger.replay()
    assert (replayed.checked, replayed.differences) == (3, 0)


def test_an_amendment_lists_those_on_the_plan_and_those_about_to_be(desk):
    for name, plan in (("stays", ONE), ("leaves", ONE), ("joins", TWO), ("other", TWO)):
        desk.new_supply(plan, "2025-01-11", point=name, contract=name)
    desk.do("cancel", contract="leaves", on="2025-05-31")
    desk.do("change_type", contract="joins", on="2025-05-20", plan=ONE, override="The load rose")
    notice = {"plan": ONE, "on": "2025-05-20", "effective": "2025-06-01", "summary": "Made up"}
    notified = desk.do("announce_amendment", **notice)["notify"]
    assert [one["contract"] for one in notified] == ["joins", "stays"]
