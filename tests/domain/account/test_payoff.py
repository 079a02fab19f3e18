"""The sum that a clerk quotes leaves nothing owing. A late bill costs 3% more, or 2.74 yen a day."""

import random
from copy import deepcopy
from datetime import timedelta
from decimal import Decimal

import pytest

from yakkan.domain.account.payoff import payoff
from yakkan.domain.billing.bill import Interest

from support.accounts import Story, billed, billed_twice, day, paid_late

INTEREST = Interest(Decimal("0.000274"), grace_days=10)
COMPANIES = ("gas", "town")


def quote(story, on):
    debts = [debt for company in COMPANIES for debt in story.account(on, company).debts]
    return payoff(story.book, debts, day(on))


@pytest.mark.parametrize(
    ("on", "total", "rises"),
    [
        ("06-10", 33_330, [("06-30", 33_990)]),
        ("06-30", 33_330, [("06-30", 33_990)]),
        ("07-01", 33_990, []),
        ("05-30", 11_000, [("05-30", 11_330)]),
    ],
)
def test_it_holds_the_late_price_and_says_when_it_rises(on, total, rises):
    found = quote(billed_twice(), on)
    assert (found.total, found.rises) == (total, [(day(last), yen) for last, yen in rises])


def test_a_late_charge_that_no_document_has_shown_is_in_it():
    assert quote(paid_late(), "06-06")[1:] == (330, 0, [], None)


def test_interest_starts_after_the_days_of_grace():
    story = billed(interest=INTEREST)
    assert quote(story, "07-09")[1:] == (11_000, 0, [(day("07-09"), 11_030)], day("07-09"))
    assert quote(story, "07-19")[1:] == (11_000, 54, [], day("07-09"))


def test_more_time_or_a_first_debit_puts_the_rise_off():
    extended, debited = billed(), billed()
    extended.extend("A", "05-20", "07-15")
    debited.request("R", "05-20", "06-06", in_time=True)
    assert quote(extended, "06-05")[1:4] == (11_000, 0, [(day("07-15"), 11_330)])
    assert quote(debited, "06-05")[1:4] == (11_000, 0, [(day("06-06"), 11_330)])


def a_story(chance):
    story = Story()
    for month in (3, 4, 5):
        number, company = f"B{month}", chance.choice(("gas", "gas", "town"))
        terms = chance.choice([{}, {}, {"interest": INTEREST}, {"late_price": False}])
        total = chance.randrange(2_000, 12_000)
        story.invoice(number, total, f"0{month}-10", company=company, **terms)
        on = f"0{month}-{chance.randrange(11, 29)}"
        unpaid = story.unpaid().get(number, 0) if company == "gas" else 0
        match chance.randrange(8):
            case 0:
                story.pay(on, chance.randrange(1, 15_000))
            case 1:
                story.correct(number, on, total + chance.choice((-900, 900)))
            case 2 if unpaid > 500:
                story.write_off(on, 500, number)
            case 3 if unpaid:
                story.credit_note(number, on, 700)
            case 4 if unpaid:
                story.request(number, on, f"0{month + 1}-06", in_time=True)
            case 5:
                story.bounce(story.pay(on, total), f"0{month}-29")
    return story


@pytest.mark.parametrize("seed", range(60))
def test_paying_what_was_quoted_leaves_nothing_and_a_yen_less_does_not(seed):
    chance = random.Random(seed)
    story = a_story(chance)
    found = quote(story, f"0{chance.choice('678')}-{chance.randrange(1, 29):02}")
    promises = [(found.day, found.total), *((r.after + timedelta(1), r.total) for r in found.rises)]
    for when, total in promises if found.total else ():
        for short in (0, 1):
            paid, on = deepcopy(story), f"{when:%m-%d}"
            paid.pay(on, total - short)
            assert bool(paid.unpaid()) == bool(short)
            assert [paid.account(None, name).credit for name in COMPANIES] == [
                story.account(None, name).credit for name in COMPANIES
            ]
