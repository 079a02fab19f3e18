"""By when a document must be paid, and extensions. Expected days are model-labelled."""

import pytest

from yakkan.domain.account.deadlines import as_issued, due_date
from yakkan.domain.refusal import Refusal
from yakkan.domain.tariff.events import ClosingDaysPosted

from support.accounts import bill, billed, billed_twice, day, paid_late, rulebook


def deadlines(on, book=None, **terms):
    issued = as_issued(book or rulebook(), "gas", bill(11_000, **terms), day(on))
    return tuple(one and f"{one:%m-%d}" for one in (issued.early_until, issued.due_on))


def test_deadlines_count_from_the_period_while_that_leaves_seven_days():
    assert deadlines("05-23") == ("05-30", "06-29")


def test_with_six_days_left_both_count_from_the_issue():
    assert deadlines("05-24") == ("06-13", "07-13")


def test_with_no_early_period_the_seven_days_are_to_the_due_date():
    assert deadlines("06-22", late_price=False) == (None, "06-29")
    assert deadlines("06-23", late_price=False) == (None, "08-12")


def test_the_seven_days_are_counted_before_any_move_for_holidays():
    closed = ClosingDaysPosted(on=day("01-01"), company="gas", closed=(day("05-30"), day("06-13")))
    assert deadlines("05-24", rulebook(closed)) == ("06-14", "07-13")


def test_a_company_may_always_count_from_the_issue():
    assert deadlines("05-11", rulebook(deadlines_from="issue")) == ("05-31", "06-30")


def test_a_debt_with_no_period_counts_from_its_own_day_and_moves_past_a_weekend():
    assert due_date(rulebook(closed_weekdays=(6, 7)), "gas", day("05-10")) == day("06-30")


def test_a_bill_is_in_arrears_from_the_day_after_its_due_date():
    story = billed()
    assert [story.overdue(on) for on in ("05-31", "06-29", "06-30")] == [0, 0, 11_000]


def test_an_opening_balance_has_its_own_due_date_and_no_late_charge():
    story = billed()
    story.open("04-01", 500, due="05-01")
    assert [story.overdue(on) for on in ("05-01", "05-02")] == [0, 500]
    story.pay("05-20", 500)
    assert story.unpaid() == {"A": 11_000}


@pytest.mark.parametrize(("paid", "owed"), [("08-01", 0), ("08-02", 330)])
def test_an_extension_moves_both_deadlines(paid, owed):
    story = billed()
    story.extend("A", "05-20", "08-01")
    assert [story.overdue(on) for on in ("08-01", "08-02")] == [0, 11_000]
    story.pay(paid, 11_000)
    assert story.balance() == owed


def test_an_extension_never_brings_the_due_date_forward():
    story = billed()
    story.extend("A", "05-20", "05-31")
    assert [story.overdue(on) for on in ("06-29", "06-30")] == [0, 11_000]


def test_of_two_extensions_the_longer_holds_in_either_order_of_days():
    story = billed()
    story.extend("A", "05-25", "06-10")
    story.extend("A", "05-20", "06-20")
    story.pay("06-20", 11_000)
    assert story.balance() == 0


def test_an_extension_is_for_one_document():
    story = billed_twice()
    story.extend("B", "06-10", "09-01")
    assert story.overdue("08-01") == 11_000


def test_an_extension_granted_afterwards_takes_the_late_charge_back():
    story = paid_late()
    story.extend("A", "06-20", "06-05")
    assert story.lines("late_charge") == [("06-05", 330, 30), ("06-20", -330, -30)]


def test_an_extension_covers_the_late_charge_that_the_document_carries():
    story = paid_late()
    story.invoice("B", 22_000, "06-10")
    story.extend("B", "06-11", "09-01")
    assert story.overdue("09-01") == 0


@pytest.mark.parametrize(
    ("number", "on", "until", "said"),
    [
        ("A", "05-20", "05-30", "until 2025-05-30 already"),
        ("A", "05-09", "08-01", "not issued until 2025-05-10"),
        ("A1", "05-20", "08-01", "asks for no payment"),
    ],
)
def test_an_extension_must_give_more_time_for_something_asked(number, on, until, said):
    story = billed()
    story.correct("A", "05-15", 9900)
    with pytest.raises(Refusal, match=said):
        story.extend(number, on, until)
