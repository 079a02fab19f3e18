"""Refunds, bounces, and deducted credit that is taken back. Expected yen are model-labelled."""

import pytest

from yakkan.domain.refusal import Refusal

from support.accounts import billed, billed_twice


def deducted(paid=20_900):
    """1,100 yen too much was paid on 21 May. B deducted it, and asked for 20,900."""
    story = billed()
    story.pay("05-20", 11_000)
    extra = story.pay("05-21", 1100)
    story.invoice("B", 22_000, "06-10")
    story.pay("06-20", paid)
    return story, extra


def assert_owed_anew(story, due, next_day):
    assert [story.overdue(on) for on in (due, next_day)] == [0, 1100]
    (debt,) = story.account().unpaid
    assert (debt.kind, debt.number, debt.tax) == ("credit_taken_back", "B", 100)
    story.pay("12-01", 1100)
    assert story.balance() == 0


def test_a_refund_takes_credit_and_nothing_else():
    story = billed()
    story.pay("05-20", 11_500)
    with pytest.raises(Refusal, match="has 500 yen of credit"):
        story.refund("06-01", 501)
    story.refund("06-01", 500)
    assert (story.balance(), story.lines("refund")) == (0, [("06-01", 500, 0)])


@pytest.mark.parametrize("on", ["05-19", "05-25"])
def test_a_backdated_refund_takes_no_credit_before_it_arose_and_none_twice(on):
    story = billed()
    story.pay("05-20", 11_500)
    story.refund("06-01", 500)
    with pytest.raises(Refusal, match="has 0 yen of credit"):
        story.refund(on, 1)


@pytest.mark.parametrize(
    ("on", "due", "next_day"), [("06-01", "07-30", "07-31"), ("06-19", "08-08", "08-09")]
)
def test_deducted_credit_that_is_refunded_is_a_new_debt_with_no_late_charge(on, due, next_day):
    story, _ = deducted()
    story.refund(on, 1100)
    assert_owed_anew(story, due, next_day)


def test_a_refund_takes_deducted_credit_and_never_a_payment():
    story, _ = deducted(paid=20_000)
    story.refund("06-25", 200)
    assert story.unpaid() == {"B": 1100}
    with pytest.raises(Refusal, match="has 900 yen of credit"):
        story.refund("07-30", 901)


def test_credit_deducted_by_a_bill_that_is_paid_is_no_longer_credit():
    story, _ = deducted()
    story.pay("06-21", 300)
    with pytest.raises(Refusal, match="has 300 yen of credit"):
        story.refund("06-25", 301)


def test_a_refund_takes_back_the_latest_deduction_first():
    story = billed()
    story.pay("05-20", 12_100)
    story.invoice("B", 2200, "06-10")
    cash = story.pay("06-11", 1100)
    story.pay("06-12", 1100)
    story.invoice("C", 2200, "06-20")
    story.bounce(cash, "06-21")
    story.refund("06-25", 1200)
    assert story.unpaid() == {"B": 1200, "C": 2200}


def test_credit_deducted_by_a_bill_that_is_past_due_is_no_longer_credit():
    with pytest.raises(Refusal, match="has 0 yen of credit"):
        deducted(paid=20_000)[0].refund("07-31", 1)


def test_deducted_credit_that_bounces_is_a_new_debt_with_no_late_charge():
    story, extra = deducted()
    story.bounce(extra, "07-01")
    assert_owed_anew(story, "08-20", "08-21")


def test_deducted_credit_that_was_never_paid_is_a_new_debt_with_no_late_charge():
    story, extra = deducted()
    story.reverse(extra)
    assert_owed_anew(story, "07-30", "07-31")


def test_deducted_credit_that_a_correction_frees_is_plain_money_again():
    story, extra = deducted()
    story.invoice("X", 22_000, "06-11")
    story.correct("B", "06-25", None)
    story.bounce(extra, "06-26")
    assert story.unpaid() == {"X": 1100}
    assert story.overdue("08-01") == 1100


@pytest.mark.parametrize("undo", ["bounce", "reverse"])
def test_a_refund_of_money_that_never_came_is_owed_back(undo):
    story = billed()
    story.pay("05-20", 11_000)
    extra = story.pay("05-21", 1100)
    story.refund("06-01", 1100)
    story.bounce(extra, "06-01") if undo == "bounce" else story.reverse(extra)
    assert [story.overdue(on) for on in ("07-21", "07-22")] == [0, 1100]
    story.pay("08-01", 1200)
    story.refund("08-02", 100)
    assert story.balance() == 0


def test_a_bounce_is_taken_back_on_its_own_day_and_the_payment_stays_on_its():
    story = billed()
    story.bounce(story.pay("05-20", 11_500), "06-03")
    assert [story.balance(on) for on in ("06-02", "06-03")] == [-500, 11_000]
    assert story.lines("payment", "bounce") == [("05-20", -11_500, 0), ("06-03", 11_500, 0)]


def test_a_bill_whose_payment_bounced_keeps_its_deadlines():
    story = billed()
    story.bounce(story.pay("05-20", 11_000), "06-03")
    assert story.overdue("06-30") == 11_000
    story.pay("07-01", 11_000)
    assert story.unpaid() == {"late on A": 330}


def test_a_late_charge_waits_again_for_a_bill_whose_late_payment_bounced():
    story = billed()
    story.bounce(story.pay("06-05", 11_330), "06-08")
    assert story.unpaid() == {"A": 11_000}


def test_a_bounce_takes_only_its_own_payment():
    story = billed_twice()
    first = story.pay("05-20", 6000)
    story.pay("05-21", 5000)
    story.pay("06-15", 22_100)
    story.bounce(first, "06-20")
    assert story.unpaid() == {"A": 5900}


def test_a_payment_shared_between_companies_bounces_at_each_that_it_reached():
    story = billed()
    story.invoice("T", 5500, company="town")
    story.bounce(story.pay("05-20", 16_500), "05-20")
    assert story.unpaid() == {"A": 11_000, "T": 5500}
    story.bounce(story.pay("05-22", 5500), "05-23")
    assert story.lines("bounce") == [("05-20", 11_000, 0)]


def test_only_a_standing_payment_bounces_and_only_once_and_not_before_it_was_made():
    story = billed()
    first, second = story.pay("05-20", 100), story.pay("05-20", 200)
    with pytest.raises(Refusal, match="not made until 2025-05-20"):
        story.bounce(first, "05-19")
    bounce = story.bounce(first, "05-21")
    with pytest.raises(Refusal, match="bounced on 2025-05-21"):
        story.bounce(first, "05-22")
    story.reverse(second)
    for event in (second, bounce):
        with pytest.raises(Refusal, match="still stands"):
            story.bounce(event, "05-22")


def test_a_late_payment_that_bounced_no_longer_makes_its_bill_late():
    story = billed()
    story.pay("05-20", 5500)
    story.bounce(story.pay("06-05", 5500), "06-08")
    story.correct("A", "07-01", 5500)
    assert story.balance() == 0


def test_a_payment_that_a_correction_divided_bounces_whole():
    story = billed()
    paid = story.pay("05-20", 11_000)
    story.correct("A", "05-21", 9900)
    story.bounce(paid, "05-22")
    assert story.unpaid() == {"A": 9900}


def test_refunded_money_that_bounces_is_owed_from_the_bounce():
    story = billed()
    paid = story.pay("05-20", 12_100)
    story.refund("06-01", 1100)
    story.bounce(paid, "07-01")
    assert [story.overdue(on) for on in ("08-20", "08-21")] == [11_000, 12_100]


def test_what_is_paid_beyond_the_late_price_can_be_refunded():
    story = billed()
    story.pay("06-05", 11_331)
    story.refund("06-05", 1)
    assert (story.balance(), story.account().unfunded) == (0, 0)


def test_credit_that_a_correction_gave_today_can_be_refunded_today():
    story = billed()
    story.pay("05-20", 11_000)
    for right in (10_450, 9900):
        story.correct("A", "06-01", right)
    story.refund("06-01", 1100)
    assert story.balance() == 0


def test_an_invoice_whose_credit_was_taken_back_can_still_be_extended():
    story, extra = deducted()
    story.bounce(extra, "07-01")
    story.extend("B", "07-02", "07-10")
    assert story.overdue("08-21") == 1100


def test_credit_is_used_in_the_order_in_which_it_came():
    story = billed()
    story.pay("05-20", 13_200)
    last = story.pay("05-21", 1100)
    story.invoice("B", 1100, "06-10")
    story.invoice("C", 1100, "06-20")
    assert [(lot.yen, lot.event) for lot in story.account().credits] == [(1100, last)]
