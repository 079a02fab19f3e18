"""A reversed event counts as never having happened."""

import pytest

from support import ELIGIBLE
from support.money import APR11, HOT, JUL10, JUN10, OTA, assert_sound, billed, reverse, yen

AIR, AIR_2 = "tsuyama/summer-ac-1", "tsuyama/summer-ac-2"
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
