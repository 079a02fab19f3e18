"""What-if, plan advice and the month's unit prices."""

from decimal import Decimal

import pytest

from yakkan.application.tariffs.what_if import Scenario
from yakkan.domain.refusal import Refusal
from yakkan.domain.tariff.plan import PlanVersion

from support import ELIGIBLE
from support.money import CHUEN, COGEN, HOT, JUN10, OTA, billed, day, yen


def draft(ledger, effective):
    """Ota's general tariff, 10 yen a m³ dearer."""
    version = next(v for v in ledger.tariffs("ota") if v.plan == OTA).model_dump()
    for table in version["seasons"][0]["tables"]:
        table["unit_price"] += 10
    return PlanVersion.model_validate(version | {"effective": effective})


def test_a_draft_tariff_gives_the_change_its_spread_and_the_most_affected(desk, ledger):
    billed(desk, OTA, 30, 40)
    billed(desk, OTA, 2, point="Q", customer="D")
    billed(desk, HOT, 60, point="R", customer="E")
    last = next(ledger.history())
    found = ledger.what_if(Scenario(drafts=(draft(ledger, "2027-01-01"),)))
    assert (found.bills, found.change, found.unpriced) == (4, 720, 0)
    assert found.before == sum(yen(OTA, usage) for usage in (30, 40, 2)) + yen(HOT, 60)
    assert [(one.name, one.change) for one in found.most_affected] == [("C", 700), ("D", 20)]
    assert [band.label for band in found.spread if band.customers] == ["0%", "0…+2%", "+2…+5%"]
    assert (
        ledger.what_if(Scenario(drafts=(draft(ledger, "2025-06-01"),), as_dated=True)).change == 400
    )
    assert next(ledger.history()) == last


@pytest.mark.parametrize(
    ("scenario", "extra"),
    [
        ({"fuel_prices": {"lng": 100_000}}, "6.77"),  # 81,560; +11,200; 9.85, which was 3.08.
        ({"fuel_percent": -10}, "-6.43"),  # 66,450; −3,800; −3.344 acts as −3.35.
    ],
)
def test_other_fuel_prices_reprice_the_chosen_months(desk, ledger, scenario, extra):
    billed(desk, OTA, 30, 40)
    billed(desk, CHUEN, 30, 40, point="Q")
    found = ledger.what_if(Scenario(**scenario, company="ota", first_month="2025-06"))
    assert (found.before, found.after) == (yen(OTA, 40), yen(OTA, 40, extra=extra))


def test_advice_prices_the_past_under_each_plan_and_asks_what_it_does_not_know(desk, ledger):
    billed(desk, OTA, 60, 50)
    (advice,) = ledger.advice("C")
    hot, general = advice.options
    assert (hot.plan, hot.total, hot.eligible) == (HOT, yen(HOT, 60) + yen(HOT, 50), "ask")
    assert (general.current, hot.saving) == (True, yen(OTA, 60) + yen(OTA, 50) - hot.total)
    for change, eligible in (({}, "yes"), ({"max_hourly_m3": 17}, "no")):
        assert ledger.advice("C", facts=ELIGIBLE[HOT] | change)[0].options[0].eligible == eligible


def test_advice_shows_the_bar_and_arrears(desk, ledger):
    billed(desk, COGEN, 60, 50)
    desk.do("cancel", contract="K", on=JUN10)
    plan = ledger.advice("C", as_of=day("2025-07-05"))[0].options[0]
    assert [(found.code, found.clause) for found in plan.findings] == [
        ("reapplication_bar", "5(5)"),
        ("arrears", "5(7)"),
    ]


def test_advice_takes_only_the_last_twelve_months(desk, ledger):
    desk.new_supply(OTA, "2024-12-11")
    assert [option.total for option in ledger.advice("C")[0].options] == [None, None]
    for n in range(14):
        desk.read(f"{2025 + n // 12}-{n % 12 + 1:02}-10", 110 + 10 * n)
    (advice,) = ledger.advice("C")
    assert (advice.periods, advice.usage, advice.period_start) == (12, 120, day("2025-02-11"))


@pytest.mark.parametrize("plan", ELIGIBLE)
def test_advice_on_the_current_plan_equals_what_was_billed(desk, ledger, plan):
    company = plan.partition("/")[0]
    desk.register(company)
    desk.move_in("2025-03-11")
    desk.join(plan, "2025-03-20")
    desk.do("end_supply", supply_point="P", on="2025-12-01", reading=200)
    desk.read("2025-04-10", 130)
    desk.read("2025-05-10", 160)
    april, may, _ = desk.bill(None)["documents"]
    options = {one.plan: one for one in ledger.advice("C", as_of=day("2025-05-20"))[0].options}
    assert options[plan].current
    assert all(one.total for one in options.values())
    earlier = {o.plan: o.total for o in ledger.advice("C", as_of=day("2025-04-20"))[0].options}
    assert earlier[f"{company}/general"] == april["total"]
    assert options[plan].total - earlier[plan] == may["total"]


def test_the_unit_price_table_gives_each_table_after_adjustment_and_subsidy(ledger):
    table = ledger.unit_prices("ota", "2025-09")
    assert table.window == ("2025-04", "2025-06")
    hot = [price.unit_price for price in table.prices if price.plan == HOT]
    assert hot == [Decimal(base) + Decimal("3.08") - 10 for base in ("206.53", "169.85", "138.20")]

    # 95,000 − 87,530 → 7,400; × 0.215 ÷ 100 = 15.91, before tax and with no subsidy.
    eco = ledger.unit_prices("tomakomai", "2025-09").prices[0]
    assert (eco.unit_price, eco.unit_price_with_tax) == (Decimal("331.43"), Decimal("364.573"))
    assert len(ledger.unit_prices("tsuyama", "2026-01").on_general) == 2
    with pytest.raises(Refusal, match="no price"):
        ledger.unit_prices("ota", "2026-11")
