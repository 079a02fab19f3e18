"""Corrections, Chuen's settlement and credit notes. Expected yen are model-labelled."""

from decimal import Decimal

import pytest

from yakkan.domain.billing.bill import Amount
from yakkan.domain.refusal import Refusal

from support.accounts import billed, billed_twice, paid_late


def test_a_correction_upwards_has_its_own_due_date_and_no_late_charge():
    story = billed()
    story.pay("05-20", 11_000)
    story.correct("A", "06-01", 22_000)
    assert [story.overdue(on) for on in ("07-21", "07-22")] == [0, 11_000]
    story.pay("12-01", 11_000)
    assert story.balance() == 0


@pytest.mark.parametrize("paid", ["06-05", "06-20"])
def test_a_correction_upwards_never_raises_the_late_charge(paid):
    story = billed()
    story.correct("A", "06-10", 22_000)
    story.pay(paid, 11_000, "A")
    assert story.unpaid() == {"A1": 11_000, "late on A": 330}


def test_a_correction_downwards_lowers_the_late_charge():
    story = billed()
    story.pay("06-05", 11_330)
    story.correct("A", "07-01", 5500)
    assert story.lines("late_charge") == [("06-05", 330, 30), ("07-01", -165, -15)]
    assert story.account().credit == 5665


def test_a_late_charge_that_was_lowered_does_not_rise_again():
    story = paid_late()
    story.correct("A", "07-01", 5500)
    story.correct("A", "07-02", 11_000)
    assert story.balance() == 165


def test_a_correction_lowers_a_late_charge_on_the_invoice_that_carries_it():
    story = paid_late()
    story.invoice("B", 22_000, "06-10")
    story.correct("A", "06-11", None)
    assert story.unpaid() == {"B": 11_000}


@pytest.mark.parametrize("rest_paid", [False, True])
def test_whoever_had_paid_the_corrected_amount_in_time_was_not_late(rest_paid):
    story = billed()
    story.pay("05-20", 5500)
    if rest_paid:
        story.pay("06-05", 5500)
    story.correct("A", "07-01", 5500)
    assert story.balance() == -5500 * rest_paid


def test_what_was_paid_in_time_on_a_correction_counts_towards_the_corrected_amount():
    story = billed()
    story.correct("A", "05-12", 12_100)
    story.pay("05-20", 1100, "A1")
    story.pay("05-20", 9900, "A")
    story.pay("06-05", 1100)
    story.correct("A", "07-01", 11_000)
    assert story.balance() == -1100


def test_whoever_paid_the_corrected_amount_late_owes_the_lower_late_charge():
    story = billed()
    story.pay("06-05", 5500)
    story.correct("A", "07-01", 5500)
    assert story.unpaid() == {"late on A": 165}


def test_a_correction_downwards_lowers_its_own_bill_then_other_debts_and_the_rest_is_credit():
    story = billed_twice()
    story.pay("06-15", 20_000, "B")
    story.correct("B", "06-20", 16_500)
    assert story.unpaid() == {"A": 7500}
    story.correct("B", "06-21", None)
    assert story.account().credit == 20_000 - 11_330


def test_a_correction_downwards_takes_back_the_latest_charge_first():
    story = billed()
    story.correct("A", "05-12", 13_200)
    story.correct("A", "05-13", 12_100)
    assert story.unpaid() == {"A": 11_000, "A1": 1100}


def test_money_that_a_correction_frees_keeps_the_day_it_was_paid():
    story = billed()
    story.invoice("X", 5500, "05-10")
    story.pay("05-20", 11_000)
    story.correct("A", "08-01", 5500)
    assert story.balance() == 0


def test_a_correction_that_changes_no_yen_asks_for_nothing():
    story = billed()
    story.correct("A", "05-12", 11_000)
    assert story.account().pay_by("A1") is None
    story.correct("A", "05-13", 11_001)
    assert story.unpaid() == {"A": 11_000, "A2": 1}


def test_a_backdated_correction_waits_for_its_invoice():
    story = billed(on="05-20")
    story.correct("A", "05-15", 5500)
    assert story.lines("correction") == [("05-20", -5500, -500)]


def test_chuen_9_counts_the_late_charge_towards_the_settlement_and_then_keeps_it():
    story = paid_late()
    story.correct("A", "07-01", 16_500, kept=Amount(330, 30))
    assert story.balance() == 16_500 - 11_000
    story.pay("05-20", 11_000)
    assert story.balance() == 16_500 - 22_000


def test_chuen_9_bears_no_further_late_charge():
    story = billed()
    story.correct("A", "05-20", 16_500, kept=Amount())
    story.pay("12-01", 16_500)
    assert story.balance() == 0


def test_a_settlement_that_is_undone_leaves_the_bill_as_it_was():
    story = billed()
    story.correct("A", "05-20", 5500, kept=Amount())
    story.correct("A", "05-21", 11_000)
    story.pay("12-01", 11_000)
    assert story.balance() == 330


def test_a_credit_note_lowers_sales_and_tax_and_is_credit_if_the_bill_was_paid():
    story = billed()
    story.pay("05-20", 11_000)
    story.credit_note("A", "06-01", 550)
    assert (story.lines("credit_note"), story.account().credit) == ([("06-01", -550, -50)], 550)


def test_a_credit_note_lowers_its_own_bill_even_under_the_number_of_a_correction():
    story = billed_twice()
    story.correct("B", "06-11", 23_100)
    story.credit_note("B1", "06-11", 2200)
    assert story.unpaid() == {"A": 11_000, "B": 20_900}


@pytest.mark.parametrize(("amount", "left"), [(5500, Amount(330, 30)), (11_000, Amount())])
def test_only_a_credit_note_for_the_whole_bill_drops_the_late_charge(amount, left):
    story = paid_late()
    story.credit_note("A", "06-10", amount)
    assert story.account().late_charge("A") == left


def test_credit_notes_for_a_whole_bill_return_exactly_its_tax():
    story = billed()
    story.credit_note("A", "05-20", 10)
    story.credit_note("A", "05-20", 10_990)
    assert story.account().worth("A") == Amount()


def test_a_correction_leaves_a_credit_note_standing():
    story = billed()
    story.credit_note("A", "05-20", 550)
    story.correct("A", "05-25", 5500)
    assert story.balance() == 4950


def test_a_credit_note_never_takes_a_bill_below_nothing_and_comes_back_as_the_bill_does():
    story = billed()
    story.credit_note("A", "05-11", 5500)
    worth = []
    for on, right in enumerate((3300, None, 1100, 2200, 11_000, 12_100), 12):
        story.correct("A", f"05-{on}", right)
        worth.append(story.account().worth("A"))
    assert worth == [Amount()] * 4 + [Amount(5500, 500), Amount(6600, 600)]
    assert story.balance() == 6600


@pytest.mark.parametrize("on", ["05-11", "05-25"])
def test_no_more_is_credited_than_is_left_of_the_bill_then_and_now(on):
    story = billed()
    story.credit_note("A", "05-20", 10_000)
    with pytest.raises(Refusal, match="1,000 yen is left"):
        story.credit_note("A", on, 1001)


def test_a_backdated_credit_note_cannot_give_up_a_later_correction():
    story = billed()
    story.correct("A", "06-01", 22_000)
    with pytest.raises(Refusal, match="11,000 yen is left"):
        story.credit_note("A", "05-20", 11_001)


def test_a_credit_note_is_not_for_a_notice_or_for_a_bill_not_yet_issued():
    story = paid_late()
    story.notice("07-01")
    with pytest.raises(Refusal, match="write that off instead"):
        story.credit_note("A-L1", "07-02", 100)
    with pytest.raises(Refusal, match="not issued until"):
        story.credit_note("A", "05-09", 100)


def test_a_credit_note_that_has_come_back_in_full_is_not_shown_again():
    story = billed()
    story.credit_note("A", "05-11", 550)
    for on, right in (("05-12", None), ("05-13", 11_000), ("05-14", 12_100)):
        story.correct("A", on, right)
    assert [yen for _, yen, _ in story.lines("credit_note")] == [-550, 550, -550]


def test_a_credit_note_gives_nothing_on_a_bill_that_proves_to_have_been_void():
    story = billed_twice()
    story.credit_note("A", "06-20", 550)
    story.correct("A", "06-15", None)
    assert story.unpaid() == {"B": 22_000}
    assert story.account().worth("A") == Amount()


def test_a_bill_with_no_late_price_takes_a_credit_note():
    story = billed(late_price=False)
    story.credit_note("A", "05-20", 550)
    assert story.balance() == 10_450


def test_a_bill_corrected_to_terms_with_no_late_price_bears_none():
    story = paid_late()
    story.correct("A", "07-01", 11_000, late_price=False)
    assert story.balance() == 0


def test_a_correction_is_taxed_at_the_rate_of_the_bill_as_it_should_be():
    story = billed()
    story.correct("A", "07-01", 10_800, rate=Decimal("0.08"))
    assert story.account().lines[-1].tax_rate == Decimal("0.08")


def test_a_credit_note_gives_nothing_once_earlier_ones_prove_to_cover_the_bill():
    story = billed()
    story.credit_note("A", "05-11", 5500)
    story.credit_note("A", "06-20", 550)
    story.correct("A", "06-15", 5500)
    assert story.balance() == 0


@pytest.mark.parametrize("noted_on", ["05-11", "07-01"])
def test_whoever_pays_in_time_what_a_credit_note_leaves_is_not_late(noted_on):
    story = billed()
    story.pay("05-30", 9900)
    story.credit_note("A", noted_on, 1100)
    assert story.balance() == 0


def test_the_late_price_of_what_a_credit_note_leaves_matches_its_bill():
    story = billed_twice()
    story.credit_note("B", "06-11", 2200)
    story.pay("07-05", 19_800 + 660)
    assert story.unpaid() == {"A": 11_000}


def test_the_late_price_as_first_printed_matches_a_bill_corrected_downwards():
    story = billed_twice()
    story.correct("B", "06-11", 20_900)
    story.correct("B", "06-12", 19_800)
    story.pay("07-05", 22_660)
    assert story.unpaid() == {"A": 11_000 - (22_660 - 19_800 - 594)}
