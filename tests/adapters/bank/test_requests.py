"""Mandates, requests and results. Amounts are compared with the invoices that they collect."""

import sqlite3
from contextlib import closing
from datetime import date

import pytest

from yakkan.adapters import bank
from yakkan.domain.refusal import Refusal

from support.bank import (
    ACCOUNT,
    amounts,
    answer,
    answered,
    debit_customer,
    new_codes,
    records,
)

MAY, JUNE, JULY = date(2025, 5, 27), date(2025, 6, 27), date(2025, 7, 28)


def send(ledger, on, company="ota"):
    return bank.request_file(ledger, bank.request_debit(ledger, company, on).id)


def next_bill(desk, on="2025-06-10", reading=150, point="C"):
    desk.read(on, reading, point=point)
    return desk.bill(on, point=point)["documents"][0]


def mandate(desk, customer="C", on="2025-04-11", **changes):
    fields = {"customer": customer, "company": "ota", "on": on} | ACCOUNT | changes
    return desk.attempt("set_mandate", **fields)


def test_the_request_file_has_the_zengin_layout_to_the_byte(ledger, desk):
    # Model-labelled. Fuel 73,880 gives +3.08, so 1,374.48 + 172.93 × 20 = 4,833 yen.
    debit_customer(desk, "0042")
    mandate(desk, "0042", holder="きゃりー ぱみゅ", account_type="current", bank_name="ミホン")
    expected = [
        "1910" "0000012345" + "ｶ)ﾐﾎﾝｶﾞｽ".ljust(40) + "0527" "9990" + " " * 15 + "012" + " " * 15
        + "1" "1111111" + " " * 17,
        "2" "9990" + "ﾐﾎﾝ".ljust(15) + "012" + " " * 19 + "2" "7654321" + "ｷﾔﾘ- ﾊﾟﾐﾕ".ljust(30)
        + "0000004833" "1" "00000000000000000042" "0" + " " * 8,
        "8" "000001" "000000004833" + "0" * 36 + " " * 65,
        "9" + " " * 119,
    ]  # fmt: skip
    assert send(ledger, MAY) == "".join(f"{line}\r\n" for line in expected).encode("shift_jis")


def test_the_same_mandate_again_changes_nothing(desk):
    debit_customer(desk, "C")
    assert mandate(desk, holder="ｶｸｳ ﾀﾛｳ", bank_code="９９９０")["events"] == []


@pytest.mark.parametrize(
    ("field", "value"),
    [("holder", "架空 太郎"), ("bank_code", "999"), ("account_number", "12345678")],
)
def test_a_bad_bank_detail_is_refused_by_name_and_not_repeated(desk, field, value):
    refused = mandate(desk, **{field: value})
    assert refused["message"].startswith(field)
    assert value not in str(refused)


def test_bank_details_are_stored_only_as_personal_data(ledger, desk, address):
    debit_customer(desk, "C")
    mandate(desk, id="once", account_number="9182736")
    bank.apply_result(ledger, answer(send(ledger, MAY), "1"), "result.txt")
    with closing(sqlite3.connect(address)) as database:
        tables = database.execute("select name from sqlite_master where type = 'table'").fetchall()
        held = {t: str(database.execute(f"select * from {t}").fetchall()) for (t,) in tables}
    assert [table for table, text in held.items() if "9182736" in text] == ["personal_data"]


def test_an_ended_mandate_is_not_debited_and_an_older_form_does_not_revive_it(ledger, desk):
    debit_customer(desk, "C")
    desk.do("end_mandate", customer="C", company="ota", on="2025-05-20")
    assert "changed later" in mandate(desk)["message"]
    with pytest.raises(Refusal, match="no customer of ota with a mandate"):
        send(ledger, MAY)


def test_the_new_code_is_first_then_other_and_changed_after_a_new_account(ledger, desk):
    debit_customer(desk, "C")
    bank.cancel_request(ledger, bank.request_debit(ledger, "ota", MAY).id, "never sent")
    codes = ""
    for on in (MAY, JUNE, JULY):
        if on == JULY:
            mandate(desk, on="2025-07-01", account_number="5")
        sent = send(ledger, on)
        codes += new_codes(sent)
        bank.apply_result(ledger, answer(sent, "1"), "result.txt")
    assert codes == "102"
    assert next(s.count for s in ledger.work_list() if s.kind == "debit_failed") == 1


def test_no_bill_is_requested_twice_while_a_request_is_open(ledger, desk):
    debit_customer(desk, "C")
    send(ledger, MAY)
    with pytest.raises(Refusal, match="not already requested"):
        send(ledger, JUNE)
    second = next_bill(desk)
    assert amounts(send(ledger, JUNE)) == [second["total"]]


def test_a_day_has_one_request_so_that_its_result_cannot_fit_another(ledger, desk):
    debit_customer(desk, "A")
    send(ledger, MAY)
    debit_customer(desk, "B")
    with pytest.raises(Refusal, match="ota-D00001 is for 2025-05-27 already"):
        send(ledger, MAY)


def test_credit_and_part_payments_reduce_the_debit(ledger, desk):
    first = debit_customer(desk, "C")
    desk.pay("2025-05-12", first["total"] + 1000)
    second = next_bill(desk)
    assert amounts(send(ledger, JUNE)) == [second["total"] - 1000]


def test_paying_at_the_counter_during_a_request_leaves_credit_and_says_so(ledger, desk):
    total = debit_customer(desk, "C")["total"]
    sent = send(ledger, MAY)
    desk.pay("2025-05-20", total)
    outcome = bank.apply_result(ledger, answer(sent), "result.txt")
    assert (outcome.in_credit, desk.balance()) == ({"C": total}, -total)


def test_a_debit_asks_for_the_whole_bill_while_an_earlier_one_may_still_fail(ledger, desk):
    first = debit_customer(desk, "C")
    send(ledger, MAY)
    desk.pay("2025-05-20", first["total"])
    second = next_bill(desk)
    assert amounts(send(ledger, JUNE)) == [second["amount_due"]] == [second["total"]]


def test_a_first_debit_after_the_early_day_is_in_time(ledger, desk):
    debit_customer(desk, "C", "chuen/general")
    made = bank.request_debit(ledger, "chuen", date(2025, 6, 2))
    bank.apply_result(ledger, answer(bank.request_file(ledger, made.id)), "result.txt")
    assert (made.late_bills, desk.balance()) == (0, 0)


@pytest.mark.parametrize("effective", ["2020-01-01", "2025-06-01"])
def test_a_debit_is_in_time_for_whoever_was_told_so_before_the_setting_changed(
    ledger, desk, effective
):
    debit_customer(desk, "C", "chuen/general")
    changes = {"debit_is_in_time": False}
    desk.do("change_settings", company="chuen", effective=effective, changes=changes)
    made = bank.request_debit(ledger, "chuen", date(2025, 6, 2))
    bank.apply_result(ledger, answer(bank.request_file(ledger, made.id)), "result.txt")
    assert (made.late_bills, desk.balance()) == (0, 0)


def test_a_late_debit_takes_the_early_price_and_the_next_one_the_carried_charge(ledger, desk):
    changes = {"debit_is_in_time": False}
    desk.do("change_settings", company="chuen", effective="2020-01-01", changes=changes)
    first = debit_customer(desk, "C", "chuen/general")
    made = bank.request_debit(
        ledger, "chuen", date(2025, 6, 2)
    )  # The early period ended on 30 May.
    assert (made.total, made.late_bills) == (first["total"], 1)
    bank.apply_result(ledger, answer(bank.request_file(ledger, made.id)), "result.txt")
    with pytest.raises(Refusal, match="owes anything"):  # No bill has shown the late charge yet.
        send(ledger, date(2025, 6, 5), "chuen")
    second = next_bill(desk)
    made = bank.request_debit(ledger, "chuen", JUNE)
    assert made.total == second["total"] + first["late_total"] - first["total"]
    assert made.late_bills == 0


def test_a_late_charge_that_no_document_has_shown_is_not_debited(ledger, desk):
    first = debit_customer(desk, "C", "chuen/general")
    next_bill(desk)
    desk.pay("2025-06-02", first["total"])
    bank.apply_result(ledger, answer(send(ledger, JUNE, "chuen")), "result.txt")
    (statement,) = ledger.statements("C")
    left = [(item.kind, item.unpaid) for item in statement.unpaid]
    assert left == [("late_charge", first["late_total"] - first["total"])]


@pytest.mark.parametrize(
    ("on", "cause"),
    [
        (date(2025, 5, 3), "next open on 2025-05-07"),
        (date(2025, 12, 31), "next open on 2026-01-05"),
        (date(2027, 12, 1), "more than 90 days"),
    ],
)
def test_the_debit_day_is_a_banking_day_and_not_far_off(ledger, desk, on, cause):
    debit_customer(desk, "C")
    with pytest.raises(Refusal, match=cause):
        send(ledger, on)


def test_a_file_written_again_is_the_same_after_accounts_change(ledger, desk):
    debit_customer(desk, "C")
    sent = send(ledger, MAY)
    mandate(desk, on="2025-05-20", account_number="5")
    desk.do("set_consignor", company="ota", code="9", **ACCOUNT)
    assert bank.request_file(ledger, "ota-D00001") == sent
    assert bank.apply_result(ledger, answer(sent), "result.txt").request.collected == 1


def test_no_result_is_applied_twice_however_it_is_saved(ledger, desk):
    debit_customer(desk, "C")
    result = answer(send(ledger, MAY))
    bank.apply_result(ledger, result, "result.txt")
    for again in (result, result.replace(b"\r\n", b"")):
        with pytest.raises(Refusal, match="applied already"):
            bank.apply_result(ledger, again, "copy.txt")
    with pytest.raises(Refusal, match="applied already"):
        bank.cancel_request(ledger, "ota-D00001", "too late")
    assert desk.balance() == 0


def test_a_result_must_answer_its_request_line_for_line_in_any_order(ledger, desk):
    totals = [debit_customer(desk, name, usage=u)["total"] for name, u in (("A", 9), ("B", 20))]
    header, a, b, _, _ = records(answer(send(ledger, MAY), "01"))
    for cause, wrong in [
        ("requested of B", answered(header, [a])),
        ("record 4 was not requested", answered(header, [a, b, b])),
        ("requested of A", answered(header, [a[:80] + b"0000000001" + a[90:], b])),
        ("requested of A", answered(header, [a[:43] + b"0000001" + a[50:], b])),
        ("no request for consignor", answered(header.replace(b"0527", b"0528"), [a, b])),
    ]:
        with pytest.raises(Refusal, match=cause):
            bank.apply_result(ledger, wrong, "wrong.txt")
    assert [desk.balance(customer=name) for name in "AB"] == totals
    bank.apply_result(ledger, answered(header, [b, a]), "sorted.txt")
    assert [desk.balance(customer=name) for name in "AB"] == [0, totals[1]]


def test_a_cancelled_request_has_no_file_and_a_future_one_no_result(ledger, desk):
    debit_customer(desk, "C")
    result = answer(send(ledger, date(2026, 12, 28)))
    with pytest.raises(Refusal, match="no result yet"):
        bank.apply_result(ledger, result, "result.txt")
    bank.cancel_request(ledger, "ota-D00001", "never sent")
    with pytest.raises(Refusal, match="was cancelled"):
        bank.request_file(ledger, "ota-D00001")
    with pytest.raises(Refusal, match="was cancelled"):
        bank.apply_result(ledger, result, "result.txt")


def test_a_debit_cannot_turn_a_later_write_off_into_credit(ledger, desk):
    total = debit_customer(desk, "C")["total"]
    result = answer(send(ledger, MAY))
    desk.do("write_off", customer="C", on="2025-06-01", amount=total, reason="x")
    assert bank.apply_result(ledger, result, "result.txt").in_credit == {}
    assert desk.balance() == ledger.monthly_close("ota", "2025-06").write_offs == 0


def test_debit_needs_a_supervisor_of_that_company(ledger, desk):
    debit_customer(desk, "C")
    result = answer(send(ledger, MAY))
    clerk, other = ledger.acting_as("a", "clerk"), ledger.acting_as("b", "admin", ["chuen"])
    for user, code in ((clerk, "forbidden"), (other, "not_found")):
        for act, *arguments in (
            (bank.request_debit, "ota", JUNE),
            (bank.request_file, "ota-D00001"),
            (bank.cancel_request, "ota-D00001", "x"),
            (bank.apply_result, result, "result.txt"),
        ):
            with pytest.raises(Refusal) as refused:
                act(user, *arguments)
            assert refused.value.code == code
    assert (len(bank.list_requests(clerk)), bank.list_requests(other)) == (1, [])
    assert list(other.history(kinds=["debit"])) == []
