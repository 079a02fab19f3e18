"""Out and in on one day: the day is the leaver's, and the newcomer starts the day after."""

from itertools import permutations

import pytest

from support.money import COGEN, HOT, JUL10, JUN10, OTA, billed, correct, yen
from support.supply import assert_proves_out, at, net, refused, usages

MAY20 = "2025-05-20"


@pytest.fixture(autouse=True)
def proves_out(ledger):
    yield
    assert_proves_out(ledger)


def occupied(desk, plan=OTA):
    billed(desk, plan, 30)
    desk.do("register_customer", customer="D", name="架空 花子")


def orders(*others):
    """Nobody moves in before the move-out is known."""
    return [
        one for one in permutations(("out", "in", *others)) if one.index("out") < one.index("in")
    ]


def test_the_day_is_billed_to_the_leaver_alone(desk):
    occupied(desk)
    early = refused(desk, "start_supply", supply_point="P", on=MAY20, customer="D", reading=140)
    assert early["code"] == "invalid_state"
    at(desk, "end_supply", MAY20, reading=140)
    desk.move_in(MAY20, 140, customer="D")
    desk.read(JUN10, 161)
    assert net(desk)[1:] == [
        ("C", "05-11", "05-20", 10, 2187),  # 1,374.48 × 10 ÷ 30 + 172.93 × 10
        ("D", "05-21", "06-10", 21, 4593),  # 1,374.48 × 21 ÷ 30 + 172.93 × 21
    ]
    correct(desk, MAY20, 142)
    assert usages(desk) == [30, 12, 19]


@pytest.mark.parametrize("order", orders("read"), ids="-".join)
def test_on_a_reading_day_the_newcomer_has_no_empty_period(desk, order):
    occupied(desk)
    steps = {
        "out": lambda: at(desk, "end_supply", JUN10, reading=150),
        "in": lambda: desk.move_in(JUN10, 150, customer="D"),
        "read": lambda: desk.read(JUN10, 150),
    }
    for name in order:
        steps[name]()
        desk.bill(JUN10, None)
    desk.read(JUL10, 175)
    assert net(desk)[1:] == [
        ("C", "05-11", "06-10", 20, yen(OTA, 20)),
        ("D", "06-11", "07-10", 25, yen(OTA, 25)),
    ]


@pytest.mark.parametrize(
    ("order", "out", "moved_in"),
    [
        ("exchange out in", 140, 0),
        ("out exchange in", 140, 0),
        ("exchange out in", 0, 0),
        ("out in exchange", 140, 140),
    ],
)
def test_each_figure_belongs_to_its_own_meter_when_that_is_exchanged_too(
    desk, order, out, moved_in
):
    occupied(desk)
    steps = {
        "out": lambda: at(desk, "end_supply", MAY20, reading=out),
        "in": lambda: desk.move_in(MAY20, moved_in, customer="D"),
        "exchange": lambda: at(desk, "exchange_meter", MAY20, old_reading=140, new_reading=0),
    }
    for name in order.split():
        steps[name]()
    desk.read(JUN10, 21)
    assert usages(desk) == [30, 10, 21]


@pytest.mark.parametrize("plan", [HOT, COGEN])
@pytest.mark.parametrize("joins_first", [True, False])
def test_each_has_their_own_contract(desk, plan, joins_first):
    occupied(desk, plan)
    at(desk, "end_supply", MAY20, reading=140)
    steps = [
        lambda: desk.move_in(MAY20, 140, customer="D"),
        lambda: desk.join(plan, MAY20, "L", customer="D"),
    ]
    for step in steps[::-1] if joins_first else steps:
        step()
    desk.read(JUN10, 190)
    assert desk.contract(JUN10)["last_day"] == MAY20
    assert desk.contract(JUN10, "L")["starts_on"] == "2025-05-21"
    assert net(desk)[1:] == [
        ("C", "05-11", "05-20", 10, yen(plan, 10, 10)),
        ("D", "05-21", "06-10", 50, yen(plan, 50, 21)),
    ]
