"""Which debt a payment meets. Expected yen are model-labelled."""

import pytest

from yakkan.domain.account import decisions
from yakkan.domain.refusal import Refusal

from support.accounts import Story, billed, billed_twice, day, paid_late


def test_a_payment_meets_the_document_that_it_names_even_if_it_matches_another():
    story = billed_twice()
    story.pay("06-15", 11_000, "B")
    assert story.unpaid() == {"A": 11_000, "B": 11_000}


def test_a_payment_for_a_settled_document_is_an_excess_and_matches_nothing():
    story = billed_twice()
    story.invoice("C", 5500, "06-11")
    story.pay("05-20", 11_000)
    story.pay("06-15", 5500, "A")
    assert story.unpaid() == {"B": 16_500, "C": 5500}


@pytest.mark.parametrize(("amount", "left"), [(22_000, 10_000), (21_000, 11_000)])
def test_a_payment_meets_the_document_that_asked_or_still_asks_exactly_that(amount, left):
    story = billed_twice()
    story.pay("06-11", 1000, "B")
    story.pay("06-15", amount)
    assert story.unpaid() == {"A": left}


def test_what_a_document_asked_includes_the_late_charge_that_it_carried():
    story = paid_late()
    story.open("04-01", 50_000, due="05-01")
    story.invoice("B", 22_000, "06-10")
    story.pay("06-11", 100, "B")
    story.pay("06-15", 22_330)
    assert story.unpaid() == {"opening": 49_900}


def test_what_a_document_asked_is_after_the_credit_that_it_deducted():
    story = billed()
    story.pay("05-20", 11_500)
    story.invoice("B", 22_000, "06-10")
    story.open("06-11", 50_000, due="06-12")
    story.pay("06-11", 100, "B")
    story.pay("06-15", 21_500)
    assert story.unpaid() == {"opening": 49_900}


def test_the_late_price_meets_its_bill_and_its_late_charge():
    story = billed_twice()
    story.pay("07-05", 22_660)
    assert story.unpaid() == {"A": 11_000}


def test_the_late_price_meets_no_late_charge_but_its_own():
    story = billed_twice()
    story.pay("06-15", 11_000)
    story.pay("07-05", 22_660)
    assert story.unpaid() == {"late on A": 330}


def test_the_late_price_paid_in_time_meets_its_bill_and_the_rest_goes_on():
    story = billed_twice()
    story.pay("06-30", 22_660)
    assert story.unpaid() == {"A": 10_340}


def test_an_exact_amount_comes_before_the_late_price_of_a_bill_that_is_not_late():
    story = billed()
    story.invoice("B", 11_330, "05-20")
    story.pay("05-30", 11_330)
    assert story.unpaid() == {"A": 11_000}


def test_a_late_price_and_an_exact_amount_that_are_both_past_go_by_age():
    story = billed()
    story.invoice("B", 11_330, "05-20", late_price=False, due_days=5)
    story.pay("05-31", 11_330)
    assert story.unpaid() == {"B": 11_330}


def test_of_equal_documents_it_is_the_next_deadline_that_has_not_passed():
    story = billed()
    story.invoice("X", end="05-11", late_price=False, due_days=90)
    story.invoice("B", end="06-10")
    story.pay("06-30", 11_000)
    assert story.unpaid() == {"A": 11_000, "X": 11_000}


@pytest.mark.parametrize(("older", "newer"), [("gas", "town"), ("town", "gas")])
def test_of_equal_documents_that_are_all_past_it_is_the_oldest_of_any_company(older, newer):
    story = Story()
    story.invoice("B", end="05-11", company=newer, late_price=False, due_days=10)
    story.invoice("A", company=older, late_price=False)
    story.pay("09-01", 11_000)
    assert story.unpaid() == {"B": 11_000}


@pytest.mark.parametrize(("amount", "left"), [(27_500, 10_900), (27_400, 11_000)])
def test_the_sum_of_the_documents_not_yet_past_meets_those(amount, left):
    story = billed_twice()
    story.invoice("C", 5500, "06-20")
    story.pay("06-21", 100, "C")
    story.pay("06-30", amount)
    assert story.unpaid() == {"A": left}


def test_any_other_amount_meets_the_earliest_deadline_which_is_an_early_day_if_there_is_one():
    story = Story()
    story.invoice("X", 5500, "05-01", late_price=False)  # Due on 20 June.
    story.invoice("A")
    story.pay("05-20", 12_000)
    assert story.unpaid() == {"X": 4500}


@pytest.mark.parametrize(("first", "second"), [("gas", "town"), ("town", "gas")])
def test_of_equal_deadlines_the_first_issued_is_met_first(first, second):
    story = billed(company=first)
    story.invoice("B", company=second)
    story.pay("05-20", 1000)
    assert story.unpaid() == {"A": 10_000, "B": 11_000}


def test_a_late_charge_not_yet_shown_takes_only_what_is_left():
    story = billed_twice()
    story.pay("06-15", 11_100, "A")
    assert story.unpaid() == {"B": 21_900, "late on A": 330}
    story.pay("06-16", 22_000)
    assert story.unpaid() == {"late on A": 230}


@pytest.mark.parametrize("paid_before", [0, 11_000])
def test_an_excess_goes_to_its_own_bill_before_other_debts(paid_before):
    story = billed()
    story.correct("A", "05-12", 12_100)
    story.invoice("B", 22_000, "05-15")
    if paid_before:
        story.pay("05-19", paid_before)
    story.pay("05-20", 12_200 - paid_before, "A")
    assert story.unpaid() == {"B": 21_900}


def test_the_excess_of_a_match_goes_to_its_own_bill_too():
    story = billed()
    story.correct("A", "05-12", 12_100)
    story.invoice("B", 22_000, "05-15")
    story.pay("05-19", 500, "A")
    story.pay("05-20", 11_000)
    assert story.unpaid() == {"A1": 600, "B": 22_000}


def test_money_meets_only_what_had_been_issued_by_its_day():
    story = billed_twice()
    story.pay("05-20", 22_000)
    assert story.unpaid() == {"B": 11_000}
    assert (story.account("06-09").credit, story.account("06-10").credit) == (11_000, 0)


def test_an_older_period_issued_later_displaces_nothing():
    story = billed()
    story.pay("05-20", 11_000)
    story.invoice("X", end="04-10", on="05-21")
    assert story.unpaid() == {"X": 11_000}


def test_within_a_day_things_happen_in_the_order_of_entry():
    story = billed()
    story.pay("06-10", 5500)
    story.invoice("B", 5500, "06-10")
    assert story.unpaid() == {"A": 5500, "B": 5500}


def two_companies():
    story = billed()
    story.invoice("T", 5500, "05-15", company="town")
    return story


def test_a_payment_that_names_no_company_runs_across_them_and_the_last_keeps_the_rest():
    story = two_companies()
    story.pay("05-20", 17_000)
    assert (story.balance(), story.balance(company="town")) == (0, -500)


def test_the_rest_stays_with_the_company_whose_debt_was_met_last():
    story = two_companies()
    story.extend("A", "05-16", "08-01")
    story.pay("05-20", 17_000)
    assert (story.balance(), story.balance(company="town")) == (-500, 0)


@pytest.mark.parametrize("names", [{"company": "town"}, {"invoice": "T"}])
def test_a_payment_that_names_a_company_or_its_invoice_stays_there(names):
    story = two_companies()
    story.pay("05-20", 11_000, **names)
    assert (story.balance(), story.balance(company="town")) == (11_000, -5500)


def test_with_nothing_owed_a_payment_is_credit_with_the_company_that_billed_last():
    story = two_companies()
    story.pay("05-20", 5500)
    story.pay("05-21", 11_000)
    story.pay("05-22", 700)
    assert story.balance(company="town") == -700


def test_a_company_that_is_owed_is_named_first():
    story = two_companies()
    story.pay("05-20", 5500)
    assert decisions.payees(story.customer, day("05-21"), None, None) == ["gas", "town"]


def test_before_any_bill_a_payment_must_say_which_of_two_companies_it_is_for():
    story = two_companies()
    with pytest.raises(Refusal, match="say which company"):
        story.pay("05-09", 100)
    story.pay("05-10", 100)
    billed().pay("05-09", 100)


@pytest.mark.parametrize("names", [{"invoice": "Z"}, {"invoice": "A", "company": "town"}])
def test_a_payment_cannot_name_what_is_not_the_customers_document(names):
    with pytest.raises(Refusal, match="has no invoice"):
        two_companies().pay("05-20", 100, **names)


def test_other_entries_need_a_company_only_where_there_are_two():
    assert decisions.only_company(billed().customer) == "gas"
    with pytest.raises(Refusal, match="gas and town; name one"):
        decisions.only_company(two_companies().customer)
    with pytest.raises(Refusal, match="no company yet"):
        decisions.only_company(Story().customer)


def test_the_sum_of_one_companys_documents_meets_those():
    story = two_companies()
    story.invoice("B", 2200, "05-20")
    story.pay("05-25", 13_200)
    assert story.unpaid() == {"T": 5500}


def test_a_payment_that_names_an_invoice_meets_the_late_charge_that_it_carries():
    story = paid_late()
    story.open("04-01", 500, due="05-01")
    story.invoice("B", 22_000, "06-10")
    story.pay("06-15", 22_330, "B")
    assert story.unpaid() == {"opening": 500}


def test_a_bill_whose_late_charge_is_carried_is_not_the_payments_own_bill():
    story = paid_late()
    story.correct("A", "06-06", 12_100)
    story.open("04-01", 500, due="05-01")
    story.invoice("B", 22_000, "06-10")
    story.pay("06-15", 22_430, "B")
    assert story.unpaid() == {"opening": 400, "A1": 1100}


def test_an_opening_balance_takes_its_turn_by_its_deadline():
    story = billed()
    story.open("04-01", 500, due="08-01")
    story.pay("05-20", 1000)
    assert story.unpaid() == {"opening": 500, "A": 10_000}


def test_the_late_price_meets_the_late_charge_before_a_correction_of_the_same_bill():
    story = billed()
    story.correct("A", "05-12", 12_100)
    story.pay("06-05", 11_330)
    assert story.unpaid() == {"A1": 1100}


def test_the_excess_of_an_amount_that_is_no_late_price_leaves_the_late_charge_for_last():
    story = paid_late()
    story.correct("A", "06-06", 12_100)
    story.pay("06-07", 100, "A1")
    story.open("06-08", 500, due="08-01")
    story.pay("06-09", 1100)
    assert story.unpaid() == {"late on A": 330, "opening": 400}


def test_a_document_is_looked_for_only_with_the_company_named():
    story = paid_late()
    story.notice("07-01")
    story.site("town")
    assert decisions.company_of_document(story.customer, "A-L1", None) == "gas"
    with pytest.raises(Refusal, match=r"no invoice 'A-L1' from town$"):
        decisions.company_of_document(story.customer, "A-L1", "town")
    with pytest.raises(Refusal, match=r"no invoice 'Z'$"):
        decisions.company_of_document(story.customer, "Z", None)


def test_it_is_the_latest_bill_of_each_company_that_decides_who_keeps_credit():
    story = two_companies()
    story.invoice("B", 1, "05-16")
    story.pay("05-20", 16_501)
    assert decisions.payees(story.customer, day("05-21"), None, None) == ["gas", "town"]
