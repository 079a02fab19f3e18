"""A stop ends a period, a restart begins one, and the days between cost nothing."""

import pytest

from support import Desk
from support.money import APR11, CHUEN, COGEN, HOT, JUL10, JUN10, OTA, billed, totals, yen
from support.supply import (
    assert_proves_out,
    at,
    cited,
    net,
    refused,
    resume,
    stop,
    tasks,
    transfer,
    undo,
    usages,
)

P = {"supply_point": "P"}


@pytest.fixture(autouse=True)
def proves_out(ledger):
    yield
    assert_proves_out(ledger)


def test_the_periods_beside_a_stop_are_prorated_like_a_last_and_a_first(desk):
    billed(desk, OTA, 30)
    stop(desk, "2025-06-06", 148)  # 27 days, which a regular period would not be prorated for.
    desk.read(JUN10, 148)
    resume(desk, "2025-06-14", 148)
    desk.read(JUL10, 157)
    assert net(desk)[1:] == [
        ("C", "05-11", "06-06", 18, 4349),  # 1,374.48 × 27 ÷ 30 + 172.93 × 18
        ("C", "06-14", "07-10", 9, 2628),  # 824.48 × 27 ÷ 30 + 209.61 × 9
    ]
    assert {"supply.stopped", "supply.resumed"} <= cited(desk)


def test_the_plan_and_its_term_run_on(desk):
    billed(desk, COGEN, 30)
    before = desk.contract("2026-05-01")
    stop(desk, "2025-05-20", 140, resumed_on="2025-06-21")
    desk.read(JUL10, 160)
    assert net(desk)[-1] == ("C", "06-21", "07-10", 20, yen(COGEN, 20, 20))
    assert desk.contract("2025-06-01")["status"] == "active"
    assert desk.contract("2026-05-01") == before


@pytest.mark.parametrize("read_first", [True, False])
def test_a_stop_on_a_reading_day_closes_that_period_and_opens_no_other(desk, read_first):
    billed(desk, OTA, 30)
    steps = [lambda: stop(desk, JUN10, 150), lambda: desk.read(JUN10, 150)]
    for step in steps[::-1] if read_first else steps:
        step()
    assert net(desk)[1:] == [("C", "05-11", "06-10", 20, yen(OTA, 20))]


def test_a_day_that_is_stopped_and_restarted_is_billed_once(desk):
    billed(desk, OTA, 30)
    stop(desk, "2025-05-20", 140)
    resume(desk, "2025-05-20", 140)
    desk.read(JUN10, 161)
    assert net(desk)[1:] == [
        ("C", "05-11", "05-20", 10, yen(OTA, 10, 10)),
        ("C", "05-21", "06-10", 21, yen(OTA, 21, 21)),
    ]


def test_gas_that_passes_during_a_stop_is_not_billed_and_staff_hear_of_it(desk):
    billed(desk, HOT, 30)
    stop(desk, "2025-05-20", 140)
    assert desk.read(JUN10, 143)["warnings"]
    assert len(tasks(desk, "vacant_usage")) == 1
    assert "3 m³" in str(at(desk, "end_supply", "2025-06-25", reading=143)["warnings"])
    assert net(desk)[1:] == [("C", "05-11", "05-20", 10, yen(HOT, 10, 10))]
    assert desk.contract(JUL10)["last_day"] == "2025-06-25"


def test_a_stopped_supply_is_not_missing_its_reading(desk):
    billed(desk, OTA, 30)
    stopped = stop(desk, "2025-05-20", 140)
    assert tasks(desk, "missing_reading") == []
    undo(desk, stopped)
    assert len(tasks(desk, "missing_reading")) == 1


def test_a_stop_entered_late_corrects_a_paid_bill_and_makes_nobody_late(desk):
    (bill,) = billed(desk, CHUEN, 30)
    desk.pay(bill["early_until"], bill["amount_due"])
    stop(desk, "2025-04-20", 112, resumed_on="2025-04-26")
    first, second = yen(CHUEN, 12, 10, extra=-5), yen(CHUEN, 18, 15)  # April has a subsidy.
    run = desk.bill(JUL10)
    assert totals(run) == [("correction", first - bill["total"]), ("invoice", second)]
    assert run["documents"][1]["amount_due"] == 0
    assert desk.balance() == first + second - bill["total"] < 0


def test_reversing_a_stop_restores_the_bill(desk):
    billed(desk, OTA, 30)
    stopped, resumed = stop(desk, "2025-04-20", 112), resume(desk, "2025-04-26", 112)
    assert usages(desk) == [12, 18]
    assert (
        "not stopped" in refused(desk, "reverse", event=stopped["events"][0], reason="x")["message"]
    )
    undo(desk, resumed)
    undo(desk, stopped)
    assert net(desk) == [("C", "04-11", "05-10", 30, yen(OTA, 30))]


def test_an_earlier_stop_of_two_is_reversed_with_its_restart(desk):
    billed(desk, OTA, 30)
    first = stop(desk, "2025-04-15", 105, resumed_on="2025-04-18")
    stop(desk, "2025-04-30", 120, resumed_on="2025-05-03")
    assert len(undo(desk, first)["events"]) == 2
    assert usages(desk) == [20, 10]


@pytest.mark.parametrize(
    ("command", "on", "fields", "code", "fact"),
    [
        ("resume_supply", "2025-05-15", {}, "invalid_state", APR11),
        ("resume_supply", "2025-04-01", {"reading": 100}, "invalid_state", "no supply"),
        ("stop_supply", "2025-04-01", {"reading": 100}, "invalid_state", "no supply"),
        ("stop_supply", "2025-05-25", {}, "invalid_state", "2025-05-20"),
        ("stop_supply", "2025-05-15", {}, "invalid_state", "2025-05-20"),
        ("stop_supply", "2025-06-01", {"resumed_on": "2025-05-25"}, "invalid_input", "2025-06-01"),
        ("resume_supply", "2025-05-25", {"reading": 139}, "reading_decreased", "140"),
        ("start_supply", "2025-05-25", {"customer": "C"}, "invalid_state", APR11),
        ("end_supply", "2025-05-15", {}, "invalid_state", "2025-05-15"),
    ],
)
def test_an_impossible_order_is_refused_with_the_fact_that_it_contradicts(
    desk, command, on, fields, code, fact
):
    billed(desk, OTA, 30)
    stop(desk, "2025-05-20", 140)
    given = {"reading": 140} | ({"reason": "customer"} if command == "stop_supply" else {}) | fields
    result = refused(desk, command, **P, on=on, **given)
    assert result["code"] == code
    assert fact in result["message"]


def cut_off(desk, on):
    return refused(desk, "stop_supply", **P, on=on, reading=150, reason="non_payment")


def test_a_stop_for_non_payment_waits_for_two_notices_and_their_days(desk):
    billed(desk, OTA, 30)  # Due on 9 June.
    assert "overdue" in cut_off(desk, "2025-06-09")["message"]
    at(desk, "record_stop_notice", "2025-06-20")
    assert "two notices" in cut_off(desk, "2025-07-20")["message"]
    at(desk, "record_stop_notice", "2025-07-02")
    assert cut_off(desk, "2025-07-06")["passes_on"] == "2025-07-07"
    stop(desk, "2025-07-07", 150, "non_payment")


def test_it_also_waits_for_fifty_days_from_the_reading(desk):
    billed(desk, OTA, 30)
    for day in (JUN10, "2025-06-15"):
        at(desk, "record_stop_notice", day)
    assert cut_off(desk, "2025-06-28")["passes_on"] == "2025-06-29"
    stop(desk, "2025-06-29", 150, "non_payment")


def test_a_notice_needs_a_debt_and_counts_only_against_whoever_got_it(desk):
    billed(desk, OTA, 30)
    assert refused(desk, "record_stop_notice", **P, on="2025-05-09")["code"] == "invalid_state"
    for day in (JUN10, "2025-06-15"):
        at(desk, "record_stop_notice", day)
    transfer(desk, "2025-06-20")
    assert "two notices" in cut_off(desk, JUL10)["message"]


def test_only_a_supervisor_overrides_or_reverses_an_override(desk, ledger):
    billed(desk, OTA, 30)
    clerk = Desk(ledger.acting_as("clerk", "clerk"))
    fields = P | {"on": JUL10, "reading": 150, "reason": "non_payment", "override": "court order"}
    assert clerk.refused("stop_supply", **fields)["code"] == "forbidden"
    (event,) = desk.do("stop_supply", **fields)["events"]
    assert clerk.refused("reverse", event=event, reason="x")["code"] == "forbidden"
    (entry,) = ledger.history(kinds=["supply.stopped"])
    assert entry.data["override"] == "court order"


@pytest.mark.parametrize("way", ["paid", "extended", "overridden"])
def test_a_restart_needs_nothing_overdue_or_an_override(desk, way):
    (bill,) = billed(desk, OTA, 30)
    stop(desk, JUL10, 150, "non_payment", override="court order")
    desk.pay("2025-07-11", bill["total"] - 1)
    assert refused(desk, "resume_supply", **P, on="2025-07-14", reading=150)["code"] == "arrears"
    if way == "paid":
        desk.pay("2025-07-14", 1)
        assert len(tasks(desk, "restart_due")) == 1
    if way == "extended":
        desk.do(
            "extend_deadline",
            invoice=bill["number"],
            on="2025-07-14",
            until="2025-08-29",
            reason="agreed",
        )
    resume(desk, "2025-07-14", 150, override="a cold spell" if way == "overridden" else None)


def ignore_short_stops(desk):
    desk.do("change_settings", company="ota", effective=APR11, changes={"ignore_short_stops": True})


@pytest.mark.parametrize(
    ("restart", "expected"), [("2025-05-28", [30, 25]), ("2025-05-29", [30, 10, 14])]
)
def test_a_setting_bills_through_a_stop_of_five_working_days(desk, restart, expected):
    """After Tuesday 20 May, the fifth working day is the 27th."""
    ignore_short_stops(desk)
    billed(desk, OTA, 30)
    stop(desk, "2025-05-20", 140)
    assert desk.bill("2025-05-28")["documents"] == []
    is_unbilled = bool(resume(desk, restart, 141)["warnings"])
    desk.read(JUN10, 155)
    assert usages(desk) == expected
    assert is_unbilled == (len(expected) == 3)


def test_a_stop_that_is_too_long_to_ignore_is_billed_without_a_restart(desk):
    ignore_short_stops(desk)
    billed(desk, OTA, 30)
    stop(desk, "2025-05-20", 140)
    assert desk.bill("2025-05-28", None)["issued"] == 0
    assert net(desk, through="2025-05-29")[1:] == [("C", "05-11", "05-20", 10, yen(OTA, 10, 10))]
