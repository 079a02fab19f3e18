"""Readings, exchanges, rollovers, estimates and implausible usage."""

from decimal import Decimal

import pytest

from support import tariffs as t
from support.tariffs import pick

GENERAL = "ota/general"


def usages(desk, through="2026-06-30"):
    return [Decimal(one["usage"]) for one in desk.bill(through)["documents"]]


def monthly(desk, *used):
    """A supply from 11 January 2025 that uses these amounts. None is a month with no access."""
    desk.new_supply(GENERAL, "2025-01-11")
    reading = 100
    for n, m3 in enumerate(used, 1):
        on = f"{2025 + n // 12}-{n % 12 + 1:02}-10"
        if m3 is None:
            desk.do("estimate_reading", supply_point="P", on=on)
        else:
            reading += m3
            desk.read(on, reading)


@pytest.mark.parametrize(
    ("digits", "before", "after", "usage"),
    [(3, 900, 99, 199), (4, 8999, 5, None), (4, 9990, 1000, None), (None, 9990, 5, None)],
)
def test_a_rollover_is_from_the_top_tenth_to_the_bottom_tenth(desk, digits, before, after, usage):
    desk.register("ota", digits=digits)
    desk.move_in("2025-05-11", before)
    result = desk.attempt("record_reading", supply_point="P", on="2025-06-10", reading=after)
    assert (result.get("code"), usages(desk)) == (
        (None, [usage]) if usage else ("reading_decreased", [])
    )


def test_an_exchange_adds_both_meters_each_cut_to_the_resolution(desk):
    desk.register("ota")
    desk.move_in("2025-05-11", "9990.9")
    desk.do(
        "exchange_meter", supply_point="P", on="2025-05-20", old_reading="2.9", new_reading="0.9"
    )
    desk.read("2025-06-10", "15.1")
    assert usages(desk) == [12 + 15]


def test_an_exchange_after_that_days_reading_belongs_to_the_next_period(desk):
    monthly(desk, 20)
    desk.do("exchange_meter", supply_point="P", on="2025-02-10", old_reading=121, new_reading=0)
    desk.read("2025-03-10", 30)
    assert usages(desk) == [20, 31]


def test_an_exchange_after_that_days_move_out_is_not_billed_as_usage(desk):
    monthly(desk)
    desk.do("end_supply", supply_point="P", on="2025-01-31", reading=150)
    exchange = {"supply_point": "P", "old_reading": 150, "new_reading": 0}
    desk.do("exchange_meter", on="2025-01-31", **exchange)
    assert usages(desk) == [50]


def test_an_exchange_before_that_days_move_in_is_not_billed_as_usage(desk):
    desk.register("ota")
    desk.do("exchange_meter", supply_point="P", on="2025-01-11", old_reading=500, new_reading=0)
    desk.move_in("2025-01-11", 0)
    desk.read("2025-02-10", 30)
    assert usages(desk) == [30]


@pytest.mark.parametrize(
    ("used", "billed"),
    [
        ((None, 30), [0, 30]),
        ((20, None, 50), [20, 20, 30]),
        ((20, None, 20), [20, 20, 0]),
        ((20, None, 19), [20, 9, 10]),
        ((20, None, None, 70), [20, 20, 20, 30]),
    ],
)
def test_an_estimate_repeats_the_last_period_and_the_next_takes_the_rest(desk, used, billed):
    monthly(desk, *used)
    assert usages(desk) == billed


@pytest.mark.parametrize(
    ("used", "held"),
    [
        ((10, 10, 900), False),
        ((10, 10, 10, 100), False),
        ((10, 10, 10, 101), True),
        ((30, 10, 10, 150), False),
        ((30, 10, 10, 151), True),
        ((30, *[10] * 11, 150), False),
        ((30, *[10] * 12, 150), True),
    ],
)
def test_usage_far_above_the_last_twelve_periods_is_held(desk, used, held):
    monthly(desk, *used)
    assert [hold["code"] for hold in desk.bill("2026-06-30")["holds"]] == [
        "usage_implausible"
    ] * held


def test_a_held_period_stops_no_later_one_and_is_billed_once_released(desk):
    monthly(desk, 10, 10, 10, 500, 12)
    assert usages(desk) == [10, 10, 10, 12]
    desk.do("release_hold", supply_point="P", period_end="2025-05-10", reason="A leak was found")
    assert usages(desk) == [500]


@pytest.mark.parametrize(
    ("on", "reading", "code", "names"),
    [
        ("2025-02-20", 130, "invalid_state", "2025-02 already"),
        ("2025-03-10", 161, "reading_decreased", "160"),
        ("2025-05-10", 10000, "invalid_input", "4-digit"),
        ("2025-05-10", -1, "invalid_input", "reading"),
        ("2026-12-02", 200, "invalid_input", "future"),
    ],
)
def test_a_reading_must_fit_the_history_around_it(desk, on, reading, code, names):
    monthly(desk, 20)
    desk.read("2025-04-10", 160)
    refused = desk.refused("record_reading", supply_point="P", on=on, reading=reading)
    assert (refused["code"], names in refused["message"]) == (code, True)


@pytest.mark.parametrize("moved_in", ["2025-01-31", "2025-02-01"])
def test_the_next_supply_starts_the_day_after_a_move_out_at_the_earliest(desk, moved_in):
    monthly(desk)
    desk.do("end_supply", supply_point="P", on="2025-01-31", reading=150)
    start = {"supply_point": "P", "customer": "C", "reading": 150}
    assert desk.refused("start_supply", on="2025-01-30", **start)["code"] == "invalid_state"
    desk.do("start_supply", on=moved_in, **start)
    assert pick(t.invoice(desk, "2025-02-10", 160), "period_start", "usage") == ("2025-02-01", "10")


def test_a_coarser_resolution_is_no_rollover(desk):
    desk.register("tomakomai")
    desk.move_in("2025-05-11", "100.5")
    desk.do(
        "change_settings", company="tomakomai", changes={"resolution": 1}, effective="2025-06-01"
    )
    desk.read("2025-06-10", "100.9")
    assert usages(desk) == [0]


def test_a_move_in_above_the_last_reading_warns_that_the_gap_is_unbilled(desk):
    desk.new_supply("ota/general", "2025-04-11")
    desk.do("end_supply", supply_point="P", on="2025-05-01", reading=112)
    (warning,) = desk.move_in("2025-06-01", 120)["warnings"]
    assert "last showed 112" in warning["en"]
    desk.do("end_supply", supply_point="P", on="2025-06-05", reading=125)
    assert desk.move_in("2025-06-06", 125)["warnings"] == []


def carried_over(desk, *recent):
    desk.register("ota")
    supply = {"supply_point": "P", "customer": "C", "reading": 100, "recent_usage": recent}
    desk.do("carry_over_supply", on="2025-01-10", **supply)


def test_the_first_estimate_after_a_carry_over_repeats_the_old_systems_last_period(desk):
    carried_over(desk, 10, 20, 35)
    desk.do("estimate_reading", supply_point="P", on="2025-02-10")
    assert usages(desk) == [35]


def test_the_old_systems_periods_count_towards_a_hold(desk):
    carried_over(desk, 10, 20, 35)
    desk.read("2025-02-10", 276)
    assert [hold["code"] for hold in desk.bill("2025-02-10")["holds"]] == ["usage_implausible"]


def test_a_carried_over_supply_ends_only_after_the_days_billed_elsewhere(desk):
    carried_over(desk)
    end = {"supply_point": "P", "reading": 101}
    assert desk.refused("end_supply", on="2025-01-10", **end)["code"] == "invalid_state"
    desk.do("end_supply", on="2025-01-11", **end)
    assert usages(desk) == [1]


@pytest.mark.parametrize(("on", "vacant"), [("2025-02-09", False), ("2025-02-10", True)])
def test_a_reading_after_the_day_of_a_move_out_bills_nobody(desk, on, vacant):
    monthly(desk)
    desk.do("end_supply", supply_point="P", on="2025-02-09", reading=150)
    assert bool(desk.read(on, 150)["warnings"]) == vacant
    assert usages(desk) == [50]


@pytest.mark.parametrize(
    ("month", "accepted"),
    [("2025-02", False), ("2025-03", True), ("2025-05", True), ("2025-06", False)],
)
def test_a_reading_may_stand_for_a_neighbouring_month_only(desk, month, accepted):
    monthly(desk)
    reading = {"supply_point": "P", "on": "2025-04-15", "reading": 150, "month": month}
    assert desk.attempt("record_reading", **reading)["ok"] == accepted


def test_the_readings_of_two_months_keep_their_order(desk):
    monthly(desk, 20)
    reading = {"supply_point": "P", "on": "2025-02-05", "reading": 110, "month": "2025-03"}
    assert desk.refused("record_reading", **reading)["code"] == "invalid_state"


def test_a_move_in_can_be_corrected_to_another_day(desk):
    monthly(desk, 20)
    right = {"reading": 105, "taken_on": "2025-01-20", "reason": "wrong day"}
    desk.do("correct_reading", supply_point="P", on="2025-01-11", **right)
    (bill,) = desk.bill("2025-02-10")["documents"]
    assert pick(bill, "period_start", "usage") == ("2025-01-20", "15")


def test_a_move_in_below_the_last_move_out_is_refused(desk):
    desk.new_supply("ota/general", "2025-04-11")
    desk.do("end_supply", supply_point="P", on="2025-05-01", reading=1089)
    fields = {"supply_point": "P", "customer": "C", "on": "2025-06-01", "reading": 0}
    assert desk.refused("start_supply", **fields)["code"] == "reading_decreased"
