"""Payments, credit, refunds, write-offs and arrears."""

import pytest

from support.money import (
    APR11,
    CHUEN,
    COGEN,
    HOT,
    JUN10,
    MAY10,
    OTA,
    assert_sound,
    billed,
    correct,
    day,
    reverse,
    surcharge,
    yen,
)

BILL = yen(OTA, 30)


@pytest.fixture(autouse=True)
def _ends_sound(ledger):
    yield
    assert_sound(ledger)


def unpaid(ledger):
    return [item.unpaid for item in ledger.statements("C")[0].unpaid]


def write_off(desk, amount, on="2025-12-01", **fields):
    return desk.attempt("write_off", customer="C", on=on, amount=amount, reason="gone", **fields)


def test_money_settles_the_oldest_debt_first(desk, ledger):
    billed(desk, OTA, 30, 40)
    desk.pay("2025-06-20", BILL + 1000)
    assert unpaid(ledger) == [yen(OTA, 40) - 1000]


def test_credit_pays_the_next_bill_and_comes_back_once_if_that_bill_is_void(desk, ledger):
    billed(desk, OTA, 30)
    desk.pay("2025-05-20", BILL + 10_000)
    reading = desk.read(JUN10, 160)
    desk.bill(JUN10)
    assert ledger.account("C").credit == 10_000 - BILL
    reverse(desk, reading)
    for _ in range(2):
        desk.bill("2025-06-20")
        assert ledger.account("C").credit == 10_000


def test_only_credit_is_refunded_and_only_once(desk):
    billed(desk, OTA, 30)
    desk.pay("2025-05-20", BILL + 500)
    assert "500" in desk.refused("refund", customer="C", on="2025-06-01", amount=501)["message"]
    assert desk.do("refund", customer="C", on="2025-06-01", amount=500)["account"]["balance"] == 0
    assert (
        desk.refused("refund", customer="C", on="2025-05-25", amount=1)["code"] == "invalid_state"
    )


def test_a_payment_with_no_company_settles_the_oldest_debts_of_each(desk, ledger):
    billed(desk, OTA, 30, 30)
    billed(desk, CHUEN, 30, point="Q")
    desk.pay("2025-05-20", BILL + yen(CHUEN, 30))
    assert ledger.account("C").by_company == {"chuen": 0, "ota": BILL}
    assert "company" in desk.refused("refund", customer="C", on=JUN10, amount=1)["message"]


def test_a_write_off_gives_up_one_invoice_and_no_more_than_it(desk, ledger):
    _, june = billed(desk, OTA, 30, 40)
    assert not write_off(desk, june["total"] + 1, invoice=june["number"])["ok"]
    assert write_off(desk, june["total"], invoice=june["number"])["ok"]
    assert unpaid(ledger) == [BILL]


def test_a_bill_written_off_and_then_corrected_leaves_no_credit(desk):
    billed(desk, OTA, 30)
    correct(desk, MAY10, 140)
    desk.bill(JUN10)
    assert write_off(desk, yen(OTA, 40))["ok"]
    correct(desk, MAY10, 101)
    desk.bill("2026-01-01")
    assert desk.balance() == 0


def test_a_correction_dated_before_a_write_off_leaves_no_credit(desk):
    billed(desk, OTA, 30)
    assert write_off(desk, BILL)["ok"]
    correct(desk, MAY10, 110)
    desk.bill(JUN10)
    assert desk.balance() == 0


def test_a_surcharge_written_off_and_then_corrected_is_not_credited(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", yen(COGEN, 60))
    assert write_off(desk, surcharge(yen(COGEN, 60)))["ok"]
    correct(desk, MAY10, 140)
    desk.bill("2026-01-01")
    assert desk.balance() == yen(COGEN, 40) - yen(COGEN, 60)


def test_a_late_entry_that_contradicts_a_write_off_is_refused_by_name(desk):
    may, _ = billed(desk, OTA, 30, 40)
    (event,) = write_off(desk, BILL, invoice=may["number"])["events"]
    for command, amount in (("record_payment", 100), ("open_balance", -100)):
        refused = desk.refused(command, customer="C", on="2025-05-20", amount=amount)
        assert f"event {event}" in refused["message"]
    assert desk.balance() == yen(OTA, 40)


def test_a_reversal_that_contradicts_a_write_off_is_refused_by_name(desk):
    desk.register("ota")
    opened = desk.do("open_balance", customer="C", company="ota", on=APR11, amount=900)
    given_up = write_off(desk, 900)
    refused = desk.refused("reverse", event=opened["events"][0], reason="mistake")
    assert f"event {given_up['events'][0]}" in refused["message"]
    reverse(desk, given_up)
    reverse(desk, opened)
    assert desk.balance() == 0


@pytest.mark.parametrize(
    ("plan", "due", "next_day", "clause"),
    [(HOT, "2025-06-09", JUN10, "5(6)"), (COGEN, "2025-06-30", "2025-07-01", "5(7)")],
)
def test_arrears_on_an_ended_supply_block_approval_until_overridden(
    desk, ledger, plan, due, next_day, clause
):
    billed(desk, plan, 30)
    desk.do("end_supply", supply_point="P", on=MAY10, reading=130)
    desk.bill(MAY10)
    desk.register(plan.partition("/")[0], point="Q")
    assert desk.apply(plan, due, "K2", point="Q")["findings"] == []
    refused = desk.refused("approve", contract="K2", on=next_day)
    assert (refused["code"], refused["clause"]) == ("arrears", clause)
    desk.do("approve", contract="K2", on=next_day, override="pays by instalments", actor="boss")
    (entry,) = ledger.history(kinds=["override"], since=day(next_day))
    assert (entry.actor, entry.override, entry.clause) == ("boss", "pays by instalments", clause)


@pytest.mark.parametrize(
    ("owed_on", "plan"), [(OTA, COGEN), ("tomakomai/general", "tomakomai/eco-home")]
)
def test_arrears_block_neither_another_company_nor_a_tariff_with_no_such_clause(
    desk, ledger, owed_on, plan
):
    billed(desk, owed_on, 30)
    desk.register(plan.partition("/")[0], point="Q")
    assert ledger.account("C", as_of=day("2025-09-01")).overdue > 0
    assert desk.join(plan, "2025-09-01", point="Q")["findings"] == []
