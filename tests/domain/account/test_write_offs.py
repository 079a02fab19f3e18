"""Write-offs and recoveries, with their tax. Expected yen are model-labelled."""

import pytest

from yakkan.domain.refusal import Refusal

from support.accounts import billed, billed_twice, paid_late


def test_a_write_off_lowers_the_document_that_it_names_and_reports_its_tax():
    story = billed_twice()
    story.write_off("09-01", 1100, "B")
    assert story.unpaid() == {"A": 11_000, "B": 20_900}
    assert story.lines("write_off") == [("09-01", -1100, -100)]


def test_a_write_off_that_names_nothing_takes_the_oldest_first():
    story = billed_twice()
    story.write_off("09-01", 11_001)
    assert story.unpaid() == {"B": 21_999}


def test_a_write_off_can_name_a_correction_or_a_notice():
    story = paid_late()
    story.correct("A", "06-10", 12_100)
    story.notice("07-01")
    story.write_off("09-01", 100, "A1")
    story.write_off("09-01", 110, "A-L1")
    assert story.unpaid() == {"A1": 1000, "A-L1": 220}
    assert story.lines("write_off")[-1] == ("09-01", -110, -10)


def test_an_invoice_is_written_off_before_the_late_charge_that_it_carries():
    story = paid_late()
    story.invoice("B", 22_000, "06-10")
    story.write_off("09-01", 22_000, "B")
    story.pay("09-02", 330)
    assert story.balance() == 0


def test_after_an_invoice_come_its_late_charge_and_then_its_corrections():
    story = billed()
    story.correct("A", "05-12", 12_100)
    story.pay("06-05", 11_000)
    story.write_off("09-01", 430, "A")
    assert story.unpaid() == {"A1": 1000}


def test_a_part_write_off_leaves_the_late_charge():
    story = billed()
    story.write_off("09-01", 1000)
    story.pay("09-02", 10_000)
    assert story.unpaid() == {"late on A": 330}


@pytest.mark.parametrize("written_off_on", ["06-04", "09-01"])
@pytest.mark.parametrize(("paid_on", "owed"), [("05-30", {}), ("06-05", {"late on A": 330})])
def test_writing_off_the_rest_leaves_the_late_charge_in_either_order(written_off_on, paid_on, owed):
    story = billed()
    story.pay(paid_on, 10_000)
    story.write_off(written_off_on, 1000)
    assert story.unpaid() == owed


def test_writing_off_a_whole_bill_drops_its_late_charge_for_good():
    story = billed()
    story.write_off("09-01", 10_000)
    story.write_off("09-02", 1000)
    story.bounce(story.pay("10-01", 11_000), "10-02")
    story.pay("10-03", 11_000)
    assert (story.balance(), story.lines("late_charge")) == (0, [])


def test_parts_of_a_bill_add_up_to_exactly_its_tax():
    story = billed()
    story.write_off("09-01", 10)
    story.write_off("09-02", 10_990)
    assert story.lines("write_off") == [("09-01", -10, 0), ("09-02", -10_990, -1000)]


def test_money_meets_open_debts_then_recovers_a_bill_and_only_then_is_credit():
    story = billed_twice()
    story.write_off("06-11", 11_000, "A")
    story.pay("06-15", 27_500)
    story.pay("10-01", 6000)
    assert story.lines("recovery") == [("06-15", 5500, 500), ("10-01", 5500, 500)]
    assert story.account().credit == 500


def test_a_late_charge_not_yet_shown_is_met_before_a_recovery():
    story = billed_twice()
    story.write_off("06-11", 22_000, "B")
    story.pay("06-15", 11_440)
    assert story.lines("recovery") == [("06-15", 110, 10)]


def test_a_recovery_makes_no_bill_late():
    story = billed()
    story.write_off("05-11", 1000)
    story.pay("05-20", 10_000)
    story.pay("10-01", 1000)
    assert story.balance() == 0


def test_a_late_charge_that_was_written_off_is_not_recovered():
    story = paid_late()
    story.write_off("09-01", 330)
    story.pay("10-01", 330)
    assert story.account().credit == 330


def test_credit_from_a_correction_recovers_a_bill_too():
    story = billed_twice()
    story.pay("06-15", 22_000)
    story.write_off("09-01", 11_000)
    story.correct("B", "10-01", 20_900)
    assert (story.lines("recovery"), story.balance()) == ([("10-01", 1100, 100)], 0)


def test_a_correction_undoes_a_write_off_before_it_returns_money():
    story = billed()
    story.pay("05-20", 5500)
    story.write_off("09-01", 5500)
    story.correct("A", "10-01", 4400)
    assert story.lines("write_off") == [("09-01", -5500, -500), ("10-01", 5500, 500)]
    assert story.account().credit == 1100


def test_a_payment_entered_late_shrinks_a_write_off_and_does_not_redirect_it():
    story = billed_twice()
    story.write_off("09-01", 11_000)
    story.pay("05-20", 5500)
    assert (story.lines("write_off"), story.unpaid()) == ([("09-01", -5500, -500)], {"B": 22_000})


@pytest.mark.parametrize(("on", "owed"), [("05-15", "10,000"), ("05-09", "0"), ("09-01", "10,000")])
def test_no_more_is_written_off_than_was_owed_then_and_is_now(on, owed):
    story = billed()
    story.pay("05-20", 1000)
    with pytest.raises(Refusal, match=f"owes {owed} yen,"):
        story.write_off(on, 10_001)


def test_no_more_is_written_off_than_the_document_named():
    with pytest.raises(Refusal, match="owes 11,000 yen on A"):
        billed_twice().write_off("09-01", 11_001, "A")


def test_a_correction_returns_money_that_recovered_its_bill():
    story = billed()
    story.write_off("09-01", 11_000)
    story.pay("10-01", 11_000)
    story.correct("A", "11-01", 9900)
    assert story.account().credit == 1100


def test_a_payment_that_names_no_company_recovers_a_bill_of_any():
    story = billed()
    story.invoice("T", 5500, company="town")
    story.write_off("05-11", 11_000)
    story.pay("05-20", 6600)
    assert story.lines("recovery") == [("05-20", 1100, 100)]
