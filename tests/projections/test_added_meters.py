"""Several meters are summed under one basic charge, and one further down the pipe is deducted."""

import pytest

from support.money import APR11, JUL10, JUN10, MAY10, OTA, billed, correct, totals, yen
from support.supply import assert_proves_out, at, cited, net, refused, stop, tasks, undo, usages

P, MAY20 = {"supply_point": "P"}, "2025-05-20"


@pytest.fixture(autouse=True)
def proves_out(ledger):
    yield
    assert_proves_out(ledger)


def two_meters(desk, **fields):
    """In the first period the first meter shows 30 m³, and B 12."""
    desk.new_supply(OTA, APR11)
    desk.do("register_customer", customer="D", name="架空 花子")
    added = at(desk, "add_meter", APR11, meter="B", reading=500, **fields)
    read(desk, MAY10, 130, 512)
    return added


def read(desk, on, first, second):
    desk.read(on, first)
    desk.read(on, second, meter="B")


@pytest.mark.parametrize(("deduct", "usage", "total"), [(False, 42, 8637), (True, 18, 4487)])
def test_one_table_and_one_basic_charge_price_them_all(desk, deduct, usage, total):
    """1,374.48 + 172.93 × usage."""
    two_meters(desk, deduct=deduct)
    assert net(desk) == [("C", "04-11", "05-10", usage, total)]
    assert "meter.added" in cited(desk)


def test_a_period_closes_when_all_are_read(desk):
    two_meters(desk)
    assert "B" in str(desk.read(JUN10, 150)["warnings"])
    assert usages(desk) == [42]
    assert any("of B" in str(task) for task in tasks(desk, "missing_reading"))
    desk.read("2025-06-12", 520, meter="B")
    assert net(desk)[1:] == [("C", "05-11", "06-10", 28, yen(OTA, 28))]
    assert not any("of B" in str(task) for task in tasks(desk, "missing_reading"))


def test_more_deducted_than_supplied_is_held(desk):
    two_meters(desk, deduct=True)
    read(desk, JUN10, 135, 520)
    assert [hold["code"] for hold in desk.bill(JUN10)["holds"]] == ["usage_negative"]
    correct(desk, JUN10, 514, meter="B")
    assert usages(desk) == [18, 3]


@pytest.mark.parametrize(("first", "expected"), [(None, [42, 42, 28]), (150, [42, 32, 38])])
def test_each_unread_meter_repeats_its_own_usage(desk, first, expected):
    two_meters(desk)
    if first:
        desk.read(JUN10, first)
    at(desk, "estimate_reading", JUN10)
    read(desk, JUL10, 180, 532)
    assert usages(desk) == expected


def test_an_exchange_adds_both_dials_of_that_meter(desk):
    two_meters(desk)
    at(desk, "exchange_meter", MAY20, meter="B", old_reading=515, new_reading=0, meter_number="N2")
    desk.read(JUN10, 150)
    desk.read(JUN10, 6, meter="N2")
    assert usages(desk) == [42, 20 + 3 + 6]


def turn_over(desk, on=MAY20):
    at(desk, "end_supply", on, reading=140, other_meters={"B": 516})
    desk.move_in(on, 140, customer="D")


def test_a_move_divides_every_meter(desk):
    two_meters(desk)
    turn_over(desk)
    read(desk, JUN10, 160, 525)
    assert [(who, usage) for who, *_, usage, _ in net(desk)] == [("C", 42), ("C", 14), ("D", 29)]


def test_a_move_out_waits_for_a_meter_that_was_not_read(desk):
    two_meters(desk)
    assert at(desk, "end_supply", MAY20, reading=140)["warnings"]
    assert usages(desk) == [42]
    desk.read(MAY20, 516, meter="B")
    assert usages(desk) == [42, 14]


def test_a_newcomer_is_not_estimated_by_the_leavers_usage(desk):
    two_meters(desk)
    turn_over(desk)
    at(desk, "estimate_reading", JUN10)
    assert usages(desk) == [42, 14, 0]


def test_a_late_round_does_not_bill_the_leaver_for_the_newcomers_gas(desk):
    two_meters(desk)
    desk.read(JUN10, 139)
    turn_over(desk, "2025-06-12")
    desk.read("2025-06-16", 530, meter="B")
    read(desk, JUL10, 160, 540)
    assert usages(desk) == [42, 9 + 4, 1, 20 + 24]


def test_a_stop_leaves_out_what_passed_any_meter_meanwhile(desk):
    two_meters(desk)
    stop(desk, MAY20, 140, other_meters={"B": 516})
    at(desk, "resume_supply", "2025-06-01", reading=140, other_meters={"B": 517})
    read(desk, JUN10, 150, 520)
    assert usages(desk) == [42, 14, 13]


def test_a_removed_meter_counts_to_its_last_figure_and_is_not_estimated(desk):
    two_meters(desk)
    at(desk, "remove_meter", MAY20, meter="B", reading=517)
    desk.read(JUN10, 150)
    assert usages(desk) == [42, 25]
    assert (
        MAY20 in refused(desk, "record_reading", **P, on=JUN10, meter="B", reading=520)["message"]
    )
    at(desk, "estimate_reading", JUL10)
    assert usages(desk) == [42, 25, 20]


def test_a_meter_added_late_corrects_each_bill_once_it_is_read(desk, ledger):
    billed(desk, OTA, 30, 20)
    at(desk, "add_meter", APR11, meter="B", reading=0)
    assert desk.bill(JUL10)["documents"] == []
    assert (ledger.replay().found, ledger.verify().faults) == ((), ())
    for day, reading in ((MAY10, 5), (JUN10, 12)):
        desk.read(day, reading, meter="B")
    assert totals(desk.bill(JUL10)) == [
        ("correction", yen(OTA, 35) - yen(OTA, 30)),
        ("correction", yen(OTA, 27) - yen(OTA, 20)),
    ]


def test_a_meter_is_reversed_after_its_readings(desk):
    billed(desk, OTA, 30)
    added = at(desk, "add_meter", APR11, meter="B", reading=0)
    reading = desk.read(MAY10, 5, meter="B")
    assert usages(desk) == [35]
    assert refused(desk, "reverse", event=added["events"][0], reason="x")["code"] == "invalid_state"
    undo(desk, reading)
    undo(desk, added)
    assert usages(desk) == [30]


@pytest.mark.parametrize(
    ("command", "fields", "code"),
    [
        ("add_meter", {"meter": "B"}, "invalid_state"),
        ("record_reading", {"meter": "X"}, "not_found"),
        ("record_reading", {"meter": "B", "on": "2025-04-09", "reading": 499}, "invalid_state"),
        ("record_reading", {"meter": "B", "reading": 511}, "reading_decreased"),
        ("remove_meter", {"meter": "B", "on": "2025-05-01", "reading": 505}, "invalid_state"),
        ("end_supply", {"other_meters": {"X": 1}}, "not_found"),
    ],
)
def test_what_cannot_be_so_is_refused(desk, command, fields, code):
    two_meters(desk)
    assert refused(desk, command, **P | {"on": JUN10, "reading": 600} | fields)["code"] == code
