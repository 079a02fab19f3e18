"""Refunds by bank file. Today is Tuesday 1 December 2026, and everyone is made up."""

import random
import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest

from yakkan.adapters import bank
from yakkan.domain.refusal import Refusal

from support.bank import ACCOUNT, CONSIGNOR, amounts, debit_customer

PAYEE = ACCOUNT | {"bank_code": "0001", "branch_code": "001", "account_number": "9182736"}
FIRST, SECOND = "ota-R00001", "ota-R00002"


@pytest.fixture(autouse=True)
def in_credit(desk):
    """Both have gone. 41 has 3,000 yen and a mandate, and 42 has 500 yen and none."""
    desk.do("set_remitter", company="ota", **CONSIGNOR | {"code": "777"})
    for name, yen in (("41", 3000), ("42", 500)):
        desk.do("register_customer", customer=name, name="架空 太郎")
        desk.do("open_balance", customer=name, company="ota", amount=-yen, on="2026-11-01")
    desk.do("set_mandate", customer="41", company="ota", on="2026-11-01", **ACCOUNT)


def pay(desk, on="2026-12-03"):
    return desk.attempt("make_refund_file", company="ota", pay_on=on)


def credit(desk):
    return [-desk.balance(customer=name) for name in ("41", "42")]


def pending(ledger):
    found = bank.pending_refunds(ledger)
    return [(one.customer, one.status, one.obstacle and one.obstacle.sentence) for one in found]


def unsent(ledger):
    sections = (one for one in ledger.work_list() if one.kind == "refund_unsent")
    return [task.amount for one in sections for task in one.tasks]


def test_the_file_has_the_zengin_layout_to_the_byte_whenever_it_is_written(ledger, desk):
    desk.do("order_refund", customer="41", amount=1200)
    desk.do("order_refund", customer="42", **PAYEE | {"account_type": "savings"})
    assert credit(desk) == [3000, 500]
    assert pay(desk)["refund_file"]["total"] == 1700
    holder = "ｶｸｳ ﾀﾛｳ".ljust(30)
    expected = [
        "1210" "0000000777" + "ｶ)ﾐﾎﾝｶﾞｽ".ljust(40) + "1203" "9990" + " " * 15 + "012" + " " * 15
        + "1" "1111111" + " " * 17,
        "2" "9990" + " " * 15 + "012" + " " * 15 + "0000" "1" "7654321" + holder
        + "0000001200" "0" "00000000000000000041" "7" + " " * 8,
        "2" "0001" + "ﾐｽﾞﾎ".ljust(15) + "001" + "ﾄｳｷﾖｳ".ljust(15) + "0000" "4" "9182736" + holder
        + "0000000500" "0" "00000000000000000042" "7" + " " * 8,
        "8" "000002" "000000001700" + " " * 101,
        "9" + " " * 119,
    ]  # fmt: skip
    content = "".join(f"{line}\r\n" for line in expected).encode("shift_jis")
    assert bank.refund_file(ledger, FIRST) == content
    assert credit(desk) == [1800, 0]
    (paid,) = ledger.history(customer="42", kinds=["account.refunded"])
    assert paid.data["method"] == "transfer"
    assert "paid by ota-R00001" in desk.attempt("reverse", event=paid.event, reason="x")["message"]
    assert "no refund of ota is waiting" in pay(desk)["message"]

    desk.do("order_refund", customer="41", **PAYEE)
    desk.do("set_remitter", company="ota", **CONSIGNOR)
    assert bank.refund_file(ledger, FIRST) == content


def test_credit_left_behind_goes_to_the_mandate_and_the_rest_is_listed(ledger, desk):
    assert pending(ledger) == [("41", "due", None), ("42", "due", "refund.no_account")]
    assert "1 customer(s) were passed over" in str(desk.do("order_refunds_due", company="ota"))
    assert desk.do("order_refunds_due", company="ota")["events"] == []
    assert desk.do("order_refund", customer="41")["events"] == []
    assert unsent(ledger) == [3000]
    pay(desk)
    assert unsent(ledger) == [3000]
    desk.do("record_refund_file_sent", refund_file=FIRST)
    assert unsent(ledger) == []

    back = {"refund_file": FIRST, "customer": "41", "on": "2026-12-01"}
    desk.do("return_refund", **back)
    assert "came back on" in desk.attempt("return_refund", **back)["message"]
    assert credit(desk) == [3000, 500]
    assert pending(ledger)[0] == ("41", "due", "refund.came_back")
    assert str(bank.show_refund_file(ledger, FIRST).transfers[0].returned_on) == "2026-12-01"
    cancel = {"refund_file": FIRST, "reason": "x", "unpaid": True}
    assert "came back on" in desk.attempt("cancel_refund_file", **cancel)["message"]
    close = ledger.monthly_close("ota", "2026-12")
    assert (close.refunds, close.closing, close.balanced) == (0, -3500, True)
    assert ledger.verify().ok


def test_a_file_that_the_bank_may_have_is_not_cancelled_lightly(ledger, desk, clock):
    desk.do("order_refund", customer="41")
    pay(desk)
    desk.do("cancel_refund_file", refund_file=FIRST, reason="wrong day")
    assert credit(desk) == [3000, 500]
    with pytest.raises(Refusal, match="was cancelled"):
        bank.refund_file(ledger, FIRST)
    pay(desk, "2026-12-02")
    assert amounts(bank.refund_file(ledger, SECOND)) == [3000]
    clock.now += timedelta(days=2)
    cancel = {"refund_file": SECOND, "reason": "lost"}
    assert "twice" in desk.attempt("cancel_refund_file", **cancel)["message"]
    desk.do("cancel_refund_file", unpaid=True, **cancel)
    assert credit(desk) == [3000, 500]


def test_an_order_whose_credit_has_gone_is_held_and_the_others_are_paid(ledger, desk):
    desk.do("order_refund", customer="41")
    desk.do("order_refund", customer="42", **PAYEE)
    desk.do("refund", customer="41", amount=1, on="2026-12-01")
    assert "the refund to 41 still waits" in pay(desk)["warnings"][0]["en"]
    assert credit(desk) == [2999, 0]
    assert pending(ledger) == [("41", "ordered", "account.refund_over_credit")]


def test_what_cannot_be_paid_is_refused_with_the_cause(desk):
    debit_customer(desk, "C")
    reserve = ACCOUNT | {"account_type": "tax_reserve"}
    desk.do("set_mandate", customer="41", company="ota", on="2026-11-01", **reserve)
    for given, cause in [
        ({"customer": "C"}, "C has no credit"),
        ({"customer": "41"}, "an account must be given"),
        ({"customer": "42", "amount": 501, **PAYEE}, "500"),
        ({"customer": "42", "account_number": "1"}, "bank_code"),
    ]:
        assert cause in desk.attempt("order_refund", **given)["message"]
    desk.do("order_refund", customer="42", **PAYEE)
    for day, cause in [("2026-11-30", "passed"), ("2026-12-05", "closed"), ("2027-01-05", "30")]:
        assert cause in pay(desk, day)["message"]


def test_the_payees_account_is_personal_data_and_goes_once_the_bank_is_done(desk, address, clock):
    def tables_that_hold_it():
        with closing(sqlite3.connect(address)) as database:
            tables = database.execute("select name from sqlite_master where type = 'table'")
            held = {t: database.execute(f"select * from {t}").fetchall() for (t,) in list(tables)}
        return [table for table, rows in held.items() if "9182736" in str(rows)]

    desk.do("order_refund", customer="42", id="once", **PAYEE)
    pay(desk)
    assert tables_that_hold_it() == ["personal_data"]
    assert desk.attempt("erase_customer", customer="42", reason="x")["passes_on"] == "2027-01-31"
    clock.now += timedelta(days=61)
    desk.do("erase_customer", customer="42", reason="asked")
    assert tables_that_hold_it() == []


def test_in_any_order_each_yen_is_either_credit_or_in_one_file_that_stands(ledger, desk):
    chance = random.Random(16)
    for _ in range(150):
        files = [one.id for one in bank.list_refund_files(ledger)[:2]] or [FIRST]
        who, file = {"customer": chance.choice(["41", "42"])}, {"refund_file": chance.choice(files)}
        name, given = chance.choice(
            [
                *[("order_refund", who | PAYEE | {"amount": chance.randint(1, 400)})] * 2,
                *[("make_refund_file", {"company": "ota", "pay_on": "2026-12-03"})] * 2,
                ("withdraw_refund", who),
                ("record_refund_file_sent", file),
                ("cancel_refund_file", file | {"reason": "x"}),
                ("return_refund", file | who | {"on": "2026-12-01"}),
            ]
        )
        desk.attempt(name, **given)
    made = bank.list_refund_files(ledger)
    standing = [one.id for one in made if one.status != "cancelled"]
    sent = sum(sum(amounts(bank.refund_file(ledger, one))) for one in standing)
    transfers = [one for file in standing for one in bank.show_refund_file(ledger, file).transfers]
    back = sum(one.amount for one in transfers if one.returned_on)
    assert back and len(standing) < len(made)
    assert sum(credit(desk)) == 3500 - sent + back and min(credit(desk)) >= 0
    assert ledger.verify().ok
