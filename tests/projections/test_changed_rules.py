"""A bill issued under a rule that has since changed: it replays as issued, and is corrected."""

from datetime import date

import pytest

from yakkan.domain.tariff.events import RulesRevised
from yakkan.domain.tariff.revisions import REPRICING, REVISIONS
from yakkan.domain.tariff.rulebook import Rulebook

from support import sql
from support import tariffs as t

CHUEN, OTA, AIR = "chuen/cogeneration", "ota/hot-plan", "tsuyama/summer-ac-1"
APR11, MAY10, JUN10, END = "2025-04-11", "2025-05-10", "2025-06-10", "2026-01-31"


def start_in_bar(desk):
    desk.new_supply(OTA, APR11)
    desk.do("end_supply", supply_point="P", on=MAY10, reading=130)
    desk.join(OTA, "2025-05-11", "K2", desired_start="2026-06-01")
    desk.move_in("2025-05-12", 130)
    desk.read(JUN10, 190)
    return 11750 - 11053


def succession_order(desk):
    desk.register("chuen")
    desk.do("register_customer", customer="B", name="架空 次郎")
    desk.join(CHUEN, APR11)
    desk.do("succeed", contract="K", on="2025-04-20", customer="B", reason="merger")
    desk.move_in(APR11)
    desk.read(MAY10, 150)
    return -7972


def month_of_use(desk):
    desk.new_supply(AIR, "2025-10-31", reading_day=30)
    desk.read("2025-12-01", 1100, month="2025-11")
    return (22000 + 148_810) - (4000 + 221_420)


def tax_change(desk):
    desk.do("post_tax_rate", effective="2025-06-01", rate="0.12")
    desk.new_supply("tomakomai/general", "2025-05-11")
    desk.read(JUN10, 120)
    return 1117 - 1340


def long_period(desk):
    desk.new_supply(CHUEN, APR11)
    desk.do("move_reading_day", company="chuen", month="2025-06", reading_day=10, to="2025-06-11")
    desk.read("2025-06-11", 200)
    return 16007 - 15000  # The basic charge of 943.80 becomes 1,950.52 for 62 days.


def exchange_day(desk):
    desk.new_supply(CHUEN, APR11)
    desk.do("exchange_meter", supply_point="P", on=MAY10, old_reading=150, new_reading=0)
    desk.read(MAY10, 150)
    return 7972 - 29057  # 50 m³, not 200.


def estimate_day(desk):
    desk.new_supply(CHUEN, APR11)
    desk.read(MAY10, 150)
    desk.do("estimate_reading", supply_point="P", on=JUN10)
    desk.do("cancel", contract="K", on=JUN10, reading=160)
    return 2349 - 7972  # 10 m³, not 50.


def reading_month(desk):
    desk.new_supply(AIR, "2025-10-31", reading_day=30)
    desk.read("2025-12-01", 1100, month="2025-12")
    return (22000 + 148_810) - (4000 + 221_420)


STORIES = [
    start_in_bar,
    succession_order,
    month_of_use,
    tax_change,
    long_period,
    exchange_day,
    estimate_day,
    reading_month,
]


def upgraded(desk, monkeypatch, story):
    """Bills the story under the old rules, and then does what opening an older ledger does."""
    with monkeypatch.context() as old:
        old.setattr(Rulebook, "follows", lambda *_: False)
        change = story(desk)
        assert not desk.bill(END)["holds"]
    with desk.ledger.runtime.working() as work:
        work.record(RulesRevised(on=date(2026, 12, 1), rules=REVISIONS))
        reopen = "update billing_queue set due = ?, meter_version = null, checkpoint = null"
        sql.execute(work.tx.connection, reopen, [(1,)])
    desk.ledger.rebuild()
    return change


def test_each_rule_that_reprices_has_a_story():
    assert [story.__name__ for story in STORIES] == list(REPRICING)


@pytest.mark.parametrize("story", STORIES)
def test_replay_names_the_rule_and_the_next_run_corrects(desk, ledger, monkeypatch, story):
    change, rules = upgraded(desk, monkeypatch, story), (story.__name__,)
    if story is reading_month:  # The month picks the season only under the other rule.
        rules = ("month_of_use", *rules)
    replayed = ledger.replay()
    assert replayed.found == ()
    assert [(one.total, one.rules) for one in replayed.waiting] == [(change, rules)]

    (correction,) = (d for d in desk.bill(END)["documents"] if d["kind"] == "correction")
    assert t.pick(correction, "total", "rules") == (change, list(rules))
    assert correction["causes"][-1] == "rule"
    replayed = ledger.replay()
    assert (replayed.found, replayed.waiting) == ((), ())
    assert all(ledger.explain(one.number).agrees for one in ledger.invoices())


def test_a_first_bill_that_would_now_be_held_stands(desk, ledger, monkeypatch):
    upgraded(desk, monkeypatch, lambda _: (desk.new_supply(CHUEN, APR11), desk.read(MAY10, 9977)))
    replayed = ledger.replay()
    assert (replayed.found, replayed.waiting) == ((), ())
    assert t.pick(desk.bill(END), "documents", "holds") == ([], [])


def test_no_rule_is_named_for_a_fact_entered_after_the_upgrade(desk, ledger, monkeypatch):
    def estimated(_):
        desk.new_supply(CHUEN, APR11)
        desk.do("estimate_reading", supply_point="P", on=MAY10)

    upgraded(desk, monkeypatch, estimated)
    desk.do("cancel", contract="K", on=MAY10, reading=110)
    assert [(one.causes, one.rules) for one in ledger.replay().waiting] == [(("usage",), ())]
