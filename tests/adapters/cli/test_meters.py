"""What the command line shows of meters."""

import pytest


@pytest.fixture
def two(cli, desk):
    for point, reading in (("P", 150), ("Q", 110)):
        desk.new_supply("ota/general", "2025-04-11", point=point)
        desk.read("2025-05-10", reading, point=point)
        desk.bill("2025-05-10", point)
    return cli


def test_a_dry_run_names_each_supply_point_that_it_would_correct(two):
    before = two.events()
    crossed = two.say("meter crossed P Q --since 2025-04-11 --on 2025-05-10 --dry-run")
    assert "correction P C 2025-04-11 2025-05-10 -40" in crossed
    assert "correction Q C 2025-04-11 2025-05-10 40" in crossed
    fast = two.say("meter error P fast 4 --on 2025-05-15 --dry-run")
    assert "correction P C 2025-04-11 2025-05-10 -2" in fast
    assert two.events() == before


def test_a_supply_point_is_shown_with_its_meters_and_its_stop(two):
    two.say("supply amend P --meter-number 0071 --meter-size 2.5 --meter-expires 2026-11")
    two.say("meter add P 店 --reading 7 --deduct --on 2025-05-11")
    two.say("supply stop P --reading 160 --other-meter 店=9 --reason customer --on 2025-05-20")
    shown = two.say("supply show P")
    for words in ("Stopped 2025-05-20", "Meter number 0071", "Expires 2026-11 (expired)"):
        assert words in shown
    assert "店, deducted" in shown and "2025-05-11 added 7" in shown
    assert "2026-11 expired ota P 0071 2.5 stopped" in two.say("meter expiring")
    assert "3 rows" in two.say("export round r.xlsx --company ota --month 2025-06 --reading-day 10")
    assert "1 row" in two.say("export meters m.csv")


def test_advice_and_what_if_leave_out_a_period_whose_usage_is_not_known(two, desk):
    desk.do("end_supply", supply_point="Q", on="2025-05-10", reading=110)
    desk.do("add_meter", supply_point="P", on="2025-05-11", meter="店", reading=0, deduct=True)
    desk.read("2025-06-10", 160)
    desk.read("2025-06-10", 25, meter="店")  # More than passed the first meter.
    desk.read("2025-07-10", 190)
    (advice,) = two.json("advice C")
    assert (advice["periods"], advice["usage"]) == (1, "50")
    result = two.json("what-if --fuel-percent 0 --company ota")[0]
    assert (result["bills"], result["unpriced"]) == (2, 2)
