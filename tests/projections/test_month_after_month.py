"""A change reaches the right month's bill, whenever it was recorded. Yen are model-labelled."""

from decimal import Decimal

import pytest

from yakkan.application.unit_of_work.reader import Reader

from support import tariffs as t
from support.money import (
    APR11,
    CHUEN,
    COGEN,
    HOT,
    JUL10,
    JUN10,
    MAY10,
    OTA,
    assert_sound,
    billed,
    correct,
    late,
    reverse,
    tax,
    totals,
    yen,
)

ONE, TWO = "tsuyama/summer-ac-1", "tsuyama/summer-ac-2"
METER = {"supply_point": "P"}


def plans(desk, on, reading):
    return t.parts(t.invoice(desk, on, reading), "plan", "start", "end")


def test_the_period_after_a_change_of_type_is_all_on_the_new_type(desk):
    desk.new_supply(ONE, APR11)
    desk.do("change_type", contract="K", on="2025-05-01", plan=TWO, override="agreed")
    assert plans(desk, MAY10, 130) == [(ONE, APR11, MAY10)]
    assert plans(desk, JUN10, 160) == [(TWO, "2025-05-11", JUN10)]


def test_a_contract_of_one_day_prices_that_day(desk):
    desk.new_supply(HOT, APR11)
    desk.do("cancel", contract="K", on=APR11)
    assert plans(desk, MAY10, 130) == [(HOT, APR11, APR11), (OTA, "2025-04-12", MAY10)]


def test_a_contract_cancelled_before_its_start_hides_no_later_one(desk):
    desk.new_supply(OTA, APR11)
    desk.join(HOT, "2025-04-15")
    desk.do("cancel", contract="K", on="2025-04-20", reason="temporary_disuse")
    desk.join(HOT, "2025-05-15", "L")
    assert [plans(desk, on, 100)[0][0] for on in (MAY10, JUN10, JUL10)] == [OTA, OTA, HOT]


def test_an_objection_made_months_before_ends_the_plan_on_its_day(desk):
    desk.new_supply(HOT, "2025-01-11")
    desk.do("decline_renewal", contract="K", on="2025-01-20")
    for on in ("2025-02-10", "2025-03-10"):
        t.invoice(desk, on, 100)
    assert plans(desk, "2025-04-10", 130) == [
        (HOT, "2025-03-11", "2025-03-31"),
        (OTA, "2025-04-01", "2025-04-10"),
    ]


def test_an_exchange_and_a_correction_to_its_new_meter_reach_the_bill(desk):
    billed(desk, OTA, 30)
    desk.do("exchange_meter", **METER, on="2025-05-20", old_reading=140, new_reading=0)
    assert t.invoice(desk, JUN10, 25)["total"] == yen(OTA, 35)
    correct(desk, "2025-05-20", 5, of="new_meter")
    desk.bill(JUL10)
    assert desk.balance() == 2 * yen(OTA, 30)


def test_a_move_out_on_a_reading_day_is_corrected_with_that_reading(desk):
    billed(desk, OTA, 30)
    desk.do("end_supply", **METER, on=MAY10, reading=130)
    correct(desk, MAY10, 120)
    desk.bill(JUN10)
    assert desk.balance() == yen(OTA, 20)


def test_a_supply_ends_once(desk):
    billed(desk, OTA, 30)
    desk.do("end_supply", **METER, on="2025-05-20", reading=140)
    assert (
        desk.refused("end_supply", **METER, on="2025-05-15", reading=135)["code"] == "invalid_state"
    )


def test_a_new_reading_day_moves_no_earlier_start(desk):
    desk.new_supply(OTA, APR11)
    desk.do("amend_supply_point", **METER, on="2025-06-01", reading_day=20)
    assert desk.join(HOT, "2025-05-01")["contract"]["starts_on"] == "2025-05-11"
    desk.do("cancel", contract="K", on="2025-05-20", reason="temporary_disuse")
    assert desk.join(HOT, "2025-06-01", "L")["contract"]["starts_on"] == "2025-06-21"


def test_a_setting_applies_to_a_period_that_ends_on_its_day_and_a_tax_rate_does_not(desk):
    t.add_version(desk, OTA, "2025-04-01")
    desk.do("post_tax_rate", effective=MAY10, rate="0.25")
    desk.do("change_settings", company="ota", effective=MAY10, changes={"due_days": 10})
    (bill,) = billed(desk, OTA, 30)
    assert t.pick(bill, "total", "tax", "due_on") == (4000, 363, "2025-05-20")


def test_a_subsidy_above_the_unit_price_holds_the_bill(desk):
    t.add_version(desk, OTA, "2025-04-01", unit_price=7)
    desk.new_supply(OTA, "2025-07-11")
    desk.read("2025-08-10", 130)  # August's subsidy is 8 yen.
    assert [hold["code"] for hold in desk.bill("2025-08-10")["holds"]] == ["unit_price_negative"]


@pytest.mark.parametrize(("removed", "on_the_plan"), [("2025-04-21", 10), (MAY10, 29)])
def test_a_settlement_takes_the_late_price_from_the_day_of_removal(desk, removed, on_the_plan):
    billed(desk, COGEN, 60)
    desk.do("report_equipment_removal", contract="K", on=JUN10, removed_on=removed)
    (settlement,) = desk.bill(JUN10)["documents"]
    off = 30 - on_the_plan
    assert t.parts(settlement, "usage", "charge") == [
        (Decimal(2 * on_the_plan), yen(COGEN, 2 * on_the_plan, on_the_plan)),
        (Decimal(2 * off), late(yen(CHUEN, 2 * off, off))),
    ]


def test_a_settlement_counts_the_surcharge_and_its_tax_and_has_no_late_price(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", yen(COGEN, 60))
    desk.do("report_equipment_removal", contract="K", on=JUN10, removed_on=APR11)
    (settlement,) = desk.bill(JUN10)["documents"]
    right, charged = late(yen(CHUEN, 60)), late(yen(COGEN, 60))
    assert t.pick(settlement, "total", "tax") == (right - charged, tax(right) - tax(charged))
    assert settlement["bill"]["late_total"] is None


def test_a_missed_reading_that_turns_up_divides_the_period_already_billed(desk):
    desk.new_supply(OTA, APR11)
    desk.read(MAY10, 130)
    desk.read(JUL10, 190)
    desk.bill(JUL10)
    desk.read(JUN10, 150)
    found = [(d["kind"], d["period_end"], d["usage"]) for d in desk.bill(JUL10)["documents"]]
    assert found == [("correction", JUN10, "-40"), ("invoice", JUL10, "40")]
    assert desk.balance() == yen(OTA, 30) + yen(OTA, 20) + yen(OTA, 40)


@pytest.mark.parametrize(("quiet_months", "held"), [(11, 0), (12, 1)])
def test_a_high_month_vouches_for_the_next_twelve_periods_only(desk, quiet_months, held):
    desk.new_supply(OTA, "2024-04-11")
    dial = 100
    for count, usage in enumerate([200, *[10] * quiet_months, 200]):
        year, month = divmod(4 + count, 12)
        on, dial = f"{2024 + year}-{month + 1:02}-10", dial + usage
        desk.read(on, dial)
        run = desk.bill(on)
    assert run["held"] == held


@pytest.mark.parametrize("checkpointed", [True, False])
def test_days_that_were_voided_come_back_as_a_correction(desk, ledger, checkpointed):
    billed(desk, COGEN, 60)
    misplaced = desk.read(JUN10, 260)
    desk.bill(JUN10)
    reverse(desk, misplaced)
    desk.bill("2025-06-11")
    desk.read("2025-06-12", 210)
    if not checkpointed:
        with ledger.runtime.store.write() as tx:
            tx.connection.exec_driver_sql(
                "update billing_queue set meter_version = null, checkpoint = null"
            )
    assert totals(desk.bill("2025-06-12")) == [("correction", yen(COGEN, 50))]


def test_an_estimate_is_at_least_what_the_cancellation_reading_showed(desk):
    desk.new_supply(ONE, APR11)
    t.invoice(desk, MAY10, 400)
    desk.do("cancel", contract="K", on="2025-06-05", reading=900)
    desk.do("estimate_reading", **METER, on=JUN10)
    (estimated,) = desk.bill(JUN10)["documents"]
    assert t.parts(estimated, "plan", "usage") == [(ONE, 500), ("tsuyama/general", 0)]
    assert t.parts(t.invoice(desk, JUL10, 950), "plan", "usage") == [("tsuyama/general", 50)]


def test_an_estimate_beyond_a_later_cancellation_reading_is_cut_back_to_it(desk):
    desk.new_supply(ONE, APR11)
    t.invoice(desk, MAY10, 400)
    desk.do("estimate_reading", **METER, on=JUN10)
    desk.bill(JUN10)
    desk.do("cancel", contract="K", on="2025-06-15", reading=600)
    desk.read(JUL10, 900)
    assert [t.parts(one, "plan", "usage") for one in desk.bill(JUL10)["documents"]] == [
        [(ONE, 200)],
        [(ONE, 0), ("tsuyama/general", 300)],
    ]


def test_routine_months_are_billed_without_reading_the_history(desk, ledger, monkeypatch):
    billed(desk, OTA, 30)
    desk.pay("2025-05-12", 2 * yen(OTA, 30) + 1000)
    desk.do("estimate_reading", **METER, on=JUN10)
    loaded = []

    def run():
        with monkeypatch.context() as patch:
            patch.setattr(Reader, "history", loaded.append)
            return ledger.bill().total

    assert run() == yen(OTA, 30)
    desk.do("exchange_meter", **METER, on="2025-06-20", old_reading=170, new_reading=0)
    assert run() == 0
    desk.read(JUL10, 25)
    assert run() == yen(OTA, 35)
    assert not loaded
    assert [row.balance for row in ledger.receivables("ota")] == [yen(OTA, 35) - 1000]
    assert_sound(ledger)
