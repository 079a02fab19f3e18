"""The 3% late price, and late interest. Chuen's bill to 10 May 2025 is early until 30 May."""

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
    late,
    reverse,
    surcharge,
    tax,
    yen,
)

MAY, JUNE = yen(COGEN, 60), yen(COGEN, 50)


@pytest.fixture(autouse=True)
def _ends_sound(ledger):
    yield
    assert_sound(ledger)


@pytest.mark.parametrize(("on", "owed"), [("2025-05-30", 0), ("2025-05-31", surcharge(MAY))])
def test_the_day_of_payment_counts_and_not_the_day_it_was_entered(desk, on, owed):
    billed(desk, COGEN, 60)
    assert desk.pay(on, MAY)["account"]["balance"] == owed


def test_a_part_payment_leaves_the_whole_bill_late(desk, ledger):
    billed(desk, COGEN, 60)
    desk.pay("2025-05-20", MAY - 1)
    assert desk.balance() == 1
    desk.pay("2025-06-02", 1)
    charge = ledger.statements("C")[0].lines[-1]
    assert (charge.amount, charge.tax) == (surcharge(MAY), tax(late(MAY)) - tax(MAY))


def test_a_payment_that_turns_up_takes_the_surcharge_away(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", MAY)
    desk.pay("2025-05-20", MAY)
    assert desk.balance() == -MAY


def test_the_surcharge_is_carried_once_outside_the_total(desk):
    (may,) = billed(desk, COGEN, 60)
    desk.pay("2025-06-05", MAY)
    desk.read(JUN10, 210)
    desk.read(JUL10, 260)
    june, july = desk.bill(JUL10)["documents"]
    assert [(c["invoice"], c["amount"]) for c in june["carried"]] == [
        (may["number"], surcharge(MAY))
    ]
    assert (june["total"], july["carried"]) == (JUNE, [])


def test_a_surcharge_bears_no_surcharge(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", MAY)
    desk.pay("2026-06-05", surcharge(MAY))
    assert desk.balance() == 0


def test_a_correction_bears_no_surcharge(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-05-20", MAY)
    correct(desk, MAY10, 170)
    desk.bill("2025-06-01")
    desk.pay("2026-06-05", yen(COGEN, 70) - MAY)
    assert desk.balance() == 0


@pytest.mark.parametrize("usage", [40, 70])
def test_a_correction_to_a_bill_paid_late_corrects_its_surcharge(desk, usage):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", late(MAY))
    correct(desk, MAY10, 100 + usage)
    desk.bill("2025-07-01")
    assert desk.balance() == late(yen(COGEN, usage)) - late(MAY)


def test_a_bill_corrected_down_and_back_is_still_late_if_paid_late(desk):
    billed(desk, COGEN, 60)
    for reading in (150, 160):
        correct(desk, MAY10, reading)
        desk.bill("2025-05-12")
    desk.pay("2025-06-05", MAY)
    assert desk.balance() == surcharge(MAY)


def test_whoever_paid_the_right_amount_in_time_was_not_late(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-05-20", yen(COGEN, 40))
    correct(desk, MAY10, 140)
    desk.bill("2025-07-01")
    assert desk.balance() == 0


def test_reversing_a_late_payment_takes_its_surcharge_with_it(desk):
    billed(desk, COGEN, 60)
    reverse(desk, desk.pay("2025-06-05", MAY))
    assert desk.balance() == MAY


def test_a_company_with_no_late_charge_makes_none(desk):
    billed(desk, OTA, 30)
    desk.pay("2026-05-10", yen(OTA, 30))
    assert desk.balance() == 0


@pytest.mark.parametrize(
    ("paid", "interest"), [("02-13", 0), ("02-19", 0), ("02-20", 13), ("02-23", 17)]
)
def test_late_interest_matches_okayama_gas(desk, ledger, paid, interest):
    """Published: 4,500 yen before tax, read on 10 January and due on 9 February, bears nothing on
    13 February and 17 yen on the 23rd. http://www.okagas.co.jp/Topics/Rate/090101.aspx
    """
    flat = next(v for v in ledger.tariffs("ota") if v.plan == OTA).model_dump(mode="json")
    table = {"clause": "made up", "name": "A", "basic": 4950, "unit_price": 0}
    flat |= {
        "effective": APR11,
        "fuel": None,
        "seasons": [{"clause": "made up", "tables": [table]}],
    }
    desk.do("add_tariff", version=flat)
    desk.do("change_settings", company="ota", effective=APR11, changes={"late_charge": "interest"})
    desk.new_supply(OTA, "2025-12-11")
    desk.read("2026-01-10", 120)
    (bill,) = desk.bill("2026-01-10")["documents"]
    assert (bill["total"] - bill["tax"], bill["due_on"]) == (4500, "2026-02-09")
    desk.pay(f"2026-{paid}", 4950)
    assert desk.balance() == interest
    charged = [
        (one.amount, one.tax) for one in ledger.statements("C")[0].lines if one.kind == "interest"
    ]
    assert charged == [(interest, 0)] * bool(interest)
