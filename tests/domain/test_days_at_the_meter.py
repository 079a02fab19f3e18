"""Which month a reading is for, several marks on one day, long periods, and holds."""

from decimal import Decimal
from itertools import permutations

import pytest

from support import tariffs as t

CHUEN, AIR = "chuen/cogeneration", "tsuyama/summer-ac-1"
APR11, MAY10, JUN10, JUL10 = "2025-04-11", "2025-05-10", "2025-06-10", "2025-07-10"


def usages(desk, through, point="P"):
    run = desk.bill(through, point)
    assert not run["holds"]
    return [Decimal(one["usage"]) for one in run["documents"]]


def held(desk, through):
    return [(hold["period_end"], hold["code"]) for hold in desk.bill(through)["holds"]]


def test_a_reading_is_for_the_nearest_reading_day_and_a_month_has_one(desk):
    desk.new_supply(CHUEN, "2025-05-01", reading_day=31)
    desk.read("2025-06-01", 150)
    again = desk.refused("record_reading", supply_point="P", on="2025-06-14", reading=170)
    assert again["code"] == "invalid_state"
    assert "2025-05 already" in again["message"]
    desk.read("2025-06-30", 190)
    assert usages(desk, "2025-06-30") == [50, 40]


@pytest.mark.parametrize(
    ("exchange_first", "reading", "used"),
    [(True, 148, [48, 32]), (False, 148, [48, 32]), (True, 150, [50, 30]), (True, 2, [52, 28])],
)
def test_a_reading_on_the_day_of_an_exchange_is_the_nearer_meters(
    desk, exchange_first, reading, used
):
    desk.new_supply(CHUEN, APR11)
    steps = [
        lambda: desk.do(
            "exchange_meter", supply_point="P", on=MAY10, old_reading=150, new_reading=0
        ),
        lambda: desk.read(MAY10, reading),
    ]
    for step in steps if exchange_first else reversed(steps):
        step()
    desk.read(JUN10, 30)
    assert usages(desk, JUN10) == used


@pytest.mark.parametrize(("reading", "used"), [(191, [91, 25]), (4, [90, 26])])
def test_a_reading_a_little_beyond_a_figure_of_the_exchange_is_that_meters(desk, reading, used):
    desk.new_supply(CHUEN, APR11)
    desk.do("exchange_meter", supply_point="P", on=MAY10, old_reading=190, new_reading=5)
    desk.read(MAY10, reading)
    desk.read(JUN10, 30)
    assert usages(desk, JUN10) == used


def test_a_reading_far_past_the_removed_meters_figure_is_refused(desk):
    desk.new_supply(CHUEN, APR11)
    desk.do("exchange_meter", supply_point="P", on=MAY10, old_reading=190, new_reading=0)
    refused = desk.attempt("record_reading", supply_point="P", on=MAY10, reading=900)
    assert refused["code"] == "reading_decreased"


def test_without_an_exchange_a_lower_figure_on_the_same_day_is_refused(desk):
    desk.new_supply(CHUEN, APR11)
    desk.read(MAY10, 150)
    refused = desk.attempt("end_supply", supply_point="P", on=MAY10, reading=149)
    assert refused["code"] == "reading_decreased"


@pytest.mark.parametrize("order", list(permutations(range(2))))
@pytest.mark.parametrize("command", ["record_reading", "cancel", "end_supply"])
def test_an_estimate_gives_way_to_a_reading_of_the_same_day(desk, order, command):
    desk.new_supply(CHUEN, APR11)
    desk.read(MAY10, 150)
    subject = {"contract": "K"} if command == "cancel" else {"supply_point": "P"}
    steps = [("estimate_reading", {"supply_point": "P"}), (command, subject | {"reading": 160})]
    for name, fields in (steps[n] for n in order):
        desk.do(name, on=JUN10, **fields)
    assert usages(desk, JUN10) == [50, 10]


def test_the_reading_can_be_added_to_a_booked_cancellation_once(desk):
    desk.new_supply(AIR, APR11)
    cancel = {"contract": "K", "on": "2025-04-25"}
    desk.do("cancel", **cancel)
    assert desk.refused("cancel", **cancel)["code"] == "invalid_state"
    assert desk.refused("cancel", contract="K", on="2025-04-24", reading=1000)
    desk.do("cancel", reading=1000, **cancel)
    assert not desk.do("cancel", reading=1000, **cancel)["events"]
    assert "correct that one" in desk.refused("cancel", reading=999, **cancel)["message"]
    assert t.parts(t.invoice(desk, MAY10, 1100), "usage") == [(900,), (100,)]


@pytest.mark.parametrize(
    ("month", "to", "read_on", "prorated"),
    [
        ("2025-06", "2025-06-16", "2025-06-16", False),  # 37 days, and 31 unmoved.
        ("2025-06", "2025-06-11", "2025-06-15", True),  # 36 days, and 32 by the calendar.
        ("2025-07", "2025-07-11", "2025-07-11", True),  # June was missed.
    ],
)
def test_a_moved_calendar_excuses_only_the_length_that_it_caused(
    desk, month, to, read_on, prorated
):
    desk.new_supply(CHUEN, APR11)
    desk.read(MAY10, 150)
    desk.do("move_reading_day", company="chuen", month=month, reading_day=10, to=to)
    assert t.invoice(desk, read_on, 200)["bill"]["prorated"] is prorated


def test_a_move_out_on_the_day_of_a_late_reading_keeps_its_excuse(desk):
    desk.new_supply(CHUEN, APR11)
    desk.read("2025-05-17", 150, company_delay=True)
    desk.do("end_supply", supply_point="P", on="2025-05-17", reading=150)
    assert desk.bill(JUN10)["documents"][0]["total"] == 7972  # 943.80 + 140.57 × 50


@pytest.mark.parametrize(
    ("plan", "usage", "is_held"),
    [(CHUEN, 1000, False), (CHUEN, 1001, True), (AIR, 8 * 24 * 30, False), (AIR, 5761, True)],
)
def test_a_first_bill_is_held_above_a_thousand_or_what_the_capacity_gives(
    desk, plan, usage, is_held
):
    desk.new_supply(plan, APR11)
    desk.read(MAY10, 100 + usage)
    assert held(desk, MAY10) == [(MAY10, "usage_implausible")] * is_held


@pytest.mark.parametrize(("usage", "is_held"), [(1500, False), (1501, True)])
def test_a_former_occupants_fifth_lets_a_first_bill_through(desk, usage, is_held):
    desk.new_supply("chuen/general", APR11)
    desk.do("end_supply", supply_point="P", on=MAY10, reading=400)
    desk.move_in("2025-05-11", 400)
    desk.read(JUN10, 400 + usage)
    assert len(held(desk, JUN10)) == is_held


def test_a_held_usage_vouches_for_nothing_until_it_is_released(desk):
    desk.new_supply(CHUEN, APR11)
    desk.read(MAY10, 2100)
    desk.do("estimate_reading", supply_point="P", on=JUN10)
    desk.read(JUL10, 6100)
    assert [end for end, _ in held(desk, JUL10)] == [MAY10, JUN10, JUL10]
    desk.do("release_hold", supply_point="P", period_end=MAY10, reason="a bathhouse")
    assert usages(desk, JUL10) == [2000] * 3


def test_billed_usage_is_not_held_when_the_limit_or_its_day_changes(desk):
    desk.new_supply(CHUEN, APR11)
    t.invoice(desk, MAY10, 900)
    changes = {"implausible_first_above_m3": 500}
    desk.do("change_settings", company="chuen", changes=changes, effective="2025-01-01")
    desk.do(
        "correct_reading",
        supply_point="P",
        on=MAY10,
        taken_on="2025-05-11",
        reading=900,
        reason="x",
    )
    assert usages(desk, JUN10) == [0]
