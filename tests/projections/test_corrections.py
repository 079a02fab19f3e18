"""Late facts, and the corrections that they lead to. Expected yen are model-labelled."""

from decimal import Decimal

import pytest

from yakkan.application.commands import Cancel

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
    surcharge,
    tax,
    totals,
    yen,
)


@pytest.fixture(autouse=True)
def _ends_sound(ledger):
    yield
    assert_sound(ledger)


def test_a_corrected_reading_corrects_both_periods_and_names_invoice_and_cause(desk, ledger):
    may, june, _ = billed(desk, HOT, 60, 50, 40)
    before = ledger.invoice(may["number"])
    (event,) = correct(desk, MAY10, 150)["events"]
    down, up = desk.bill("2025-07-15")["documents"]
    assert (down["usage"], down["total"]) == ("-10", yen(HOT, 50) - yen(HOT, 60))
    assert down["tax"] == tax(yen(HOT, 50)) - tax(yen(HOT, 60))
    assert (up["usage"], up["total"]) == ("10", -down["total"])
    assert [down["corrects"], up["corrects"]] == [may["number"], june["number"]]
    assert (up["causes"], up["caused_by"]) == (["usage"], [event])
    assert (up["issued_on"], up["due_on"], up["late_total"]) == ("2025-07-15", "2025-08-14", None)
    assert ledger.invoice(may["number"]) == before


def test_a_reading_moved_to_another_day_moves_both_bounds(desk):
    billed(desk, OTA, 30, 30)
    correct(desk, MAY10, 130, taken_on="2025-05-03")
    first, second = desk.bill(JUN10)["documents"]
    assert (first["period_end"], second["period_start"]) == ("2025-05-03", "2025-05-04")
    assert [first["total"], second["total"]] == [yen(OTA, 30, n) - yen(OTA, 30) for n in (23, 38)]
    assert first["causes"] == second["causes"] == ["period"]


@pytest.mark.parametrize(
    ("estimates", "used", "usages"),
    [
        (1, 70, [40, 30]),
        (1, 25, [12, 13]),
        (2, 90, [40, 40, 10]),
        (2, 50, [40, 5, 5]),
        (2, 10, [3, 3, 4]),
    ],
)
def test_estimates_are_trued_up_to_the_meter(desk, ledger, estimates, used, usages):
    billed(desk, OTA, 40)
    for month in range(6, 6 + estimates):
        desk.do("estimate_reading", supply_point="P", on=f"2025-0{month}-10")
        assert totals(desk.bill(f"2025-0{month}-10")) == [("invoice", yen(OTA, 40))]
    desk.read(f"2025-0{6 + estimates}-10", 140 + used)
    desk.bill("2025-09-01")
    for month, usage in enumerate(usages, 6):
        documents = list(ledger.invoices(month=f"2025-0{month}"))
        assert sum(one.usage for one in documents) == usage
        assert sum(one.total for one in documents) == yen(OTA, usage, extra=-8 * (month == 8))


def test_a_backdated_cancellation_splits_its_period_and_a_preview_equals_the_run(desk, ledger):
    billed(desk, HOT, 60, 60)
    preview = ledger.preview(Cancel(contract="K", on="2025-04-20"))
    assert desk.contract(JUN10)["status"] == "active"
    desk.do("cancel", contract="K", on="2025-04-20")
    run = desk.bill(None)
    split = yen(HOT, 20, 10) + yen(OTA, 40, 20)
    assert totals(run) == [("correction", right - yen(HOT, 60)) for right in (split, yen(OTA, 60))]
    assert [one["causes"] for one in run["documents"]] == [["plan"], ["plan"]]
    unnumbered = [one | {"number": None, "event": None} for one in run["documents"]]
    assert [one.model_dump(mode="json") for one in preview.documents] == unnumbered


def test_a_backdated_approval_reprices_from_the_next_reading(desk):
    billed(desk, OTA, 60, 60)
    desk.join(HOT, "2025-05-01")
    assert totals(desk.bill(JUN10)) == [("correction", yen(HOT, 60) - yen(OTA, 60))]


def test_a_backdated_move_out_voids_later_periods_and_bills_the_next_occupant(desk, ledger):
    billed(desk, HOT, 60, 50, 40)
    desk.do("end_supply", supply_point="P", on="2025-05-25", reading=180)
    desk.do("register_customer", customer="D", name="架空 花子")
    desk.move_in("2025-05-26", 180, customer="D")
    documents = desk.bill(JUL10)["documents"]
    assert [(one["customer"], one["total"]) for one in documents] == [
        ("C", yen(HOT, 20, 15) - yen(HOT, 50)),
        ("D", yen(OTA, 30, 16)),
        ("C", -yen(HOT, 40)),
        ("D", yen(OTA, 40)),
    ]
    assert desk.balance() == yen(HOT, 60) + yen(HOT, 20, 15)


def test_a_correction_never_credits_more_total_or_tax_than_was_billed(desk, ledger):
    billed(desk, OTA, 31, 47)
    for reading in (177, 149, 133):
        correct(desk, JUN10, reading)
        desk.bill(JUN10)
    desk.do("end_supply", supply_point="P", on=MAY10, reading=131)
    (void,) = desk.bill(JUN10)["documents"]
    assert (void["total"], void["tax"], void["causes"]) == (
        -yen(OTA, 2),
        -tax(yen(OTA, 2)),
        ["void"],
    )
    june = list(ledger.invoices(month="2025-06"))
    assert [sum(getattr(one, name) for one in june) for name in ("usage", "total", "tax")] == [
        0
    ] * 3


@pytest.mark.parametrize("with_debts", [True, False])
def test_a_backdated_succession_moves_the_bill_and_its_reversal_moves_it_back(desk, with_debts):
    billed(desk, COGEN, 60, 50)
    desk.do("register_customer", customer="D", name="架空 花子")
    fields = {"customer": "D", "reason": "merger", "with_debts": with_debts}
    passed = desk.do("succeed", contract="K", on="2025-05-20", **fields)
    desk.bill(JUN10)
    kept = 0 if with_debts else yen(COGEN, 60)
    assert desk.balance() == kept
    assert desk.balance(customer="D") == yen(COGEN, 60) + yen(COGEN, 50) - kept
    desk.do("reverse", event=passed["events"][0], reason="wrong contract")
    desk.bill(JUN10)
    assert (desk.balance(), desk.balance(customer="D")) == (yen(COGEN, 60) + yen(COGEN, 50), 0)


@pytest.mark.parametrize(
    ("command", "fields", "extra", "cause"),
    [
        # 100,000 × 0.7720 + 3,550 + 807.5 → 81,560; +11,200; 9.856 → 9.85, which was 3.08.
        ("post_fuel_prices", {"window_end": "2025-03", "lng": 100_000}, "6.77", "fuel_price"),
        ("post_subsidy", {"month": "2025-06", "amount": 10}, "-10", "subsidy"),
    ],
)
def test_a_corrected_figure_reopens_only_the_sites_billed_on_it(
    desk, ledger, command, fields, extra, cause
):
    billed(desk, OTA, 30, 30)
    billed(desk, OTA, 30, point="Q")
    posted = desk.do(command, **fields)
    run = ledger.bill()
    assert (run.examined, run.corrected) == (1, 1)
    assert run.total == yen(OTA, 30, extra=extra) - yen(OTA, 30)
    last = list(ledger.invoices())[-1]
    assert (last.causes, list(last.caused_by)) == ((cause,), posted["events"])


def test_a_subsidy_corrected_to_nothing_is_named_as_the_cause(desk):
    desk.do("post_subsidy", month="2025-05", amount=10)
    billed(desk, OTA, 30)
    posted = desk.do("post_subsidy", month="2025-05", amount=0)
    (correction,) = desk.bill(JUN10)["documents"]
    assert (correction["total"], correction["caused_by"]) == (300, posted["events"])


def revise(desk, effective, **fields):
    """Ota's general tariff, 10 yen a m³ dearer."""
    version = next(v for v in desk.ledger.tariffs("ota") if v.plan == OTA).model_dump(mode="json")
    for table in version["seasons"][0]["tables"]:
        table["unit_price"] = str(Decimal(table["unit_price"]) + 10)
    return desk.do("add_tariff", version=version | {"effective": effective} | fields, reason="new")


@pytest.mark.parametrize(("effective", "periods"), [("2025-06-01", 1), ("2024-01-01", 2)])
def test_a_backdated_or_replaced_version_corrects_the_periods_that_it_covers(
    desk, effective, periods
):
    billed(desk, OTA, 30, 30)
    added = revise(desk, effective)["events"]
    found = [(d["total"], d["causes"], d["caused_by"]) for d in desk.bill(JUN10)["documents"]]
    assert found == [(300, ["tariff"], added)] * periods


def test_a_version_that_splits_a_period_is_a_change_of_tariff_not_of_plan(desk):
    billed(desk, OTA, 30)
    revise(desk, "2025-05-01", transition={"clause": "付則", "rule": "split_by_days"})
    (correction,) = desk.bill(JUN10)["documents"]
    assert correction["total"] == yen(OTA, 20, 20) + yen(OTA, 10, 10, extra=10) - yen(OTA, 30)
    assert correction["causes"] == ["tariff"]


def test_a_revision_prices_new_periods_while_old_bills_replay_unchanged(desk):
    billed(desk, OTA, 30)
    revise(desk, "2025-06-01")
    desk.read(JUN10, 160)
    assert totals(desk.bill(JUN10)) == [("invoice", yen(OTA, 30, extra=10))]


def test_days_paid_in_time_and_then_billed_on_another_invoice_bear_no_surcharge(desk):
    desk.new_supply(COGEN, APR11)
    desk.read(JUN10, 210)
    desk.bill(JUN10)
    desk.pay("2025-06-15", yen(COGEN, 110, 61))
    desk.read(MAY10, 160)
    desk.bill("2025-08-01")
    assert desk.balance() == yen(COGEN, 60) + yen(COGEN, 50) - yen(COGEN, 110, 61)


def removed(desk, on):
    return desk.do("report_equipment_removal", contract="K", on="2025-07-20", removed_on=on)


class TestChuenSettlement:
    def test_only_the_general_part_of_a_split_period_takes_the_late_price(self, desk):
        billed(desk, COGEN, 60, 50)
        removed(desk, "2025-04-21")
        split = yen(COGEN, 20, 10) + late(yen(CHUEN, 40, 20))
        first, second = desk.bill("2025-07-20")["documents"]
        assert first["total"] == split - yen(COGEN, 60)
        assert first["tax"] == tax(split) - tax(yen(COGEN, 60))
        assert second["total"] == late(yen(CHUEN, 50)) - yen(COGEN, 50)
        assert second["causes"] == ["plan", "settlement"]

    def test_a_surcharge_already_incurred_counts_towards_it(self, desk):
        billed(desk, COGEN, 60)
        desk.pay("2025-06-05", yen(COGEN, 60))
        removed(desk, APR11)
        owed = late(yen(CHUEN, 60))
        assert totals(desk.bill("2025-07-20")) == [("correction", owed - late(yen(COGEN, 60)))]
        assert desk.balance() == owed - yen(COGEN, 60)

    def test_a_period_unpaid_at_the_time_bears_no_further_surcharge(self, desk):
        billed(desk, COGEN, 60)
        removed(desk, APR11)
        desk.bill("2025-07-20")
        desk.pay("2025-12-01", late(yen(CHUEN, 60)))
        assert desk.balance() == 0

    def test_a_period_first_billed_after_the_report_is_an_ordinary_bill(self, desk):
        billed(desk, COGEN, 60)
        desk.read(JUN10, 210)
        removed(desk, "2025-05-11")
        assert totals(desk.bill("2025-07-20")) == [("invoice", yen(CHUEN, 50))]

    def test_reversing_the_removal_restores_the_plan_and_its_surcharge(self, desk):
        billed(desk, COGEN, 60)
        desk.pay("2025-06-05", yen(COGEN, 60))
        removal = removed(desk, APR11)
        desk.bill("2025-07-20")
        reverse(desk, removal)
        desk.bill("2025-07-21")
        assert desk.balance() == surcharge(yen(COGEN, 60))

    @pytest.mark.parametrize("reversed_first", [True, False])
    def test_it_stands_when_the_day_of_removal_is_put_right(self, desk, reversed_first):
        billed(desk, COGEN, 60, 50)
        removal = removed(desk, "2025-05-11")
        desk.bill("2025-07-20")
        if reversed_first:
            reverse(desk, removal)
        removed(desk, APR11)
        desk.bill("2025-07-21")
        assert desk.balance() == late(yen(CHUEN, 60)) + late(yen(CHUEN, 50))

    def test_it_never_reaches_the_next_occupant(self, desk):
        billed(desk, COGEN, 60)
        removed(desk, APR11)
        desk.do("end_supply", supply_point="P", on="2025-04-20", reading=120)
        desk.do("register_customer", customer="D", name="架空 花子")
        desk.move_in("2025-04-21", 120, customer="D")
        desk.bill("2025-07-20")
        assert desk.balance() == late(yen(CHUEN, 20, 10, extra=-5))  # April's subsidy.
        assert desk.balance(customer="D") == yen(CHUEN, 40, 20)

    def test_a_reading_moved_by_a_day_does_not_draw_the_next_period_in(self, desk):
        billed(desk, COGEN, 60)
        removed(desk, APR11)
        desk.read(JUN10, 210)
        correct(desk, MAY10, 160, taken_on="2025-05-09")
        desk.bill("2025-07-20")
        assert desk.balance() == late(yen(CHUEN, 60, 29)) + yen(CHUEN, 50)
