"""A change of name passes the supply, its contract and, unless told otherwise, its bills."""

from datetime import date

import pytest

from yakkan.adapters import bank

from support.bank import ACCOUNT, CONSIGNOR, amounts, answer
from support.money import (
    CHUEN,
    COGEN,
    HOT,
    JUL10,
    JUN10,
    MAY10,
    OTA,
    billed,
    correct,
    surcharge,
    totals,
    yen,
)
from support.supply import assert_proves_out, at, cited, net, refused, transfer, undo, usages

MAY15, MAY20, MAY25 = "2025-05-15", "2025-05-20", "2025-05-25"
BILL = 9113  # Chuen's general tariff: 2,000 + 237.12 × 30. Its early period ends on 30 May.


@pytest.fixture(autouse=True)
def proves_out(ledger):
    yield
    assert_proves_out(ledger)


def balances(desk, names="CD", as_of=None):
    return [desk.balance(as_of, name) for name in names]


def unpaid_bill(desk):
    return billed(desk, CHUEN, 30)[0]["number"]


def test_the_period_that_it_falls_in_is_the_successors_whole(desk):
    billed(desk, HOT, 30)
    term = desk.contract(JUN10)["term_ends_on"]
    transfer(desk, MAY20)
    at(desk, "estimate_reading", JUN10)
    assert net(desk)[1:] == [("D", "05-11", "06-10", 30, yen(HOT, 30))]
    contract = desk.contract(JUN10)
    assert (contract["customer"], contract["term_ends_on"]) == ("D", term)
    assert "supply.transferred" in cited(desk)


@pytest.mark.parametrize(
    ("with_debts", "paid", "expected"),
    [
        (True, 0, [0, BILL]),
        (False, 0, [BILL, 0]),
        (True, BILL + 500, [0, -500]),
        (False, BILL + 500, [-500, 0]),
    ],
)
def test_unpaid_bills_and_credit_go_too_unless_told_otherwise(desk, with_debts, paid, expected):
    unpaid_bill(desk)
    if paid:
        desk.pay(MAY15, paid)
    transfer(desk, MAY20, with_debts=with_debts)
    assert balances(desk) == expected
    assert balances(desk, as_of="2025-05-19") == [BILL - paid, 0]


def test_a_succession_passes_them_in_the_same_way(desk):
    billed(desk, COGEN, 30)
    desk.do("register_customer", customer="D", name="架空 花子")
    done = desk.do("succeed", contract="K", on=MAY20, customer="D", reason="merger")
    assert balances(desk) == [0, yen(COGEN, 30)]
    undo(desk, done)
    assert (balances(desk), desk.contract(JUN10)["customer"]) == ([yen(COGEN, 30), 0], "C")


@pytest.mark.parametrize("payer", "CD")
@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("day", [MAY15, MAY25])
def test_either_pays_a_passed_bill_in_time_whenever_that_is_entered(desk, payer, named, day):
    number = unpaid_bill(desk)
    transfer(desk, MAY20)
    desk.bill(JUL10, None)
    desk.pay(day, BILL, payer, invoice=number if named else None)
    assert balances(desk) == [0, 0]


def test_a_bill_keeps_its_deadlines_and_its_late_charge_goes_on_the_successors_invoice(desk):
    unpaid_bill(desk)
    transfer(desk, MAY20)
    desk.pay("2025-06-02", BILL, "D")
    desk.read(JUN10, 160)
    assert desk.bill(JUN10)["documents"][0]["amount_due"] == BILL + surcharge(BILL)


def test_a_successor_who_has_left_gets_the_notice_of_a_late_charge(desk, ledger):
    unpaid_bill(desk)
    transfer(desk, "2025-05-10")
    at(desk, "end_supply", MAY10, reading=130)
    last = desk.bill(MAY10)["documents"][-1]
    desk.pay("2025-06-02", last["amount_due"], "D")
    (notice,) = desk.bill(JUN10, None)["notices"]
    assert (notice["customer"], notice["amount_due"]) == ("D", surcharge(BILL))
    desk.pay(notice["due_on"], notice["amount_due"], "D", invoice=notice["number"])
    assert balances(desk) == [0, 0]


def test_an_earlier_period_that_is_billed_afterwards_follows(desk):
    billed(desk, CHUEN)
    desk.read(MAY10, 130)
    transfer(desk, MAY20)
    assert desk.bill(MAY20)["documents"][0]["customer"] == "C"
    assert balances(desk) == [0, BILL]


@pytest.mark.parametrize(
    ("with_debts", "asked", "expected"), [(True, 0, [0, 0]), (False, BILL, [-BILL, BILL])]
)
def test_entered_late_it_bills_the_successor_afresh(desk, with_debts, asked, expected):
    unpaid_bill(desk)
    desk.pay(MAY25, BILL)
    transfer(desk, "2025-05-01", with_debts=with_debts)
    run = desk.bill(JUL10)
    assert totals(run) == [("correction", -BILL), ("invoice", BILL)]
    assert (run["documents"][1]["amount_due"], balances(desk)) == (asked, expected)


@pytest.mark.parametrize("named", [True, False])
def test_paying_the_bill_that_was_withdrawn_pays_the_one_that_replaced_it(desk, named):
    number = unpaid_bill(desk)
    transfer(desk, "2025-05-01")
    desk.bill(MAY15)
    desk.pay(MAY25, BILL, invoice=number if named else None)
    assert balances(desk) == [0, 0]


def test_a_chain_and_back_again(desk):
    number = unpaid_bill(desk)
    first = transfer(desk, MAY15)
    transfer(desk, MAY20, "E")
    assert balances(desk, "CDE") == [0, 0, BILL]
    transfer(desk, MAY25, "C")
    desk.pay("2025-05-28", 4000, "D", invoice=number)
    assert balances(desk, "CDE") == [BILL - 4000, 0, 0]
    assert MAY20 in refused(desk, "reverse", event=first["events"][0], reason="x")["message"]


@pytest.mark.parametrize(
    ("on", "customer", "code"),
    [
        ("2025-04-01", "C", "invalid_state"),
        (MAY15, "D", "invalid_state"),
        (MAY25, "D", "invalid_input"),
        (MAY25, "X", "not_found"),
    ],
)
def test_an_impossible_change_is_refused(desk, on, customer, code):
    unpaid_bill(desk)
    transfer(desk, MAY20)
    fields = {"supply_point": "P", "on": on, "customer": customer, "reason": "x"}
    assert refused(desk, "transfer_supply", **fields)["code"] == code
    assert MAY20 in refused(desk, "end_supply", supply_point="P", on=MAY15, reading=135)["message"]


@pytest.mark.parametrize(("paid", "expected"), [(BILL, [0, BILL]), (BILL + 500, [0, BILL])])
def test_a_former_holders_payment_that_bounces_reopens_the_bill_with_its_holder(
    desk, paid, expected
):
    unpaid_bill(desk)
    (payment,) = desk.pay(MAY15, paid)["events"]
    transfer(desk, MAY20)
    desk.do("bounce_payment", customer="C", payment=payment, on=MAY25)
    assert balances(desk) == expected


def test_credit_is_refunded_once(desk):
    unpaid_bill(desk)
    desk.pay(MAY15, BILL + 500)
    transfer(desk, MAY20)
    desk.do("refund", customer="D", on=MAY25, amount=500)
    for day in ("2025-05-16", MAY25):
        assert refused(desk, "refund", customer="C", on=day, amount=500)["code"] == "invalid_state"
    assert balances(desk) == [0, 0]


def test_a_refund_made_before_the_change_was_known_stands(desk):
    unpaid_bill(desk)
    desk.pay(MAY15, BILL + 500)
    desk.do("refund", customer="C", on=MAY25, amount=300)
    transfer(desk, MAY20)
    assert balances(desk) == [0, -200]


def test_the_holder_has_a_write_off_and_either_recovers_it(desk):
    number = unpaid_bill(desk)
    transfer(desk, MAY20)
    given_up = {"on": JUL10, "amount": BILL, "invoice": number, "reason": "gone"}
    assert refused(desk, "write_off", customer="C", **given_up)["code"] == "invalid_state"
    desk.do("write_off", customer="D", **given_up)
    desk.pay("2025-07-15", 1000)
    assert balances(desk) == [0, 0]


@pytest.mark.parametrize("paid", [0, BILL])
def test_corrections_and_credit_notes_reach_the_holder(desk, paid):
    number = unpaid_bill(desk)
    if paid:
        desk.pay(MAY15, paid)
    transfer(desk, MAY20)
    desk.do("credit_invoice", invoice=number, on=MAY25, amount=100, reason="outage")
    for usage in (28, 35):
        correct(desk, MAY10, 100 + usage)
        desk.bill(JUN10)
        assert balances(desk) == [0, yen(CHUEN, usage) - 100 - paid]


def test_more_time_for_a_passed_bill(desk):
    number = unpaid_bill(desk)
    transfer(desk, MAY20)
    desk.do("extend_deadline", invoice=number, on=MAY25, until=JUL10, reason="probate")
    desk.pay(JUL10, BILL, "D")
    assert balances(desk) == [0, 0]


def with_another_point(desk, plan=CHUEN):
    """C also has Q, whose bill is issued after P's."""
    unpaid_bill(desk)
    desk.new_supply(plan, "2025-04-13", point="Q", reading_day=12)
    desk.read("2025-05-12", 120, "Q")
    return desk.bill("2025-05-12", "Q")["documents"][0]["total"]


@pytest.mark.parametrize("plan", [CHUEN, OTA])
def test_the_former_holders_money_goes_to_their_own_bills(desk, plan):
    own = with_another_point(desk, plan)
    transfer(desk, MAY20)
    assert balances(desk) == [own, BILL]
    desk.pay(MAY25, 7000)
    assert balances(desk) == [own - 7000, BILL]
    desk.read("2025-06-12", 140, "Q")
    desk.bill("2025-06-12", None)
    assert balances(desk) == [2 * own - 7000, BILL]


def test_unless_it_is_evidently_for_a_bill_that_has_passed(desk):
    own = with_another_point(desk)
    transfer(desk, MAY20)
    desk.pay(MAY25, own + BILL)
    assert balances(desk) == [0, 0]


def test_credit_stays_with_whoever_has_another_supply(desk):
    own = with_another_point(desk)
    desk.pay(MAY15, own + BILL + 500)
    transfer(desk, MAY20)
    assert balances(desk) == [-500, 0]


def request_debit(desk, *customers):
    desk.do("set_consignor", company="chuen", **CONSIGNOR)
    for name in customers:
        desk.do("set_mandate", customer=name, company="chuen", on=MAY10, **ACCOUNT)
    request = bank.request_debit(desk.ledger, "chuen", date(2025, 6, 5))
    return bank.request_file(desk.ledger, request.id)


@pytest.mark.parametrize(("code", "expected"), [("0", [0, 0]), ("1", [0, BILL])])
def test_a_debit_that_is_under_way_still_collects_the_bill(desk, ledger, code, expected):
    unpaid_bill(desk)
    sent = request_debit(desk, "C")
    transfer(desk, MAY20)
    bank.apply_result(ledger, answer(sent, code), "result")
    assert balances(desk) == expected


@pytest.mark.parametrize("codes", ["00", "01", "10"])
def test_one_request_debits_each_for_their_own(desk, ledger, codes):
    own = with_another_point(desk)
    transfer(desk, MAY20)
    sent = request_debit(desk, "C", "D")
    assert amounts(sent) == [own, BILL]
    bank.apply_result(ledger, answer(sent, codes), "result")
    assert balances(desk) == [own * int(codes[0]), BILL * int(codes[1])]


@pytest.mark.parametrize("codes", ["00", "01", "10"])
def test_so_does_one_that_was_made_before_the_change_was_known(desk, ledger, codes):
    billed(desk, CHUEN, 20, point="Q", customer="B")
    unpaid_bill(desk)
    sent = request_debit(desk, "B", "C")
    transfer(desk, MAY20, "B")
    bank.apply_result(ledger, answer(sent, codes), "result")
    assert balances(desk, "BC") == [yen(CHUEN, 20) * int(codes[0]) + BILL * int(codes[1]), 0]


def test_reversing_it_gives_everything_back(desk):
    billed(desk, COGEN, 30)
    changed = transfer(desk, MAY20)
    desk.read(JUN10, 150)
    assert usages(desk) == [30, 20]
    undo(desk, changed)
    assert [who for who, *_ in net(desk)] == ["C", "C"]
    assert balances(desk) == [yen(COGEN, 30) + yen(COGEN, 20), 0]


@pytest.mark.parametrize("again", [False, True])
def test_reversing_it_does_not_make_late_a_bill_that_the_successor_paid(desk, again):
    unpaid_bill(desk)
    changed = transfer(desk, MAY20)
    desk.pay(MAY25, BILL, "D")
    undo(desk, changed)
    if again:
        transfer(desk, MAY15, "E")
    assert balances(desk, "CDE" if again else "CD") == [0] * (2 + again)


def test_credit_that_the_successors_invoice_deducted_goes_back_when_that_is_withdrawn(desk, ledger):
    unpaid_bill(desk)
    desk.pay(MAY15, BILL + 500)
    changed = transfer(desk, MAY20)
    desk.read(JUN10, 160)
    desk.bill(JUN10)
    desk.pay("2025-06-20", BILL - 500, "D")
    undo(desk, changed)
    assert ledger.account("D").overdue == 0
    assert [one["amount_due"] for one in desk.bill("2025-10-01")["documents"]] == [0, BILL - 500]
    assert balances(desk) == [BILL - 500, 500 - BILL]


def test_reversing_it_lets_the_successors_debit_collect_the_bill(desk, ledger):
    unpaid_bill(desk)
    changed = transfer(desk, MAY20)
    sent = request_debit(desk, "D")
    undo(desk, changed)
    bank.apply_result(ledger, answer(sent), "result")
    assert balances(desk) == [0, 0]


def test_it_moves_no_total_of_a_close(desk, ledger):
    unpaid_bill(desk)
    desk.pay(MAY15, 4000)
    before = ledger.close_month("chuen", "2025-05")
    transfer(desk, MAY20)
    desk.pay("2025-06-02", 1000, "D")
    may, june = (ledger.monthly_close("chuen", f"2025-{m}", afresh=True) for m in ("05", "06"))
    assert may.balanced and june.balanced
    assert (before.closing, may.closing, june.closing) == (BILL - 4000, BILL - 4000, BILL - 5000)


def test_the_former_holder_is_kept_as_long_as_their_invoices(desk):
    unpaid_bill(desk)
    transfer(desk, MAY20)
    assert desk.refused("erase_customer", customer="C", reason="asked")["passes_on"] == "2032-05-11"
    assert "P" in desk.refused("erase_customer", customer="D", reason="asked")["message"]
