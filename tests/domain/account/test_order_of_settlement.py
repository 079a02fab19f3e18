"""Which debt each yen settles, and when that makes a bill late. Expected yen are model-labelled."""

import pytest

from support.money import (
    APR11,
    COGEN,
    JUL10,
    JUN10,
    MAY10,
    OTA,
    assert_sound,
    billed,
    correct,
    surcharge,
    yen,
)

BILL, MAY = yen(OTA, 30), yen(COGEN, 60)  # Chuen's bill is early until 30 May.


@pytest.fixture(autouse=True)
def _ends_sound(ledger):
    yield
    assert_sound(ledger)


def unpaid(ledger):
    return [(item.kind, item.unpaid) for item in ledger.statements("C")[0].unpaid]


def write_off(desk, on, amount):
    desk.do("write_off", customer="C", on=on, amount=amount, reason="gone")


def carried(desk, on, reading):
    desk.read(on, reading)
    return [one["amount"] for one in desk.bill(on)["documents"][-1]["carried"]]


def test_a_surcharge_waits_until_the_bill_is_paid_in_full(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", MAY - 1)
    assert desk.balance() == 1


def test_a_bill_whose_rest_is_written_off_bears_no_surcharge(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", MAY - 1000)
    write_off(desk, "2025-12-01", 1000)
    assert desk.balance() == 0


def test_paying_late_only_what_was_overcharged_is_not_late(desk):
    billed(desk, COGEN, 60)
    right = yen(COGEN, 40)
    desk.pay("2025-05-20", right)
    desk.pay("2025-06-05", MAY - right)
    correct(desk, MAY10, 140)
    desk.bill(JUN10)
    assert desk.balance() == right - MAY


def test_only_the_unpaid_part_of_a_surcharge_is_carried(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", MAY + 100)
    assert carried(desk, JUN10, 210) == [surcharge(MAY) - 100]


def test_a_surcharge_that_grows_is_carried_again_only_for_the_growth(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", MAY)
    assert carried(desk, JUN10, 210) == [surcharge(MAY)]
    correct(desk, MAY10, 161)
    correct(desk, JUN10, 211)
    desk.bill("2025-06-20")
    assert carried(desk, JUL10, 250) == [surcharge(yen(COGEN, 61)) - surcharge(MAY)]


def test_correcting_one_period_gives_no_more_time_to_pay_the_next(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-05-20", MAY)
    correct(desk, MAY10, 170)
    desk.read(JUN10, 220)
    desk.bill("2025-06-25")
    desk.pay("2025-07-01", yen(COGEN, 70) - MAY + yen(COGEN, 50))
    assert desk.balance() == surcharge(yen(COGEN, 50))


def test_correcting_one_supply_point_gives_no_more_time_to_pay_at_another(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-05-20", MAY)
    correct(desk, MAY10, 170)
    desk.bill("2025-05-25")
    desk.new_supply(COGEN, APR11, point="Q", contract="L")
    desk.read(MAY10, 160, point="Q")
    desk.bill("2025-05-25", "Q")
    desk.pay("2025-05-31", yen(COGEN, 70))
    assert desk.balance() == surcharge(MAY)


def test_an_opening_balance_is_older_than_that_days_bill(desk, ledger):
    billed(desk, OTA, 30)
    desk.do("open_balance", customer="C", on=MAY10, amount=1000)
    desk.pay("2025-05-20", 600)
    assert unpaid(ledger) == [("opening", 400), ("invoice", BILL)]


def test_a_bill_is_owed_before_that_days_write_off(desk):
    billed(desk, OTA, 30)
    write_off(desk, MAY10, BILL)
    assert desk.balance() == 0


def test_a_credit_takes_back_the_latest_charge_on_its_invoice_first(desk, ledger):
    billed(desk, OTA, 30)
    for on, reading in (("2025-05-20", 140), ("2025-05-25", 135)):
        correct(desk, MAY10, reading)
        desk.bill(on)
    assert unpaid(ledger) == [("invoice", BILL), ("correction", yen(OTA, 35) - BILL)]


def test_credits_undo_a_write_off_once_and_then_return_what_was_paid(desk, ledger):
    billed(desk, OTA, 30)
    desk.pay("2025-05-20", 3000)
    write_off(desk, JUN10, BILL - 3000)
    for on, reading in (("2025-06-20", 120), ("2025-06-25", 101)):
        correct(desk, MAY10, reading)
        desk.bill(on)
    lines = ledger.statements("C")[0].lines
    assert desk.balance() == sum(line.amount for line in lines) == yen(OTA, 1) - 3000


def test_an_older_bill_issued_later_takes_the_money_already_paid(desk, ledger):
    _, june = billed(desk, OTA, 30, 40)
    desk.pay("2025-06-20", BILL + yen(OTA, 40))
    billed(desk, OTA, 30, point="Q")
    (item,) = ledger.statements("C")[0].unpaid
    assert (item.number, item.unpaid) == (june["number"], BILL)


def test_a_payment_with_no_company_goes_by_the_age_of_each_debt(desk, ledger):
    billed(desk, COGEN, 60)
    desk.do("open_balance", customer="C", company="ota", on="2025-04-01", amount=1000)
    desk.pay("2025-05-20", 1500)
    assert ledger.account("C").by_company == {"chuen": MAY - 500, "ota": 0}


def test_a_payment_with_no_company_and_no_debt_must_name_one(desk):
    billed(desk, COGEN, 60)
    billed(desk, OTA, 30, point="Q")
    refused = desk.refused("record_payment", customer="C", on="2025-05-01", amount=1000)
    assert refused["code"] == "invalid_input"


def test_an_older_bill_issued_later_is_late_if_the_money_it_takes_was(desk):
    desk.new_supply(COGEN, "2025-05-11")
    desk.read(JUN10, 160)
    desk.bill(JUN10)
    desk.pay("2025-06-20", MAY)
    billed(desk, COGEN, 60, point="Q", contract="L")
    assert desk.balance() == MAY + surcharge(MAY)


def test_a_refund_is_not_dated_before_the_credit_arose(desk):
    billed(desk, OTA, 30)
    desk.pay("2025-05-20", BILL + 500)
    assert (
        desk.refused("refund", customer="C", on="2025-05-19", amount=500)["code"] == "invalid_state"
    )


def test_what_is_left_of_a_payment_with_no_company_is_credit(desk):
    billed(desk, COGEN, 60)
    billed(desk, OTA, 30, point="Q")
    assert desk.pay("2025-05-20", MAY + BILL + 500)["account"]["balance"] == -500
