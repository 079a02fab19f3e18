"""A meter that ran fast or slow, and two that were read as each other's."""

import pytest

from yakkan.application.commands import CorrectCrossedMeters

from support import Desk
from support.money import APR11, JUL10, JUN10, MAY10, OTA, billed, yen
from support.supply import assert_proves_out, at, cited, net, refused, tasks, undo, usages

P, AUG10 = {"supply_point": "P"}, "2025-08-10"


@pytest.fixture(autouse=True)
def proves_out(ledger):
    yield
    assert_proves_out(ledger)


def found(desk, on, runs="fast", percent=10, **fields):
    return at(desk, "correct_meter_error", on, runs=runs, percent=percent, **fields)


@pytest.mark.parametrize(("runs", "right"), [("fast", 47), ("slow", 52)])
def test_usage_is_put_right_by_the_percentage_and_cut(desk, runs, right):
    billed(desk, OTA, 30, 50)
    mistake = found(desk, JUN10, runs, "4.5", since="2025-05-11")
    assert net(desk)[1:] == [("C", "05-11", "06-10", right, yen(OTA, right))]
    assert "meter.error_found" in cited(desk)
    undo(desk, mistake)
    assert usages(desk) == [30, 50]


def test_with_no_known_day_it_reaches_three_months_back(desk):
    billed(desk, OTA, 50, 50, 50, 50)
    found(desk, AUG10)
    assert usages(desk) == [50, 45, 45, 45]


def test_a_period_that_it_began_in_is_put_right_for_those_days(desk):
    billed(desk, OTA, 60)
    found(desk, MAY10, since="2025-05-01")
    assert usages(desk) == [58]  # 60 × 10% × 10 ÷ 30 days.


def test_it_runs_wrong_until_it_is_exchanged(desk):
    billed(desk, OTA, 50)
    found(desk, MAY10, since=APR11)
    assert usages(desk) == [45]
    desk.read(JUN10, 200)
    assert (usages(desk), len(tasks(desk, "meter_wrong"))) == ([45, 45], 1)
    at(desk, "exchange_meter", "2025-06-20", old_reading=220, new_reading=0)
    desk.read(JUL10, 30)
    assert (usages(desk), tasks(desk, "meter_wrong")) == ([45, 45, 18 + 30], [])


@pytest.mark.parametrize(
    ("on", "expected"), [("2025-05-20", [45, 18 + 30]), (JUN10, [50, 20 + 27])]
)
def test_it_is_the_meter_that_the_day_began_with(desk, on, expected):
    billed(desk, OTA, 50)
    at(desk, "exchange_meter", "2025-05-20", old_reading=170, new_reading=0)
    desk.read(JUN10, 30)
    assert bool(found(desk, on)["warnings"]) == (on == JUN10)
    assert usages(desk) == expected


def test_only_the_meter_that_is_named_is_put_right(desk):
    billed(desk, OTA, 50)
    at(desk, "add_meter", APR11, meter="B", reading=0, deduct=True)
    desk.read(MAY10, 20, meter="B")
    found(desk, MAY10, "slow", meter="B")
    assert usages(desk) == [50 - 22]


def test_one_meter_has_one_error_and_it_takes_a_supervisor(desk, ledger):
    billed(desk, OTA, 50)
    error = P | {"on": JUN10, "runs": "slow", "percent": 5}
    assert (
        Desk(ledger.acting_as("c", "clerk")).refused("correct_meter_error", **error)["code"]
        == "forbidden"
    )
    assert refused(desk, "correct_meter_error", **error, since=JUL10)["code"] == "invalid_input"
    found(desk, MAY10)
    assert MAY10 in refused(desk, "correct_meter_error", **error)["message"]


def neighbours(desk, reading_day=10):
    """As recorded, P starts at 100 and Q at 5,000."""
    desk.new_supply(OTA, APR11)
    desk.register("ota", reading_day, "Q", "D")
    desk.move_in(APR11, 5000, "Q", "D")


def read(desk, point, **readings):
    for day, reading in readings.items():
        desk.read(f"2025-{day[1:3]}-{day[3:]}", reading, point)


def crossed_all_along(desk):
    neighbours(desk)
    read(desk, "P", d0510=130, d0610=150)
    read(desk, "Q", d0510=5060, d0610=5110)
    desk.bill(JUN10, None)
    return P | {"other": "Q", "since": APR11, "on": JUN10}


def test_each_takes_the_others_usage_and_is_then_read_from_its_own_meter(desk):
    desk.do("correct_crossed_meters", **crossed_all_along(desk))
    assert [total for *_, total in net(desk)] == [yen(OTA, 60), yen(OTA, 50)]
    assert "meter.crossed" in cited(desk) & cited(desk, "Q")
    assert (
        refused(desk, "record_reading", supply_point="Q", on=JUL10, reading=149)["code"]
        == "reading_decreased"
    )
    read(desk, "P", d0710=5150)
    read(desk, "Q", d0710=160)
    assert (usages(desk), usages(desk, "Q")) == ([60, 50, 40], [30, 20, 10])


def test_a_preview_shows_both_sides_and_stores_nothing(desk, ledger):
    shown = ledger.preview(CorrectCrossedMeters(**crossed_all_along(desk)))
    assert sorted((one.supply_point, one.usage) for one in shown.documents) == [
        *[("P", 30)] * 2,
        *[("Q", -30)] * 2,
    ]
    assert usages(desk) == [30, 20]


@pytest.mark.parametrize("side", [0, 1])
def test_reversing_either_side_reverses_both(desk, side):
    events = desk.do("correct_crossed_meters", **crossed_all_along(desk))["events"]
    desk.bill(JUL10, None)
    desk.do("reverse", event=events[side], reason="they were right")
    assert (usages(desk), usages(desk, "Q")) == ([30, 20], [60, 50])


def test_with_different_reading_days_gas_is_taken_to_have_passed_evenly(desk):
    """The dial recorded for P turns 1 m³ a day, and Q's 2."""
    neighbours(desk, reading_day=20)
    read(desk, "P", d0510=129, d0610=160)
    read(desk, "Q", d0420=5018, d0520=5078, d0620=5140)
    crossing = P | {"other": "Q", "since": "2025-05-01", "on": "2025-06-25"}
    assert "no reading" in refused(desk, "correct_crossed_meters", **crossing)["message"]
    desk.do("correct_crossed_meters", **crossing, reading=175)
    assert (usages(desk), usages(desk, "Q")) == ([19 + 20, 62], [18, 20 + 20, 31])


def test_meters_crossed_when_both_were_exchanged(desk):
    neighbours(desk)
    for point, old, new in (("P", 110, 1), ("Q", 5020, 2)):
        at(desk, "exchange_meter", "2025-04-20", point, old_reading=old, new_reading=new)
    read(desk, "P", d0510=21)
    read(desk, "Q", d0510=42)
    at(desk, "correct_crossed_meters", MAY10, other="Q", since="2025-04-20")
    assert (usages(desk), usages(desk, "Q")) == ([10 + 40], [20 + 20])


def test_an_exchange_made_meanwhile_goes_with_its_meter(desk):
    neighbours(desk)
    exchange = at(desk, "exchange_meter", "2025-04-20", old_reading=110, new_reading=0)
    read(desk, "P", d0510=20)
    read(desk, "Q", d0510=5060)
    at(desk, "correct_crossed_meters", MAY10, other="Q", since=APR11)
    assert (usages(desk), usages(desk, "Q")) == ([60], [30])
    assert "crossed" in refused(desk, "reverse", event=exchange["events"][0], reason="x")["message"]


def test_readings_taken_after_it_was_found_do_not_pass_for_the_right_meters(desk):
    crossing = crossed_all_along(desk)
    assert (
        refused(desk, "correct_crossed_meters", **crossing | {"on": MAY10})["code"]
        == "reading_decreased"
    )


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"other": "P"}, "invalid_input"),
        ({"other": "X"}, "not_found"),
        ({"since": JUN10}, "invalid_input"),
        ({"since": "2025-04-01"}, "invalid_state"),
        ({"on": "2025-06-15", "reading": 149}, "reading_decreased"),
    ],
)
def test_a_crossing_that_cannot_be_so_is_refused(desk, change, code):
    assert (
        refused(desk, "correct_crossed_meters", **crossed_all_along(desk) | change)["code"] == code
    )


def test_the_same_days_are_not_put_right_twice(desk):
    desk.do("correct_crossed_meters", **(crossing := crossed_all_along(desk)))
    assert "already" in refused(desk, "correct_crossed_meters", **crossing)["message"]
