"""What waits, which invoice a correction names, and why. Expected yen are model-labelled."""

import pytest

from support import tariffs as t
from support.money import (
    APR11,
    HOT,
    JUL10,
    JUN10,
    MAY10,
    OTA,
    assert_sound,
    billed,
    correct,
    reverse,
    totals,
    yen,
)

BILL = yen(OTA, 30)


@pytest.fixture(autouse=True)
def _ends_sound(ledger):
    yield
    ledger.bill()
    assert_sound(ledger)


def causes(desk, through=JUL10):
    return [document["causes"] for document in desk.bill(through)["documents"]]


def move_the_start(desk, to, reading):
    (start,) = desk.ledger.history(kinds=["supply.started"])
    desk.do("reverse", event=start.event, reason="wrong day")
    desk.move_in(to, reading)


def test_a_run_neither_bills_nor_holds_a_period_that_ends_after_its_day(desk):
    billed(desk, OTA, 10, 10)
    desk.read(JUL10, 130)
    desk.read("2025-08-10", 900)
    assert desk.bill("2025-07-09")["documents"] == []
    assert desk.bill("2025-08-09")["holds"] == []
    assert [hold["code"] for hold in desk.bill("2025-08-10")["holds"]] == ["usage_implausible"]


@pytest.mark.parametrize("taken_on", ["2025-05-09", "2025-05-11"])
def test_two_periods_that_trade_a_day_are_corrected_together(desk, taken_on):
    billed(desk, OTA, 30, 30)
    correct(desk, MAY10, 135, taken_on=taken_on)
    assert desk.bill("2025-06-09")["documents"] == []
    assert [one["usage"] for one in desk.bill(JUN10)["documents"]] == ["5", "-5"]


def test_a_period_waits_for_a_neighbour_that_is_itself_waiting(desk):
    billed(desk, OTA, 30, 30, 30)
    correct(desk, MAY10, 130, taken_on="2025-05-11")
    correct(desk, JUN10, 160, taken_on="2025-06-11")
    assert causes(desk, "2025-07-09") == []
    assert causes(desk) == [["period"]] * 3


def test_a_period_that_shares_no_day_with_a_void_one_gets_its_own_invoice(desk):
    billed(desk, OTA, 30)
    move_the_start(desk, "2025-05-11", 130)
    desk.read(JUN10, 170)
    assert totals(desk.bill(JUN10)) == [("correction", -BILL), ("invoice", yen(OTA, 40))]


def test_a_period_with_a_new_start_corrects_the_invoice_that_ends_with_it(desk):
    may, june = billed(desk, OTA, 30, 30)
    (reading,) = [e for e in desk.ledger.history(kinds=["meter.read"]) if str(e.on) == MAY10]
    desk.do("reverse", event=reading.event, reason="nobody lived there")
    move_the_start(desk, "2025-05-08", 130)
    found = [(one["corrects"], one["total"]) for one in desk.bill(JUN10)["documents"]]
    assert found == [(may["number"], -BILL), (june["number"], 0)]


def test_a_void_names_its_reversal_and_the_period_can_come_back(desk):
    desk.new_supply(OTA, APR11)
    reading = desk.read(MAY10, 130)
    desk.bill(MAY10)
    reversal = reverse(desk, reading)
    (void,) = desk.bill(JUN10)["documents"]
    assert (void["causes"], void["caused_by"]) == (["void"], reversal["events"])
    again = desk.read(MAY10, 140)
    (back,) = desk.bill(JUL10)["documents"]
    assert (back["total"], back["causes"]) == (yen(OTA, 40), ["period"])
    assert back["caused_by"] == again["events"]


def test_a_correction_names_no_later_fact_as_its_cause(desk):
    billed(desk, OTA, 30)
    desk.read(JUN10, 170)
    correct(desk, JUN10, 175)
    corrected = correct(desk, MAY10, 135)
    assert desk.bill(JUN10)["documents"][0]["caused_by"] == corrected["events"]


def test_a_reading_moved_into_another_month_is_no_change_of_subsidy(desk):
    billed(desk, OTA, 30)
    correct(desk, MAY10, 130, taken_on="2025-04-30")
    (correction,) = desk.bill(JUN10)["documents"]
    assert correction["total"] == yen(OTA, 30, 20, extra=-5) - BILL  # April's subsidy.
    assert correction["causes"] == ["period"]


def test_a_cancellation_moved_within_its_period_is_a_change_of_plan(desk):
    billed(desk, HOT, 60)
    cancelled = desk.do("cancel", contract="K", on="2025-04-20")
    assert causes(desk, JUN10) == [["plan"]]
    reverse(desk, cancelled)
    desk.do("cancel", contract="K", on="2025-04-30")
    assert causes(desk) == [["plan"]]


def test_a_backdated_tax_rate_is_a_change_of_terms(desk):
    t.add_version(desk, OTA, "2025-04-01")
    billed(desk, OTA, 30)
    desk.do("post_tax_rate", effective="2025-04-01", rate="0.25")
    (correction,) = desk.bill(JUN10)["documents"]
    assert t.pick(correction, "total", "tax", "causes") == (0, 800 - 363, ["terms"])  # Of 4,000.


def test_an_exemption_recorded_ahead_reaches_the_month_that_it_starts_in(desk):
    billed(desk, HOT, 30, 30)
    desk.do("amend_supply_point", supply_point="P", on="2025-08-10", subsidy_exempt=True)
    t.invoice(desk, JUL10, 190)
    assert t.invoice(desk, "2025-08-10", 220)["total"] == yen(HOT, 30)  # Not 8 yen a m³ less.


def test_a_reading_at_one_change_leaves_the_rest_to_be_shared_by_days(desk):
    desk.new_supply(HOT, "2025-05-11")
    desk.do("cancel", contract="K", on="2025-05-20", reading=130)
    t.add_version(desk, OTA, "2025-06-01", transition={"clause": "x", "rule": "split_by_days"})
    # The 42 m³ after the reading fall on 11 days and 10.
    assert t.parts(t.invoice(desk, JUN10, 172), "usage") == [(30,), (22,), (20,)]
    assert t.parts(t.invoice(desk, JUL10, 182), "usage", "charge") == [(10, 2000)]


def test_a_contract_that_waits_for_its_supply_hides_no_other(desk):
    desk.register("ota")
    desk.attempt("register_customer", customer="D", name="架空 花子")
    desk.join(HOT, "2025-03-01", "L", customer="D")
    desk.do("cancel", contract="L", on="2025-03-05")
    desk.join(HOT, APR11)
    desk.move_in(APR11)
    assert t.invoice(desk, MAY10, 160)["total"] == yen(HOT, 60)


def test_settings_apply_in_the_order_of_their_days_not_of_their_entry(desk):
    for effective, days in (("2025-05-01", 40), ("2025-04-01", 10)):
        desk.do("change_settings", company="ota", effective=effective, changes={"due_days": days})
    assert billed(desk, OTA, 30)[0]["due_on"] == "2025-06-19"


def test_a_correction_brings_no_later_hold_forward(desk):
    billed(desk, OTA, 10, 10, 10)
    desk.read("2025-08-10", 900)
    correct(desk, MAY10, 111)
    run = desk.bill("2025-08-09")
    assert (run["holds"], [one["usage"] for one in run["documents"]]) == ([], ["1", "-1"])


def test_a_period_waits_for_a_held_one_that_gives_it_a_day(desk):
    billed(desk, OTA, 10, 10, 10, 10)
    correct(desk, "2025-08-10", 900, taken_on="2025-08-09")
    desk.read("2025-09-10", 910)
    assert desk.bill("2025-09-10")["documents"] == []


def test_a_backdated_move_out_is_named_as_the_cause_of_a_void(desk):
    billed(desk, OTA, 30, 30)
    moved_out = desk.do("end_supply", supply_point="P", on=MAY10, reading=130)
    (void,) = desk.bill(JUL10)["documents"]
    assert (void["total"], void["caused_by"]) == (-BILL, moved_out["events"])
