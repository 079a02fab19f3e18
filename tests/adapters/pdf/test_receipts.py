"""Receipts and certificates. At Ota, 20 m³ costs 4,833 yen with 439 of tax, model-labelled."""

import pytest

from yakkan.adapters.pdf import print_receipt
from yakkan.domain.account.receipts import stamp_duty
from yakkan.domain.refusal import Refusal

from support import Desk, yakkan
from support.papers import text_of

C = {"customer": "C", "on": "2026-01-10"}


@pytest.fixture
def ota(desk):
    desk.new_supply("ota/general", "2025-04-11")
    desk.read("2025-05-10", 120)
    desk.bill("2025-05-10")
    return desk


def paid(desk, on, amount, **fields):
    return desk.pay(on, amount, **fields)["events"][0]


def printed(desk, result):
    return text_of(print_receipt(desk.ledger, result["events"][0]).pdf)


def test_a_second_receipt_says_that_it_is_one(ota, address, tmp_path):
    payment = paid(ota, "2025-05-20", 4833, method="cash")
    first = ota.do("issue_receipt", **C, payment=payment)
    ota.do("credit_invoice", invoice="ota-0000001", on="2025-06-01", amount=1100, reason="outage")
    (second,) = yakkan("--db", address, "account", "receipt", "C", payment, "--json").lines
    ota.do("change_customer", customer="C", name="改名 花子")
    original, copy = printed(ota, first), printed(ota, second)
    for text in original, copy:
        assert "領収金額4,833円うち消費税等439円領収日2025年5月20日お支払方法現金" in text
        assert "ota-0000001" in text and "架空太郎様" in text and "印紙" not in text
    assert "再発行" not in original and "領収書（再発行）" in copy and "2通目" in copy
    ota.refused("reverse", event=first["events"][0], reason="lost")
    assert yakkan("--db", address, "account", "papers", "C").out.count("Receipt") == 2
    assert ota.balance() == -1100 and ota.ledger.verify().ok


@pytest.mark.parametrize("fate", ["bounced", "reversed"])
def test_a_payment_that_was_taken_back_is_acknowledged_nowhere(ota, fate):
    payment = paid(ota, "2025-05-20", 4833)
    papers = (
        ota.do("issue_receipt", **C, payment=payment),
        ota.do("certify_payments", **C, year=2025),
    )
    if fate == "bounced":
        ota.do("bounce_payment", **C, payment=payment)
    else:
        ota.do("reverse", event=payment, reason="not C's")
    assert fate in ota.refused("issue_receipt", **C, payment=payment)["message"]
    assert "no payment in 2025" in ota.refused("certify_payments", **C, year=2025)["message"]
    for paper in papers:
        with pytest.raises(Refusal, match=fate):
            printed(ota, paper)


def test_only_the_customers_own_payment_gets_one_and_not_before_its_day(ota):
    ota.do("register_customer", customer="D", name="別人")
    anothers = paid(ota, "2025-05-20", 100, customer="D", company="ota")
    own = paid(ota, "2026-01-11", 100)
    codes = [ota.refused("issue_receipt", **C, payment=one)["code"] for one in (anothers, 1, own)]
    assert codes == ["not_found", "not_found", "invalid_state"]


@pytest.mark.parametrize(
    ("amount", "method", "duty"), [(50_438, "cash", 0), (50_439, "cash", 200), (90_000, "card", 0)]
)
def test_the_stamp_goes_by_the_money_before_tax(ota, amount, method, duty):
    result = ota.do("issue_receipt", **C, payment=paid(ota, "2025-05-20", amount, method=method))
    assert (result["stamp_duty"], len(result["warnings"])) == (duty, bool(duty))
    assert ("収入印紙200円" in printed(ota, result)) == bool(duty)


def test_the_duty_rises_by_the_published_table():
    amounts = 49_999, 50_000, 1_000_000, 1_000_001, 5_000_001, 10**9, 10**9 + 1
    assert [*map(stamp_duty, amounts)] == [0, 200, 200, 400, 2_000, 150_000, 200_000]


def test_each_company_gives_a_receipt_for_its_share(ota):
    ota.new_supply("chuen/cogeneration", "2025-04-11", point="Q")
    ota.read("2025-05-10", 120, point="Q")
    ota.bill("2025-05-10", point="Q")  # 943.80 + 140.57 × 20.
    payment = paid(ota, "2025-05-20", 4833 + 3755)
    assert "name one" in ota.refused("issue_receipt", **C, payment=payment)["message"]
    each = [ota.do("issue_receipt", **C, payment=payment, company=n) for n in ("ota", "chuen")]
    assert [(one["amount"], one["nth"]) for one in each] == [(4833, 1), (3755, 1)]
    for company, share in ("ota", 4833), ("chuen", 3755):
        own = Desk(ota.ledger.acting_as("u", "clerk", [company]))
        assert own.do("issue_receipt", **C, payment=payment)["amount"] == share
        assert own.do("certify_payments", **C, year=2025)["amount"] == share


def test_a_certificate_has_the_years_payments_less_its_refunds(ota):
    paid(ota, "2025-12-31", 2000, method="store")
    paid(ota, "2025-05-20", 4833, method="debit")
    paid(ota, "2026-01-01", 700)
    ota.do("refund", customer="C", on="2025-12-31", amount=500)
    text = printed(ota, ota.do("certify_payments", **C, year=2025))
    rows = "2025年5月20日口座振替4,833円2025年12月31日コンビニ2,000円2025年12月31日ご返金−500円"
    assert f"{rows}合計6,333円" in text and "再発行" not in text
    assert "再発行" in printed(ota, ota.do("certify_payments", **C, year=2025))
    so_far = printed(ota, ota.do("certify_payments", **C, year=2026))
    assert "2026年1月1日〜1月10日" in so_far and "合計700円" in so_far and "再発行" not in so_far
