"""The same facts give each period the same final price, however they are entered."""

import os
from datetime import date, timedelta
from itertools import count
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from yakkan.application import Ledger
from yakkan.projections.billing.assessment import assess

from support import ELIGIBLE, Clock, Desk

DAY = timedelta(1)
PLANS = [plan for plan in ELIGIBLE if not plan.endswith("-2")]
END = "2026-05-01"
EXAMPLES = 300 if os.environ.get("YAKKAN_LONG") else 25


def story(rng, plan, reading_day):
    """Facts that agree with one another. The meter turns by the day, so any day can be read."""
    company, months = (
        plan.partition("/")[0],
        [(2025, 9), (2025, 10), (2025, 11), (2025, 12), (2026, 1)],
    )
    start, rate = date(2025, 8, reading_day) + DAY * rng.choice([0, 1, 9]), rng.choice([1, 2])
    facts, days, estimated = [], [], set()
    for year, month in months:
        day = date(year, month, reading_day)
        if rng.random() < 0.25:
            day += DAY * rng.choice([-6, 1, 7])
            move = {"month": f"{year}-{month:02}", "reading_day": reading_day, "to": day}
            facts.append(("move_reading_day", {"company": company, **move}))
        days.append(day + DAY * rng.choice([0, 0, 0, -2, 3]))
        estimated |= {days[-1]} if rng.random() < 0.3 else set()

    def some_day():
        return rng.choice(days[:-1]) + DAY * rng.choice([0, 0, 5])

    left = days[-1] + DAY * rng.choice([0, 8]) if rng.random() < 0.5 else None
    exchanged = rng.choice([None, start, left, some_day(), some_day()])
    read_old = rng.random() < 0.5  # Which meter is read on the day of the exchange.

    def dial(day, old=read_old):
        on_old = exchanged is None or day < exchanged or (day == exchanged and old)
        return 500 + rate * (day - start).days if on_old else rate * (day - exchanged).days

    facts.append(("start_supply", {"on": start, "customer": "C", "reading": dial(start)}))
    for day in days:
        if day in estimated:
            facts.append(("estimate_reading", {"on": day}))
        if day not in estimated or rng.random() < 0.3:
            facts.append(("record_reading", {"on": day, "reading": dial(day)}))
    if exchanged:
        figures = {"old_reading": dial(exchanged, old=True), "new_reading": 0}
        facts.append(("exchange_meter", {"on": exchanged, **figures}))
    if left:
        facts.append(("end_supply", {"on": left, "reading": dial(left)}))

    asked = rng.choice([start - DAY * 5, start, days[0] - DAY])
    facts.append(("apply", {"on": asked, "customer": "C", "plan": plan, "facts": ELIGIBLE[plan]}))
    facts.append(("record_inspection", {"on": asked, "result": "confirmed"}))
    facts.append(("approve", {"on": asked}))
    cancelled = max(some_day(), asked) if rng.random() < 0.6 else None
    if cancelled:
        reading = {"reading": dial(cancelled)} if rng.random() < 0.7 else {}
        facts.append(("cancel", {"on": cancelled, **reading}))
    if rng.random() < 0.4:
        passed = min(rng.choice([asked, asked + DAY * 12, days[1]]), cancelled or date.max)
        facts.append(("succeed", {"on": passed, "customer": "B", "reason": "merger"}))
    return facts


def enter(desk, facts, point, rng=None):
    """A fact that is refused, for want of another, is entered again after the rest."""
    waiting = list(facts)
    while waiting:
        refused = []
        for command, fields in waiting:
            on_contract = command in ("record_inspection", "approve", "cancel", "succeed")
            subject = {"contract": point} if on_contract or command == "apply" else {}
            if not on_contract and command != "move_reading_day":
                subject["supply_point"] = point
            if not (result := desk.attempt(command, **fields, **subject))["ok"]:
                refused.append((command, fields))
            elif rng and rng.random() < 0.4:
                desk.bill(END, point)
        assert len(refused) < len(waiting), (refused, result)
        waiting = refused
    assert not desk.bill(END, point)["holds"]


def billed(ledger, point):
    """By customer and period, the sum of every document. It is what the whole history gives."""
    with ledger.runtime.reading() as reader:
        site = reader.site(point)
    found = {}
    for one in site.billing.issued.values():
        if one.bill:
            assert (one.bill.customer, *one.bounds) not in found
            found[one.bill.customer, *one.bounds] = one.net()
        else:
            assert one.net() == (0, 0, 0)
    bills = [one.bill for one in assess(site)]
    assert found == {
        (b.customer, b.period_start, b.period_end): (b.usage, b.total, b.tax) for b in bills
    }
    return found


def test_any_order_of_entry_with_runs_between_gives_the_same_prices(sqlite_template, tmp_path):
    numbers = count()

    def prices(plan, reading_day, facts, rng=None):
        path = tmp_path / f"{next(numbers)}.db"
        path.write_bytes(sqlite_template.read_bytes())
        with Ledger.open(path, actor="tester", clock=Clock()) as ledger:
            desk = Desk(ledger)
            desk.register(plan.partition("/")[0], reading_day)
            desk.do("register_customer", customer="B", name="架空 次郎")
            enter(desk, facts, "P", rng)
            replayed = ledger.replay(supply_point="P")
            assert (replayed.found, replayed.waiting) == ((), ())
            return billed(ledger, "P")

    @settings(max_examples=EXAMPLES)
    @given(st.sampled_from(PLANS), st.sampled_from([1, 10, 28]), st.integers(0, 10**9))
    def check(plan, reading_day, seed):
        rng = Random(seed)
        facts = story(rng, plan, reading_day)
        # In the order of their days, most runs start from a checkpoint.
        facts.sort(key=lambda fact: fact[1].get("on", date.min))
        in_order = prices(plan, reading_day, facts, rng)
        rng.shuffle(facts)
        assert prices(plan, reading_day, facts, rng) == in_order

    check()
