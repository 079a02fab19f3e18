"""A reversed event counts as never having happened."""

import pytest

from support import ELIGIBLE
from support import tariffs as t
from support.money import (
    APR11,
    HOT,
    JUL10,
    JUN10,
    MAY10,
    OTA,
    assert_sound,
    billed,
    reverse,
    totals,
    yen,
)

AIR, AIR_2, ECO = "tsuyama/summer-ac-1", "tsuyama/summer-ac-2", "tomakomai/eco-home"
METER, CONTRACT, ACCOUNT = {"supply_point": "P"}, {"contract": "K"}, {"customer": "C"}
MISTAKES = {
    "record_reading": METER | {"on": JUL10, "reading": 250},
    "estimate_reading": METER | {"on": JUL10},
    "correct_reading": METER | {"on": JUN10, "reading": 200, "reason": "x"},
    "exchange_meter": METER | {"old_reading": 165, "new_reading": 0},
    "amend_supply_point": METER | {"reading_day": 20},
    "end_supply": METER | {"reading": 170},
    "cancel": CONTRACT,
    "decline_renewal": CONTRACT,
    "record_inspection": CONTRACT | {"result": "not_installed"},
    "report_equipment_removal": CONTRACT | {"removed_on": "2025-05-01"},
    "report_lapsed_condition": CONTRACT | {"lapsed_on": "2025-05-01", "reason": "x"},
    "change_type": CONTRACT | {"plan": AIR_2, "on": "2025-05-01", "override": "x"},
    "change_capacity": CONTRACT | {"facts": ELIGIBLE[AIR] | {"rated_input_kw": 200}},
    "record_payment": ACCOUNT | {"amount": 1000},
    "write_off": ACCOUNT | {"amount": 1000, "reason": "x"},
    "open_balance": ACCOUNT | {"amount": 1000},
    "record_reminder": ACCOUNT | {"on": "2025-09-01"},
}


def standing(desk):
    return desk.balance(), desk.contract("2026-11-01"), [o.reminders for o in desk.ledger.overdue()]


@pytest.mark.parametrize("command", MISTAKES)
def test_a_reversal_leaves_contract_and_money_as_they_were(desk, ledger, command):
    billed(desk, AIR if command.startswith("change") else HOT, 60, 50)
    before = standing(desk)
    mistake = desk.do(command, **{"on": "2025-05-20"} | MISTAKES[command])
    ledger.bill()
    reversal = reverse(desk, mistake)
    ledger.bill()
    assert standing(desk) == before
    entry = next(one for one in ledger.history() if one.event == mistake["events"][-1])
    assert (entry.reversible, entry.reversed_by) == (False, reversal["events"][0])
    assert "already" in desk.refused("reverse", event=entry.event, reason="again")["message"]
    assert_sound(ledger)


def test_reversing_an_approval_reopens_the_application_and_reprices(desk, ledger):
    billed(desk, HOT, 60)
    desk.do("renew")
    (approval,) = ledger.history(kinds=["approved"])
    desk.do("reverse", event=approval.event, reason="wrong form")
    ledger.bill()
    assert (desk.contract("2026-11-01")["status"], desk.balance()) == ("applied", yen(OTA, 60))
    assert_sound(ledger)


@pytest.mark.parametrize("command", ["reject", "withdraw"])
def test_reversing_a_closure_reopens_the_application(desk, command):
    desk.register("ota")
    desk.apply(HOT, APR11)
    reverse(desk, desk.do(command, contract="K", on=APR11, reason="x"))
    assert desk.contract(JUN10)["status"] == "applied"


def test_the_wrong_occupant_is_credited_and_the_right_one_billed(desk, ledger):
    billed(desk, OTA, 30)
    (start,) = ledger.history(kinds=["supply.started"])
    desk.do("reverse", event=start.event, reason="wrong customer")
    desk.do("register_customer", customer="D", name="架空 花子")
    desk.move_in(APR11, customer="D")
    ledger.bill()
    assert (desk.balance(), desk.balance(customer="D")) == (0, yen(OTA, 30))
    assert_sound(ledger)


def test_a_reversal_that_later_events_rest_on_is_refused_by_name(desk, ledger):
    billed(desk, HOT, 60)
    (cancelled,) = desk.do("cancel", contract="K", on="2025-05-20")["events"]
    (approval,) = ledger.history(kinds=["approved"])
    assert (
        f"event {cancelled}" in desk.refused("reverse", event=approval.event, reason="x")["message"]
    )
    moved_out = desk.do("end_supply", supply_point="P", on=JUN10, reading=200)
    desk.move_in("2025-06-11", 200)
    assert (
        "overlaps" in desk.refused("reverse", event=moved_out["events"][-1], reason="x")["message"]
    )


def test_a_backdated_reading_that_contradicts_a_later_one_names_it(desk):
    billed(desk, OTA, 30, 30)
    refused = desk.refused("correct_reading", **METER, on="2025-05-10", reading=161, reason="x")
    assert refused["code"] == "reading_decreased"
    assert JUN10 in refused["message"]


def test_an_invoice_a_tariff_and_a_reversal_cannot_be_reversed(desk):
    (invoice,) = billed(desk, OTA, 30)
    reversal = reverse(desk, desk.pay(JUN10, 1))
    for event in (1, invoice["event"], reversal["events"][0]):
        assert desk.refused("reverse", event=event, reason="x")["code"] == "invalid_state"
    assert desk.refused("reverse", event=10**12, reason="x")["code"] == "not_found"


def test_reversing_a_refund_gives_the_credit_back_to_the_next_bill(desk, ledger):
    billed(desk, OTA, 30)
    desk.pay("2025-05-20", yen(OTA, 30) + 500)
    refund = desk.do("refund", customer="C", on="2025-06-01", amount=500)
    desk.read(JUN10, 170)
    desk.bill(JUN10)
    assert desk.balance() == yen(OTA, 40)
    reverse(desk, refund)
    assert (desk.balance("2025-06-01"), desk.balance()) == (-500, yen(OTA, 40) - 500)
    assert_sound(ledger)


def test_a_reversed_carry_over_voids_its_bills(desk, ledger):
    desk.register("ota")
    carried = desk.do("carry_over_supply", **METER, **ACCOUNT, on=MAY10, reading=100)
    desk.read(JUN10, 130)
    assert totals(desk.bill(JUN10)) == [("invoice", yen(OTA, 30))]
    reverse(desk, carried)
    assert totals(desk.bill(JUL10)) == [("correction", -yen(OTA, 30))]
    assert desk.balance() == 0
    assert_sound(ledger)


def test_a_reversed_carry_over_can_be_entered_again(desk, ledger):
    desk.register("ota")
    reverse(desk, desk.do("carry_over_supply", **METER, **ACCOUNT, on=MAY10, reading=10))
    desk.do("carry_over_supply", **METER, **ACCOUNT, on=MAY10, reading=100)
    desk.read(JUN10, 130)
    assert totals(desk.bill(JUN10)) == [("invoice", yen(OTA, 30))]
    assert_sound(ledger)


def test_a_carry_over_that_a_contract_rests_on_is_not_reversed(desk):
    desk.register("ota")
    carried = desk.do("carry_over_supply", **METER, **ACCOUNT, on=MAY10, reading=100)
    desk.do("carry_over_contract", **METER, **ACCOUNT, **CONTRACT, plan=HOT, starts_on=APR11)
    refused = desk.refused("reverse", event=carried["events"][-1], reason="x")
    assert (refused["code"], "approved" in refused["message"]) == ("invalid_state", True)


def test_without_its_interim_reading_a_cancellation_shares_usage_by_days(desk, ledger):
    def split(first):  # 10 days on the plan and 20 off it, on the tables for 60 m³.
        return yen(HOT, first, 10, table_usage=60) + yen(OTA, 60 - first, 20, table_usage=60)

    desk.new_supply(HOT, APR11)
    desk.do("cancel", **CONTRACT, on="2025-04-20", reading=145)
    desk.read(MAY10, 160)
    assert totals(desk.bill(MAY10)) == [("invoice", split(45))]
    (interim,) = ledger.history(kinds=["meter.read_between"])
    desk.do("reverse", event=interim.event, reason="another home's meter")
    assert totals(desk.bill(JUN10)) == [("correction", split(20) - split(45))]
    assert desk.contract(JUN10)["last_day"] == "2025-04-20"
    assert_sound(ledger)


def test_reversing_a_meter_merge_makes_the_application_ineligible_again(desk):
    t.supplied(desk, "tomakomai")
    desk.apply(ECO, "2025-04-01", facts={"single_meter": False})
    reverse(desk, desk.do("merge_meters", **CONTRACT, on="2025-04-20"))
    assert desk.refused("approve", **CONTRACT, on="2025-04-20")["code"] == "not_eligible"
    desk.do("merge_meters", **CONTRACT, on="2025-05-20")
    assert desk.do("approve", **CONTRACT, on="2025-05-20")["contract"]["starts_on"] == "2025-05-11"


def test_reversing_a_meter_merge_takes_back_the_earlier_start(desk, ledger):
    t.supplied(desk, "tomakomai", since="2025-03-11")
    desk.read("2025-04-10", 100)
    desk.apply(ECO, "2025-04-01")
    merge = desk.do("merge_meters", **CONTRACT, on="2025-04-20")
    desk.do("approve", **CONTRACT, on="2025-04-20")
    assert t.parts(t.invoice(desk, MAY10, 120), "plan") == [(ECO,)]
    reverse(desk, merge)
    (correction,) = desk.bill(JUN10)["documents"]
    assert correction["bill"]["total"] == 12_288  # 1,440 + 486.55 × 20 = 11,171, and 1,117 of tax.
    assert desk.contract(JUN10)["starts_on"] == "2025-05-11"
    assert_sound(ledger)


def test_a_merge_that_made_an_approved_application_eligible_is_not_reversed(desk):
    t.supplied(desk, "tomakomai")
    desk.apply(ECO, "2025-04-01", facts={"single_meter": False})
    merge = desk.do("merge_meters", **CONTRACT, on="2025-04-20")
    desk.do("approve", **CONTRACT, on="2025-04-20")
    assert not desk.attempt("reverse", event=merge["events"][-1], reason="x")["ok"]


def reviewed(desk, decision):
    t.switched(desk, ECO)
    desk.do("record_inspection", **CONTRACT, on="2024-06-01", result="not_installed")
    return desk.do("review_contract", **CONTRACT, on="2024-06-20", decision=decision, reason="x")


def test_reversing_a_review_puts_the_fact_before_staff_again(desk):
    review = reviewed(desk, "keep")
    assert t.awaiting_staff(desk) == []
    reverse(desk, review)
    assert t.awaiting_staff(desk) == ["contract.inspected"]


@pytest.mark.parametrize("order", [list, reversed])
def test_a_review_that_cancelled_is_undone_with_its_cancellation(desk, ledger, order):
    review = reviewed(desk, "cancel")
    assert desk.contract("2024-07-01")["last_day"] == "2024-06-19"
    for event in order(review["events"]):
        desk.do("reverse", event=event, reason="wrong contract")
    shown = desk.contract("2024-07-01")
    assert (shown["status"], shown["bar_lifts_on"]) == ("active", None)
    assert t.awaiting_staff(desk) == ["contract.inspected"]
    assert_sound(ledger)
