"""What a debit asks for, and when it is in time. Expected yen are model-labelled."""

from yakkan.domain.account.debts import FailedDebit

from support.accounts import billed, billed_twice, day, paid_late


def requested(**fields):
    """A is asked for on 20 May, to be debited on 5 July: after both of its deadlines."""
    story = billed()
    story.request("D1", "05-20", "07-05", **fields)
    return story


def test_the_first_debit_is_in_time_and_the_bill_is_not_in_arrears_while_it_is_open():
    story = requested()
    assert story.overdue("07-20") == 0
    story.collect("D1")
    assert story.balance() == 0


def test_with_the_setting_off_a_debit_is_as_late_as_its_day():
    story = requested(in_time=False)
    assert story.overdue("07-01") == 11_000
    story.collect("D1")
    assert story.balance() == 330


def test_a_failed_debit_leaves_arrears_and_the_second_is_late():
    story = requested()
    story.fail("D1")
    assert story.account().unpaid[0].failed == FailedDebit("D1", day("07-05"), "no_funds", 11_000)
    assert story.request("D2", "07-10", "07-20") == story.overdue("07-15") == 11_000
    story.collect("D2")
    assert story.balance() == 330


def test_a_cancelled_request_does_not_count_as_the_first():
    story = requested()
    story.cancel("D1", "07-01")
    assert story.overdue("07-01") == 11_000
    story.request("D2", "07-02", "07-20")
    story.collect("D2")
    assert story.balance() == 0


def test_a_debit_whose_payment_is_reversed_has_failed():
    story = requested()
    story.reverse(story.collect("D1"))
    assert story.overdue("07-05") == story.request("D2", "07-10", "07-20") == 11_000
    story.collect("D2")
    assert story.balance() == 330


def test_reversing_another_payment_fails_no_debit():
    story = billed_twice()
    story.reverse(story.pay("06-11", 100, method="transfer", reference="D1"))
    story.request("D1", "06-10", "07-05")
    story.collect("D1")
    assert story.balance() == 0


def test_a_debit_that_bounces_has_failed():
    story = requested()
    story.bounce(story.collect("D1"), "07-08")
    assert story.overdue("07-08") == story.request("D2", "07-10", "07-20") == 11_000
    story.collect("D2")
    assert story.balance() == 330


def test_a_debit_that_bounces_has_not_failed_for_a_bill_that_only_deducted_its_excess():
    story = requested()
    story.correct("A", "06-01", 9900)
    debit = story.collect("D1")
    story.invoice("B", 22_000, "07-10")
    story.bounce(debit, "07-11")
    story.request("D2", "07-12", "08-20")
    story.collect("D2")
    assert story.unpaid() == {"late on A": 297}


def test_another_payment_that_bounces_leaves_the_request_open():
    story = requested()
    story.bounce(story.pay("05-25", 1000), "05-28")
    assert story.overdue("07-01") == 0
    story.collect("D1")
    assert story.balance() == 0


def test_a_request_that_ends_while_its_bill_is_paid_does_not_stay_open():
    story = requested()
    cash = story.pay("05-25", 11_000)
    story.fail("D1")
    story.bounce(cash, "07-10")
    assert story.overdue("07-10") == 11_000


def test_paying_part_before_the_request_does_not_make_the_first_debit_late():
    story = billed()
    story.pay("06-05", 1000)
    story.request("D1", "06-20", "07-05")
    story.collect("D1")
    assert story.balance() == 0


def test_cash_is_in_time_up_to_the_day_of_the_debit():
    for on, owed in (("07-05", 0), ("07-06", 330)):
        story = requested()
        story.pay(on, 11_000)
        assert story.balance() == owed


def test_a_debit_meets_the_documents_of_its_own_request():
    story = requested()
    story.invoice("B", end="06-20")
    story.request("D2", "06-21", "07-09")
    story.collect("D1")
    assert (story.unpaid(), story.overdue("12-01")) == ({"B": 11_000}, 0)


def test_a_debit_of_several_documents_meets_the_earliest_deadline_first():
    story = billed_twice()
    story.extend("A", "06-10", "09-01")
    cash = story.pay("06-11", 1000, "B")
    story.request("D1", "06-12", "06-20")
    story.reverse(cash)
    story.collect("D1")
    assert story.unpaid() == {"A": 1000}
    assert story.overdue("09-02") == 1000


def test_a_request_covers_only_the_documents_that_it_listed():
    story = requested()
    story.invoice("X", 5500, "05-10")
    assert story.overdue("07-01") == 5500


def test_a_request_asks_for_no_late_charge_until_it_is_shown():
    story = paid_late()
    assert story.account().to_debit(day("07-01")) == []
    story.invoice("B", 22_000, "06-10")
    assert story.request("D1", "06-11", "06-27") == 22_330
    assert story.account().to_debit(day("07-01")) == []


def test_a_request_asks_for_no_period_that_ends_after_its_day():
    story = billed(on="05-15")
    story.correct("A", "05-20", 12_100)
    asked = [story.account().to_debit(day(on)) for on in ("05-09", "05-10", "05-20")]
    assert [len(debts) for debts in asked] == [0, 1, 2]


def test_cash_that_bounced_does_not_use_up_the_first_debit():
    story = billed()
    story.bounce(story.pay("05-15", 11_000), "05-18")
    story.request("D1", "05-20", "07-05")
    story.collect("D1")
    assert story.balance() == 0


def test_a_debit_leaves_alone_an_earlier_request():
    story = billed_twice()
    story.invoice("X", 5500, "05-10")
    story.pay("06-11", 5500, "X")
    story.request("D1", "06-12", "07-20")
    story.invoice("C", 1100, "06-11")
    story.request("D2", "06-13", "07-05")
    story.collect("D2")
    assert story.unpaid() == {"A": 11_000, "B": 22_000}


def test_reversing_an_entry_that_is_no_payment_leaves_a_request_open():
    story = requested()
    story.reverse(story.open("04-01", 500, due="05-01"))
    assert story.overdue("07-20") == 0
