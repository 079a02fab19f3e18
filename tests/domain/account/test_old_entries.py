"""What format 1 left on an account. Expected yen are model-labelled."""

from yakkan.domain.account import events as ev
from yakkan.domain.account.deadlines import as_issued
from yakkan.domain.tariff.events import RulesRevised
from yakkan.domain.tariff.rulebook import Rulebook

from support.accounts import RATE, Story, about, bill, billed, billed_twice, day, rulebook


def upgraded():
    revised = RulesRevised(on=day("12-01"), rules=("late_issue",))
    return Rulebook([*rulebook().history, (1000, revised)])


def test_an_old_bill_printed_deadlines_that_counted_from_its_period():
    old = as_issued(upgraded().up_to(999), "gas", bill(11_000), day("07-01"))
    assert old.early_until == day("05-30")


def test_an_old_bill_is_late_only_if_it_is_late_under_the_new_rules_too():
    story = Story(upgraded())
    story.invoice("A", on="07-01")
    assert [story.overdue(on) for on in ("08-20", "08-21")] == [0, 11_000]
    story.pay("07-21", 11_000)
    assert story.balance() == 0


def test_an_old_write_off_names_no_documents_and_takes_the_oldest():
    story = billed_twice()
    story.enter(ev.WrittenOff(**about("09-01"), amount=12_000, reason="gone"))
    assert story.unpaid() == {"B": 21_000}


def test_an_old_request_takes_its_place_in_the_day_from_when_it_was_listed():
    story = billed()
    issued, listed = (
        story.position,
        story.enter(ev.CustomerRegistered(on=day("07-05"), customer="C")),
    )
    story.pay("07-05", 11_000, method="debit", reference="D1")
    asked = {"debit_on": day("07-05"), "amount": 11_000, "documents": (issued,)}
    story.enter(ev.DebitAsked(**about("07-05"), request="D1", listed_at=listed, **asked))
    assert story.balance() == 0


def test_a_wrong_late_charge_stays_on_the_books_untouched_until_it_is_returned():
    story = billed()
    wrong = ev.Returned("A", "late_charge", day("05-15"), 330, 30, RATE)
    story.enter(ev.BalanceRestated(**about("12-01"), was=0, now=0, returned=(wrong,)))
    story.correct("A", "05-16", 9900)
    story.enter(ev.WrittenOff(**about("05-17"), amount=10_000, reason="gone"))
    story.pay("05-20", 10_000)
    assert story.invoice("B", 1100, "06-10").amount_due == 1000
    assert story.unpaid("11-30") == {"adjustment": 330, "B": 1000}
    assert story.lines("late_charge", "adjustment") == [("05-15", 330, 30), ("12-01", -330, -30)]
    assert story.unpaid() == {"B": 1000}
    assert story.account().lines[-1].invoice == "A"


def test_credit_from_before_the_upgrade_recovers_nothing_and_later_money_does():
    story = billed()
    story.write_off("09-01", 11_000)
    story.pay("09-02", 3000)
    story.book, story.position = upgraded(), 1000
    story.pay("12-02", 1100)
    assert (story.lines("recovery"), story.balance()) == ([("12-02", 1100, 100)], -3000)


def test_what_the_upgrade_added_to_a_write_off_goes_when_that_is_reversed():
    story = billed_twice()
    old = story.write_off("09-01", 1100, "B")
    story.enter(ev.WriteOffRestated(**about("09-01"), write_off=old, amount=2200))
    assert story.unpaid() == {"A": 8800, "B": 20_900}
    story.reverse(old)
    assert story.unpaid() == {"A": 11_000, "B": 22_000}


def test_the_upgrade_takes_back_what_an_old_write_off_did_not_give_up():
    story = billed()
    old = story.write_off("09-01", 3300)
    story.enter(ev.WriteOffRestated(**about("09-01"), write_off=old, amount=-1100))
    assert story.unpaid() == {"A": 8800}
