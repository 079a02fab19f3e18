"""Properties of random lifecycles, in which facts arrive late, wrong and out of order."""

import os
import shutil
import tempfile
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from yakkan.application import Ledger
from yakkan.application.billing.drafting import outstanding
from yakkan.domain.billing.events import InvoiceIssued

from support import ELIGIBLE, Clock, Desk
from support.money import assert_sound

EXAMPLES = settings(max_examples=int(os.environ.get("YAKKAN_TEST_EXAMPLES", "12")))
START, END, DAY = date(2025, 4, 11), date(2025, 10, 20), timedelta(1)
READINGS = [date(2025, month, 10) for month in range(5, 11)]
PLANS = st.sampled_from(sorted(ELIGIBLE))
DAYS = st.dates(START, READINGS[-1])
USAGES = st.lists(st.integers(0, 60), min_size=6, max_size=6)


@contextmanager
def new_desk(template, plan):
    with tempfile.TemporaryDirectory() as folder:
        address = shutil.copy(template, Path(folder) / "ledger.db")
        with Ledger.open(address, clock=Clock()) as ledger:
            desk = Desk(ledger)
            desk.new_supply(plan, START)
            desk.do("register_customer", customer="D", name="架空 花子")
            yield desk


def dial(usages, day):
    """What the meter really showed at the end of a day."""
    shown, opened = 100, START - DAY
    for closed, usage in zip(READINGS, usages, strict=True):
        shown += usage * max(0, (min(day, closed) - opened).days) // (closed - opened).days
        opened = closed
    return shown


def net(ledger):
    """Usage, total and tax by customer and period, as last stated."""
    sums, last = Counter(), {}
    for one in ledger.invoices():
        last[invoice := one.corrects or one.number] = one
        for name in ("usage", "total", "tax"):
            sums[invoice, name] += getattr(one, name)
    found = []
    for invoice, one in last.items():
        figures = [sums[invoice, name] for name in ("usage", "total", "tax")]
        assert min(figures) >= 0
        if one.bill:
            found.append((one.period_start, one.period_end, one.customer, *figures))
        else:
            assert figures == [0, 0, 0]
    return sorted(found)


def happen(desk, plan, usages, kind, day, size):
    """Tries one thing. The ledger may refuse it, and then it is as if it was not tried."""
    meter, shown = {"supply_point": "P"}, dial(usages, day)
    reading_day = READINGS[size % 5]
    payer = {"customer": "CCD"[size % 3], "on": day, "company": plan.partition("/")[0]}
    match kind:
        case "misread":
            wrong = dial(usages, reading_day) + size % 7 - 3
            desk.attempt("correct_reading", **meter, on=reading_day, reading=wrong, reason="x")
        case "redate":
            taken = reading_day + timedelta(size % 17 - 8)
            fields = {"taken_on": taken, "reading": dial(usages, taken), "reason": "x"}
            desk.attempt("correct_reading", **meter, on=reading_day, **fields)
        case "cancel":
            desk.attempt("cancel", contract="K", on=day, reading=shown if size % 2 else None)
        case "remove":
            desk.attempt("report_equipment_removal", contract="K", on=END, removed_on=day)
        case "succeed":
            desk.attempt("succeed", contract="K", on=day, customer="D", reason="x")
        case "move":
            if desk.attempt("end_supply", **meter, on=day, reading=shown)["ok"]:
                desk.attempt("start_supply", **meter, on=day + DAY, reading=shown, customer="D")
        case "turnover":
            if desk.attempt("end_supply", **meter, on=day, reading=shown)["ok"]:
                desk.attempt("start_supply", **meter, on=day, reading=shown, customer="D")
        case "stop":
            until = day + timedelta(size % 40)
            restart = {"resumed_on": until, "resumed_reading": dial(usages, until)}
            desk.attempt(
                "stop_supply", **meter, on=day, reading=shown, reason="customer", **restart
            )
        case "transfer":
            fields = {"customer": "DDC"[size % 3], "with_debts": size % 4 > 0, "reason": "x"}
            desk.attempt("transfer_supply", **meter, on=day, **fields)
        case "exchange":
            desk.attempt("exchange_meter", **meter, on=day, old_reading=shown, new_reading=shown)
        case "fuel":
            window, price = f"2025-0{2 + size % 6}", 60_000 + size
            desk.do("post_fuel_prices", window_end=window, lng=price, propane=price)
        case "pay":
            desk.attempt("record_payment", **payer, amount=size + 1)
        case "refund":
            desk.attempt("refund", **payer, amount=size // 20 + 1)
        case "write_off":
            desk.attempt("write_off", **payer, amount=size // 5 + 1, reason="x")
        case "reverse":
            if open_to := [one.event for one in desk.ledger.history() if one.reversible]:
                desk.attempt("reverse", event=open_to[size % min(len(open_to), 8)], reason="x")


def bill_as_the_whole_history_says(ledger, through):
    """A run may start from a checkpoint, and that must make no difference."""
    with ledger.runtime.reading() as reader:
        due = outstanding(reader, reader.site("P"), through).documents
    issued = []
    ledger.bill(through, on_document=issued.append)
    assert [(one.kind == "invoice", one.bill, one.total) for one in issued] == [
        (isinstance(one, InvoiceIssued), one.bill, one.figures.total) for one in due
    ]


def happenings(*kinds, most):
    return st.lists(st.tuples(st.sampled_from(kinds), DAYS, st.integers(0, 40_000)), max_size=most)


FACTS = ("misread", "redate", "cancel", "succeed", "move", "turnover", "stop", "transfer", "fuel")
ANYTHING = happenings(
    *FACTS, "exchange", "remove", "pay", "pay", "refund", "write_off", "reverse", most=3
)


@EXAMPLES
@given(
    plan=st.one_of(st.just("chuen/cogeneration"), PLANS),
    usages=USAGES,
    months=st.lists(st.tuples(st.integers(0, 4), ANYTHING), min_size=6, max_size=6),
)
def test_whatever_happens_the_books_agree_with_the_meter_and_each_other(
    sqlite_template, plan, usages, months
):
    company = plan.partition("/")[0]
    with new_desk(sqlite_template, plan) as desk:
        ledger = desk.ledger
        for day, (access, events) in zip(READINGS, months, strict=True):
            if access == 4:
                desk.attempt("estimate_reading", supply_point="P", on=day)
            else:
                desk.attempt("record_reading", supply_point="P", on=day, reading=dial(usages, day))
            for kind, when, size in events:
                happen(desk, plan, usages, kind, min(when, day + 25 * DAY), size)
            bill_as_the_whole_history_says(ledger, day + 25 * DAY)
        desk.attempt("end_supply", supply_point="P", on=date(2025, 11, 8), reading=500)
        for hold in ledger.bill().holds:
            desk.do("release_hold", supply_point="P", period_end=hold.period_end, reason="x")
        ledger.bill()
        assert_sound(ledger)

        with ledger.runtime.reading() as reader:
            supplies = reader.site("P").point.supplies()
        periods, runs = net(ledger), [run for supply in supplies for run in supply.runs()]
        assert [day for first, last, *_ in periods for day in days(first, last)] == [
            day for run in runs for day in days(run.first_day, run.marks[-1].on)
        ]
        if all(supply.last_day for supply in supplies):
            metered = sum(one.marks[-1].reading - one.marks[0].reading for one in runs)
            assert sum(period[3] for period in periods) == metered

        linked = any(ledger.history(kinds=["account.debts_passed"]))
        groups = ["CD"] if linked else ["C", "D"]
        balances = [check_accounts(ledger, customers, company) for customers in groups]
        assert sum(row.balance for row in ledger.receivables(company)) == sum(balances)
        closes = [ledger.monthly_close(company, f"2025-{month:02}") for month in (6, 7, 10)]
        assert all(close.balanced for close in closes)
        assert closes[0].closing == closes[1].opening


def days(first, last):
    return [first + timedelta(n) for n in range((last - first).days + 1)]


def check_accounts(ledger, customers, company):
    """The balance is the documents and late charges, less the money and what was given up."""
    entered, lines = Counter(), Counter()
    for customer in customers:
        (statement,) = ledger.statements(customer, company=company)
        for entry in ledger.history(customer=customer, kinds=["account"]):
            entered[entry.kind] += entry.data.get("amount", 0) * (entry.reversed_by is None)
        for line in statement.lines:
            lines[line.kind] += line.amount
    documents = sum(one.total for name in customers for one in ledger.invoices(customer=name))
    cash = entered["account.payment_recorded"] - entered["account.refunded"]
    balance = sum(ledger.account(customer).balance for customer in customers)
    given_up = -lines["write_off"] - lines["recovery"]
    assert lines["passed"] == 0
    assert balance == documents + lines["late_charge"] - given_up - cash
    assert 0 <= given_up <= -lines["write_off"] <= entered["account.written_off"]
    assert 0 <= lines["late_charge"] <= documents * 0.031
    assert balance >= -cash or cash < 0
    return balance


@EXAMPLES
@given(plan=PLANS, usages=USAGES, facts=happenings(*FACTS, most=5), runs=st.integers(0, 31))
def test_the_net_billed_is_the_same_whenever_the_facts_and_the_runs_came(
    sqlite_template, plan, usages, facts, runs
):
    with new_desk(sqlite_template, plan) as once, new_desk(sqlite_template, plan) as often:
        for day in READINGS:
            for desk in (once, often):
                desk.read(day, dial(usages, day))
            often.ledger.bill(day)
        for number, fact in enumerate(facts):
            for desk in (once, often):
                happen(desk, plan, usages, *fact)
            if runs >> number & 1:
                often.ledger.bill()
        for desk in (once, often):
            desk.ledger.bill()
        assert once.ledger.holds() == often.ledger.holds() == []
        assert net(often.ledger) == net(once.ledger)
        assert_sound(often.ledger)


@EXAMPLES
@given(plan=PLANS, usages=USAGES, exit_=happenings("cancel", "remove", most=1))
def test_monthly_runs_give_the_same_bills_as_one_run_at_the_end(
    sqlite_template, plan, usages, exit_
):
    with new_desk(sqlite_template, plan) as once, new_desk(sqlite_template, plan) as monthly:
        for desk in (once, monthly):
            for kind, day, _ in exit_:
                happen(desk, plan, usages, kind, day, 0)
            for day in READINGS:
                desk.read(day, dial(usages, day))
                if desk is monthly or day == READINGS[-1]:
                    desk.ledger.bill(day)
        # A bill that is issued late has later deadlines.
        bills = [
            [replace(one.bill, due_on=None, early_until=None) for one in desk.ledger.invoices()]
            for desk in (once, monthly)
        ]
        assert bills[0] == bills[1]
        assert len(bills[0]) == len(READINGS)


ROUTINE_MONTH = st.fixed_dictionaries(
    {
        "read": st.booleans(),
        "exchanged": st.none() | st.integers(-40, 3),
        "paid": st.none() | st.tuples(st.integers(-35, 35), st.integers(0, 40_000)),
        "billed": st.none() | st.integers(-35, 5),
    }
)


@EXAMPLES
@given(plan=PLANS, usages=USAGES, months=st.lists(ROUTINE_MONTH, min_size=6, max_size=6))
def test_a_run_that_reads_no_history_agrees_with_one_that_does(
    sqlite_template, plan, usages, months
):
    """Only what keeps a checkpoint, or leaves credit. The numbers are days from the reading."""
    with new_desk(sqlite_template, plan) as desk:
        for day, month in zip(READINGS, months, strict=True):
            if month["exchanged"] is not None:
                happen(desk, plan, usages, "exchange", day + month["exchanged"] * DAY, 0)
            if month["read"]:
                desk.read(day, dial(usages, day))
            else:
                desk.do("estimate_reading", supply_point="P", on=day)
            if paid := month["paid"]:
                desk.pay(day + paid[0] * DAY, paid[1] + 1)
            if month["billed"] is not None:
                bill_as_the_whole_history_says(desk.ledger, day + month["billed"] * DAY)
                assert desk.ledger.verify().faults == ()
        bill_as_the_whole_history_says(desk.ledger, END)
        assert_sound(desk.ledger)
