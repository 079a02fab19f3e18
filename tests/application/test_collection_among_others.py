"""A collection run decides outside the write lock, so a payment may come in meanwhile."""

from yakkan.application.unit_of_work import batches

from support.money import OTA, billed


def test_someone_who_pays_during_a_run_is_not_chased(desk, monkeypatch):
    billed(desk, OTA, 30)
    billed(desk, OTA, 30, point="Q", customer="D")
    billed(desk, OTA, 30, point="R", customer="E")
    plan = {"customer": "E", "on": "2026-10-01", "first_due_on": "2026-10-30", "parts": 1}
    desk.do("agree_instalments", **plan)
    decisions = batches.Batches._decisions

    def interrupted(*given, **more):
        for decided in decisions(*given, **more):
            desk.pay("2026-12-01", 6562)
            yield decided

    monkeypatch.setattr(batches.Batches, "_decisions", interrupted)
    assert [step.customer for step in desk.ledger.collect("ota").steps] == ["D", "E"]
    broken = next(one for one in desk.ledger.work_list() if one.kind == "plan_broken")
    assert [(task.customer, task.amount) for task in broken.tasks] == [("E", 6562)]
    assert desk.ledger.verify().faults == ()
