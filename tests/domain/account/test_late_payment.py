"""The late price, and late interest. Expected yen are model-labelled."""

from decimal import Decimal

import pytest

from yakkan.domain.billing.bill import Amount, Interest

from support.accounts import RATE, Story, billed, day, paid_late, rulebook

# On 10,000 yen before tax that is 2.74 yen a day, from the due date of 29 June.
INTEREST = Interest(Decimal("0.000274"), grace_days=10)


@pytest.mark.parametrize(("on", "lines"), [("05-30", []), ("05-31", [("05-31", 330, 30)])])
def test_a_bill_settled_after_its_early_period_owes_the_difference_from_that_day(on, lines):
    story = billed()
    story.pay(on, 11_000)
    assert story.lines("late_charge") == lines


def test_a_payment_is_shown_before_the_late_charge_that_it_brings():
    lines = paid_late().account().lines
    assert [line.kind for line in lines] == ["invoice", "payment", "late_charge"]
    assert (lines[2].invoice, lines[2].supply_point, lines[2].tax_rate) == ("A", "gas-P", RATE)


def test_nothing_is_charged_until_the_bill_is_settled():
    story = billed()
    story.pay("06-05", 10_999)
    assert (story.balance(), story.account().late_charge("A")) == (1, Amount())


def test_one_late_yen_makes_the_whole_bill_late():
    story = billed()
    story.pay("05-20", 10_999)
    story.pay("06-05", 1)
    assert story.account().late_charge("A") == Amount(330, 30)


def test_a_payment_entered_late_but_made_in_time_takes_the_late_charge_away():
    story = paid_late()
    story.pay("05-20", 11_000)
    assert (story.balance(), story.lines("late_charge")) == (-11_000, [])


def test_only_reversing_a_payment_made_in_time_makes_its_bill_late():
    story = billed()
    mistake = story.pay("05-20", 11_000)
    story.pay("06-05", 11_000)
    story.reverse(mistake)
    assert story.unpaid() == {"late on A": 330}


def test_a_late_charge_bears_no_late_charge_and_makes_no_bill_late():
    story = paid_late()
    story.invoice("B", 22_000, "06-10")
    story.pay("06-20", 22_000)
    story.pay("12-01", 330)
    assert story.balance() == 0


def test_a_company_with_no_late_charge_makes_none():
    story = billed(late_price=False)
    story.pay("12-01", 11_000)
    assert story.balance() == 0


@pytest.mark.parametrize(("on", "yen"), [("07-09", 0), ("07-10", 30), ("08-28", 164)])
def test_interest_is_waived_for_ten_days_and_then_counts_from_the_due_date(on, yen):
    story = billed(interest=INTEREST)
    story.pay(on, 11_000)
    assert story.lines("interest") == [(on, yen, 0)] * bool(yen)


def test_interest_is_untaxed():
    story = billed(interest=INTEREST)
    story.pay("08-28", 11_000)
    (carried,) = story.invoice("B", end="09-10").carried
    assert (carried.amount, carried.tax, carried.tax_rate) == (164, 0, 0)


def test_a_bill_with_its_interest_to_the_day_is_its_late_price():
    story = billed(interest=INTEREST)
    story.open("04-01", 50_000, due="05-01")
    story.pay("08-28", 11_164)
    assert story.unpaid() == {"opening": 50_000}


@pytest.mark.parametrize(("right", "change"), [(5500, [-82]), (22_000, []), (None, [-164])])
def test_a_correction_lowers_interest_and_never_raises_it(right, change):
    story = billed(interest=INTEREST)
    story.pay("08-28", 11_000)
    story.correct("A", "09-01", right)
    assert [yen for _, yen, _ in story.lines("interest")] == [164, *change]


def test_a_part_credit_note_leaves_the_interest():
    story = billed(interest=INTEREST)
    story.credit_note("A", "05-20", 5500)
    story.pay("08-28", 5500)
    assert story.balance() == 164  # 10,000 × 0.0274% × 60 days.


def test_a_late_charge_of_one_yen_is_owed():
    story = billed(total=34)
    story.pay("06-05", 34)
    assert story.unpaid() == {"late on A": 1}


def test_each_bill_has_its_own_kind_and_amount_of_late_charge():
    story = paid_late()
    story.invoice("X", 22_000, interest=INTEREST)
    story.pay("08-28", 22_000, "X")
    assert story.lines("interest") == [("08-28", 328, 0)]
    assert story.account().late_charge("X") == Amount(328)


def test_a_late_price_one_yen_higher_is_still_matched():
    story = billed(total=34)
    story.open("04-01", 500, due="05-01")
    story.pay("06-05", 35)
    assert story.unpaid() == {"opening": 500}


def test_an_extension_moves_past_closing_days():
    story = Story(rulebook(closed_weekdays=(6, 7)))
    story.invoice("A")
    story.extend("A", "05-20", "07-12")  # A Saturday.
    assert story.history[-1].event.until == day("07-14")
    assert [story.overdue(on) for on in ("07-14", "07-15")] == [0, 11_000]
