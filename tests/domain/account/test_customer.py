"""A customer's accounts as a whole: whose they are, who sees them, and when they can go."""

from contextlib import nullcontext
from datetime import date
from decimal import Decimal

import pytest

from yakkan.domain.account import events as ev
from yakkan.domain.account.account import Account
from yakkan.domain.account.erasure import require_erasable
from yakkan.domain.billing.events import InvoiceIssued
from yakkan.domain.contract.events import Applied
from yakkan.domain.metering.events import SupplyEnded, SupplyStarted
from yakkan.domain.refusal import Refusal
from yakkan.domain.site import Entry

from support.accounts import LONG_AGO, Story, bill, billed, billed_twice, day


def move_in(story, customer="C", on="04-11"):
    story.enter(SupplyStarted(on=day(on), customer=customer, reading=Decimal(0)), story.site("gas"))


def move_out(story):
    story.enter(SupplyEnded(on=day("05-10"), reading=Decimal(30)), story.site("gas"))


def registered_with(company):
    story = Story()
    story.history[0] = Entry(100, ev.CustomerRegistered(on=LONG_AGO, customer="C", company=company))
    return story


def test_a_customer_deals_with_the_company_that_registered_it_or_made_an_entry():
    story = registered_with("town")
    entry = story.open("04-01", 500, due="05-01")
    assert story.customer.dealing_with() == ["gas", "town"]
    story.reverse(entry)
    assert story.customer.dealing_with() == ["town"]
    assert story.customer.companies() == ["gas", "town"]


def test_the_bill_of_another_occupant_is_not_on_the_account():
    story, theirs = Story(), bill(5500)
    theirs.customer = "other"
    story.enter(InvoiceIssued(on=day("05-10"), number="X", bill=theirs), story.site("gas"))
    assert story.balance() == 0


def test_one_company_sees_nothing_of_another_but_its_own_share_of_a_payment():
    story = registered_with("town")
    story.invoice("A")
    story.invoice("T", 5500, "05-15", company="town")
    story.pay("05-20", 16_000)
    story.reverse(story.open("04-01", 500, due="05-01", company="town"))
    own = story.open("06-01", 700, due="07-01")
    seen = story.customer.within(["gas"])
    assert (seen.companies(), seen.account("gas").balance) == (["gas"], 700)
    assert [entry.position for entry in seen.history] == [100, own]
    assert registered_with("town").customer.within(["town"]).companies() == ["town"]


def test_a_customer_is_supplied_while_a_supply_runs_in_its_name():
    story = Story()
    move_in(story)
    assert [bool(story.customer.supplied_at(name)) for name in ("gas", "town")] == [True, False]
    move_out(story)
    assert not story.customer.supplied_at("gas")
    move_in(story, "other", "06-01")
    assert not story.customer.supplied_at("gas")


def test_an_account_keeps_only_what_is_open_and_can_be_resumed_from_that():
    story = billed_twice()
    story.pay("06-15", 11_000)
    whole = story.account()
    assert [(debt.kind, debt.unpaid) for debt in whole.debts] == [
        ("invoice", 22_000),
        ("late_charge", 330),
    ]
    resumed = Account("gas", story.book, whole.day, whole.debts, whole.credits)
    assert (resumed.day, resumed.ask(5500)) == (day("06-15"), whole.ask(5500))


def erase(story, year=2033, on=(1, 1)):
    require_erasable(story.customer, story.book, date(year, *on))


def test_a_customer_who_is_supplied_cannot_be_erased():
    story = Story()
    move_in(story)
    with pytest.raises(Refusal, match="still has a supply"):
        erase(story)
    move_out(story)
    erase(story)
    move_in(story, "other", "06-01")
    erase(story)


@pytest.mark.parametrize(("paid", "said"), [(10_999, "owed to gas"), (11_001, "owed by gas")])
def test_a_customer_with_a_balance_cannot_be_erased(paid, said):
    story = billed()
    story.pay("05-20", paid)
    with pytest.raises(Refusal, match=said):
        erase(story)


def test_a_customer_is_kept_for_seven_years_from_the_last_document():
    story = billed()
    story.correct("A", "05-15", 9900)
    story.pay("05-20", 9900)
    with pytest.raises(Refusal, match="until 2032-05-15") as refused:
        erase(story, 2032, (5, 15))
    assert refused.value.passes_on == date(2032, 5, 16)
    erase(story, 2032, (5, 16))


def test_an_open_application_keeps_its_own_customer_from_being_erased():
    for applicant, kept in (
        ("C", pytest.raises(Refusal, match="application")),
        ("D", nullcontext()),
    ):
        story = Story()
        asked = {"supply_point": "gas-P", "plan": "gas/plan", "facts": {}, "contract": "K"}
        story.enter(Applied(on=day("04-01"), customer=applicant, **asked), story.site("gas"))
        with kept:
            erase(story)
