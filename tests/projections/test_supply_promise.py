"""The promise, and the books, when stops, changes of name and meter mistakes are learnt late.

`YAKKAN_SEED` picks other stories, and `YAKKAN_LONG=1` tells more.
"""

import os
import shutil
from datetime import date, timedelta
from random import Random

import pytest

from support import Desk
from support.faults import LONG, opened
from support.money import CHUEN, COGEN, day
from support.supply import assert_proves_out, net

START, NAMES = date(2025, 4, 11), "CBDE"
READINGS = [date(2025, month, 10) for month in range(5, 10)]


def chance(story):
    return Random(f"{os.environ.get('YAKKAN_SEED', 1)} {story}")


def neighbours(desk, random):
    """C has P and sometimes Q, which is otherwise B's."""
    for name in NAMES:
        desk.do("register_customer", customer=name, name="架空 花子")
    desk.new_supply(random.choice([CHUEN, COGEN]), START)
    desk.new_supply(CHUEN, START, "Q", random.choice("BBC"))


def looks(desk, point):
    with desk.ledger.runtime.reading() as reader:
        return [(mark.on, mark.dial) for mark in reader.site(point).point.marks()]


def learn(desk, random, today):
    """Something about the days before. The ledger may refuse it."""
    point, other = random.sample("PQ", 2)
    on = max(START, today - timedelta(random.randrange(60)))
    meter = {"supply_point": point, "on": on}
    match random.choice(["stop", "name", "name", "name", "error", "cross", "reverse"]):
        case "stop":
            dial = [dial for looked, dial in looks(desk, point) if looked <= on][-1]
            restart = min(today, on + timedelta(random.randrange(8)))
            desk.attempt(
                "stop_supply", **meter, reading=dial, reason="customer", resumed_on=restart
            )
        case "name":
            heir = {"customer": random.choice(NAMES), "with_debts": random.random() < 0.8}
            desk.attempt("transfer_supply", **meter, reason="x", **heir)
        case "error":
            desk.attempt(
                "correct_meter_error", **meter, runs=random.choice(["fast", "slow"]), percent=20
            )
        case "cross":
            found = {"on": max(one for one in READINGS if one <= today), "since": on}
            desk.attempt("correct_crossed_meters", **meter | found, other=other)
        case _:
            kinds = ["supply.transferred", "meter.error_found"]
            if events := [entry.event for entry in desk.ledger.history(kinds=kinds)]:
                desk.attempt("reverse", event=random.choice(events), reason="x")


@pytest.mark.parametrize("story", range(150 if LONG else 8))
def test_whoever_pays_each_document_in_time_is_never_late(desk, ledger, story):
    random, waiting, paid = chance(story), [], 0
    neighbours(desk, random)

    def run(today):
        issued = []
        ledger.bill(today, on_document=issued.append)
        for one in (one for one in issued if one.amount_due > 0):
            on = today + timedelta(
                random.randint(0, ((one.early_until or one.due_on) - today).days)
            )
            named = one.number if random.random() < 0.5 else None
            waiting.append((on, one.amount_due, one.customer, named))

    def enter_payments(today, odds):
        nonlocal paid
        for payment in [one for one in waiting if one[0] <= today and random.random() < odds]:
            waiting.remove(payment)
            desk.pay(*payment[:3], invoice=payment[3])
            paid += payment[1]

    for reading_day in READINGS:
        for point in "PQ":
            desk.read(reading_day, looks(desk, point)[-1][1] + random.randint(5, 60), point)
        run(reading_day)
        for today in (reading_day + timedelta(days) for days in (8, 24)):
            enter_payments(today, 0.6)
            learn(desk, random, today)
            enter_payments(today, 0.4)
            if random.random() < 0.5:
                run(today)
    run(day("2025-10-10"))
    enter_payments(date.max, 1)

    lines = [line for name in NAMES for one in ledger.statements(name) for line in one.lines]
    assert [line for line in lines if line.kind == "late_charge"] == []
    assert sum(line.amount for line in lines if line.kind == "passed") == 0
    documents = list(ledger.invoices())
    assert (
        sum(desk.balance(customer=name) for name in NAMES) == sum(d.total for d in documents) - paid
    )
    for as_of in {one.due_on + timedelta(1) for one in documents}:
        assert [name for name in NAMES if ledger.account(name, as_of=as_of).overdue] == [], as_of
    assert_proves_out(ledger)


@pytest.mark.parametrize("story", range(30 if LONG else 3))
def test_the_order_of_entry_and_the_runs_between_change_no_bill(sqlite_template, tmp_path, story):
    random = chance(story)
    stopped, passed, found = (START + timedelta(random.randrange(140)) for _ in range(3))
    restarted = stopped + timedelta(random.randrange(12))

    def dial(on):
        return 100 + (on - START).days

    def tell(name, order):
        with opened(shutil.copy(sqlite_template, tmp_path / name)) as ledger:
            neighbours(desk := Desk(ledger), chance(story))
            for group in order:
                for command, on, fields in group:
                    desk.do(command, supply_point="P", on=on, **fields)
                if name == "shuffled" and random.random() < 0.6:
                    ledger.bill(READINGS[-1])
            billed = net(desk)
            assert_proves_out(ledger)
            return billed

    facts = [[("record_reading", on, {"reading": dial(on)})] for on in READINGS]
    facts += [
        [
            ("stop_supply", stopped, {"reading": dial(stopped), "reason": "customer"}),
            ("resume_supply", restarted, {"reading": dial(restarted)}),
        ],
        [("transfer_supply", passed, {"customer": "D", "reason": "x"})],
        [("correct_meter_error", found, {"runs": "slow", "percent": 7})],
        [("add_meter", START, {"meter": "B", "reading": 0})]
        + [
            ("record_reading", on, {"meter": "B", "reading": dial(on) // 2})
            for on in sorted({*READINGS, stopped, restarted} - {START})
        ],
    ]
    *others, added = facts
    shuffled = random.sample(others, len(others))
    expected = tell("in order", facts)
    assert len(expected) >= len(READINGS)
    assert tell("shuffled", [*shuffled, added]) == expected
