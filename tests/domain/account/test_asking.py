"""What a document asks for. Expected yen are model-labelled."""

from yakkan.domain.billing.events import Carried, Unpaid

from support.accounts import RATE, Story, billed, day, paid_late


def in_credit(yen):
    story = billed()
    story.pay("05-20", 11_000 + yen)
    return story


def test_an_earlier_bill_is_listed_with_its_own_deadlines_and_not_added_in():
    story = billed()
    story.pay("05-20", 1000)
    story.correct("A", "05-21", 12_100)
    june = story.invoice("B", 22_000, "06-10")
    assert june.amount_due == 22_000
    assert june.unpaid == (
        Unpaid("A", 10_000, day("06-29"), day("05-30")),
        Unpaid("A1", 1100, day("07-10")),
    )


def test_a_late_charge_is_carried_once_with_its_tax_and_then_listed_with_that_invoice():
    story = paid_late()
    june, july = story.invoice("B", 22_000, "06-10"), story.invoice("C", 5500, "07-10")
    assert (june.amount_due, june.carried) == (22_330, (Carried("A", 330, 330, 30, RATE),))
    assert (july.amount_due, [one.amount for one in july.unpaid]) == (5500, [22_330])


def test_only_the_unpaid_part_of_a_late_charge_is_carried():
    story = billed()
    story.pay("06-05", 11_110)
    assert story.invoice("B", 22_000, "06-10").carried == (Carried("A", 220, 330, 20, RATE),)


def test_a_late_charge_falls_due_only_with_the_invoice_that_carries_it():
    story = paid_late()
    assert story.overdue("12-01") == 0
    story.invoice("B", 22_000, "06-10")
    assert [story.overdue(on) for on in ("07-30", "07-31")] == [0, 22_330]


def test_an_invoice_carries_no_late_charge_that_it_did_not_print():
    story = billed()
    story.invoice("X", 5500, "05-10")
    story.pay("06-05", 11_000)
    story.invoice("B", 22_000, "06-10")
    story.pay("06-01", 5500)
    assert story.unpaid() == {"B": 22_330, "late on X": 165}


def test_an_invoice_carries_no_more_of_a_late_charge_than_it_printed():
    story = paid_late()
    part = story.pay("06-06", 110)
    story.invoice("B", 22_000, "06-10")
    story.reverse(part)
    assert story.unpaid() == {"B": 22_220, "late on A": 110}


def test_a_carried_charge_that_proves_not_to_be_owed_is_credit_once_paid():
    story = paid_late()
    story.pay("06-20", story.invoice("B", 22_000, "06-10").amount_due)
    story.pay("05-20", 11_000)
    assert story.balance() == -11_330


def test_credit_comes_off_what_is_asked_and_never_below_nothing():
    story = in_credit(8000)
    asked = [story.invoice(n, 5500, end).amount_due for n, end in (("B", "06-10"), ("C", "07-10"))]
    assert (asked, story.unpaid()) == ([0, 3000], {"C": 3000})


def test_credit_comes_off_a_correction_upwards():
    story = in_credit(100)
    assert story.correct("A", "06-01", 12_100).amount_due == 1000
    assert story.unpaid() == {"A1": 1000}


def test_an_opening_credit_comes_off_the_first_bill():
    story = Story()
    story.open("04-01", -1, due="05-01")
    assert story.invoice("A").amount_due == 10_999
    assert story.balance() == 10_999


def test_credit_with_one_company_does_not_come_off_the_bill_of_another():
    assert in_credit(500).invoice("T", 5500, "06-10", company="town").amount_due == 5500


def test_a_backdated_invoice_deducts_only_credit_that_it_had_on_its_day():
    story = in_credit(500)
    story.pay("07-01", 300)
    assert story.invoice("B", 5500, "06-10").credit_used == 500


def test_a_backdated_invoice_does_not_deduct_credit_that_a_later_one_did():
    story = in_credit(500)
    story.invoice("C", 5500, "07-10")
    story.pay("07-20", 5000 + 900)
    assert story.invoice("B", 5500, "06-10").credit_used == 0


def test_a_backdated_invoice_shows_only_what_was_owed_on_its_day_and_still_is():
    story = paid_late()
    story.invoice("X", 1100, "05-10")
    story.correct("X", "06-20", 2200)
    early = story.invoice("B", 5500, "05-10", on="05-12")
    assert (early.carried, [one.number for one in early.unpaid]) == ((), ["X"])


def test_a_notice_gives_a_late_charge_a_due_date_of_its_own_once():
    story = paid_late()
    notice = story.notice("07-01")
    assert (notice.number, notice.amount_due, notice.due_on) == ("A-L1", 330, day("08-20"))
    assert [story.overdue(on) for on in ("08-20", "08-21")] == [0, 330]
    assert story.notice("07-02") is None
    story.pay("12-01", 330, "A-L1")
    assert story.balance() == 0


def test_notices_are_numbered_within_their_invoice():
    story = paid_late()
    story.invoice("X", 5500, "05-10")
    part = story.pay("06-06", 5500 + 165 + 110, "X")
    first = story.notice("07-01")
    story.reverse(part)
    second = story.notice("07-02")
    story.pay("07-03", 5500)
    assert [one.number for one in (first, second, story.notice("07-04"))] == [
        "A-L1",
        "A-L2",
        "X-L1",
    ]
