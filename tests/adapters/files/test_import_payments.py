"""A payment is never lost, and never counted twice."""

import pytest

from yakkan.adapters.files.importing import import_file
from yakkan.domain.account.events import PaymentRecorded

from support.tables import Office, counts, events, faults

PAID = "C,2025/5/20,1000,"


@pytest.fixture
def office(ledger, desk, tmp_path):
    desk.new_supply("ota/general", "2025-04-11")
    return Office(ledger, tmp_path)


def test_two_like_rows_are_two_payments_and_stay_two(office, desk):
    first = office.payments(PAID, PAID)
    assert counts(first) == (2, 0, 0) and "further payment" in first.warnings[0].en
    assert counts(office.payments("C,R7.5.20,１０００,", PAID)) == (0, 2, 0)
    assert desk.balance() == -2000


def test_a_longer_statement_adds_only_its_new_payments(office, desk):
    office.payments(PAID)
    longer = office.payments("C,2025/5/21,500,", PAID, PAID)
    assert counts(longer) == (2, 1, 0) and "row 3: no reference" in longer.warnings[0].en
    assert desk.balance() == -2500


def test_references_tell_like_payments_in_different_files_apart(office, desk):
    assert [office.payments(PAID + name).imported for name in "ABA"] == [1, 1, 0]
    assert counts(office.payments(PAID + "B", PAID, PAID)) == (1, 2, 0)
    assert desk.balance() == -3000


def test_a_reference_cannot_stand_for_two_amounts(office):
    office.payments(PAID + "A")
    assert faults(office.payments("C,2025/5/20,1001,A")) == [(2, "reference", "invalid_state")]


def test_a_new_reference_on_a_payment_entered_by_hand_is_left_to_a_person(office, desk):
    desk.pay("2025-05-20", 1000)
    assert faults(office.payments(PAID + "A")) == [(2, "amount", "invalid_state")]


def test_a_reversed_payment_does_not_come_back_but_may_be_replaced(office, desk, ledger):
    office.payments(PAID + "A")
    desk.do("reverse", event=len(events(ledger)) - 1, reason="wrong amount")
    assert counts(office.payments(PAID + "A")) == counts(office.payments(PAID)) == (0, 1, 0)
    assert office.payments("C,2025/5/20,100,A").imported == 1
    assert desk.balance() == -100


def test_a_fixed_row_that_equals_a_stored_one_is_still_a_second_payment(office, desk, tmp_path):
    rejects = tmp_path / "rejects.csv"
    office.payments(PAID, "C,2025/5/20,1ooo,", partial=True, rejects=rejects)
    rejects.write_bytes(rejects.read_bytes().replace(b"1ooo", b"1000"))
    assert [import_file(office.ledger, "payments", rejects).imported for _ in "12"] == [1, 0]
    assert counts(office.payments(PAID, PAID)) == (0, 2, 0)
    assert desk.balance() == -2000


def test_fixing_both_the_file_and_its_rejects_does_not_pay_twice(office, desk, tmp_path):
    rejects = tmp_path / "rejects.csv"
    office.payments("C,2025/5/20,1ooo,", partial=True, rejects=rejects)
    office.payments(PAID)
    rejects.write_bytes(rejects.read_bytes().replace(b"1ooo", b"1000"))
    assert counts(import_file(office.ledger, "payments", rejects)) == (0, 0, 1)
    assert desk.balance() == -1000


def test_a_payment_shared_between_companies_is_recognised_whole(office, desk):
    for company, on in (("ota", "2025-04-01"), ("chuen", "2025-04-02")):
        desk.do("open_balance", customer="C", company=company, on=on, amount=600)
    assert [office.payments(PAID).imported for _ in "12"] == [1, 0]
    assert desk.balance() == 200


def paid(ledger, folder, *rows, headings="お客さま番号,入金日,入金額,請求書番号"):
    path = folder / "named.csv"
    path.write_text("\n".join([headings, *rows]), "utf-8")
    return import_file(ledger, "payments", path)


def test_a_shared_payment_is_recognised_under_either_company(office, desk, ledger, tmp_path):
    for company, on in (("ota", "2025-04-01"), ("chuen", "2025-04-02")):
        desk.do("open_balance", customer="C", company=company, on=on, amount=600)
    office.payments(PAID)
    for company in ("ota", "chuen"):
        again = paid(ledger, tmp_path, PAID + company, headings="customer,date,amount,company")
        assert counts(again) == (0, 1, 0)


def test_format_1s_share_for_each_company_is_one_payment(office, desk, ledger):
    with ledger.runtime.working() as work:
        for company, amount in (("ota", 600), ("chuen", 400)):
            share = PaymentRecorded(on="2025-05-20", customer="C", company=company, amount=amount)
            work.record(share)
    assert counts(office.payments(PAID)) == (0, 1, 0)


@pytest.fixture
def two_bills(office, desk):
    for on, reading in (("2025-05-10", 120), ("2025-06-10", 140)):
        desk.read(on, reading)
        desk.bill(on)


@pytest.mark.usefixtures("two_bills")
def test_a_payment_meets_the_invoice_that_it_names(ledger, tmp_path):
    assert paid(ledger, tmp_path, "C,2025/6/20,1000,ota-0000002").imported == 1
    (statement,) = ledger.statements("C")
    assert [item.unpaid for item in statement.unpaid] == [4833, 3833]
    unknown = paid(ledger, tmp_path, "C,2025/6/20,1000,ota-0000009")
    assert faults(unknown) == [(2, "請求書番号", "not_found")]


@pytest.mark.usefixtures("two_bills")
def test_like_payments_for_different_invoices_are_two(ledger, desk, tmp_path):
    first, second = (f"C,2025/6/20,4833,ota-000000{n}" for n in (1, 2))
    assert [paid(ledger, tmp_path, row).imported for row in (first, second)] == [1, 1]
    assert counts(paid(ledger, tmp_path, "C,2025/6/20,4833,", first)) == (0, 2, 0)
    assert desk.balance() == 0
