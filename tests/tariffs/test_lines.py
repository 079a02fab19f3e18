"""Each kind of line on a real bill: its size, its proration, and its share of a split period."""

from decimal import Decimal

import pytest

from yakkan.application.tariffs.what_if import Scenario
from yakkan.domain.refusal import Refusal

from support import lines as k
from support import tariffs as t

EVERY_KIND = (
    k.line("flat", amount=300),
    k.line("share", rate="0.1", on=["usage"], cap=400),
    k.line("each", amount=2, per="m3"),
    k.line("whole", amount=70, prorated=False),
    k.line("fee", "fee", amount=110),
    k.line("help", "subsidy", amount=500),
)
THREE_PART = k.seasons(k.table(blocks=k.BLOCKS, equipment=200))
ONCE = [("whole", -70), ("fee", 110), ("help", -500)]
SPLIT = {"effective": "2025-04-21", "transition": {"clause": "x", "rule": "split_by_days"}}


def test_a_short_period_has_its_share_of_what_is_monthly(shop):
    shop.open(k.version(*EVERY_KIND, seasons=THREE_PART), since="2025-04-26")
    invoice = shop.use("2025-05-10", 12)  # 15 days, so the first block ends at 5 m³.
    table = [("basic", 500), ("equipment", 100), ("usage", 1500), ("usage", 1400)]
    assert k.amounts(invoice) == [*table, ("flat", -150), ("share", -200), ("each", -24), *ONCE]
    assert t.pick(invoice, "total", "tax") == (2666, 242)


def test_blocks_can_keep_their_width(shop):
    shop.open(k.version(seasons=THREE_PART, blocks_prorated=False), since="2025-04-26")
    assert k.amounts(shop.use("2025-05-10", 12))[2:] == [("usage", 3000), ("usage", 400)]


def test_a_split_period_shares_them_by_days_and_has_the_rest_once(shop):
    stated = k.version(*EVERY_KIND, seasons=THREE_PART)
    shop.open(stated, stated | SPLIT)
    invoice = shop.use("2025-05-10", 30)  # 10 days and 10 m³, then 20 and 20.
    first = ["333.33", "66.66", 900, 1400, -100, "-133.33", -20]
    second = ["666.66", "133.33", 1800, 2800, -200, "-266.66", -40]
    assert [yen for _, yen in k.amounts(invoice)[:-3]] == [*map(Decimal, first + second)]
    assert k.amounts(invoice)[-3:] == ONCE
    assert invoice["total"] == 2446 + 4893 - 70 + 110 - 500


def test_a_share_that_is_worked_once_is_of_both_parts(shop):
    once = k.line("once", rate="0.1", on=["usage"], usage_price="base", prorated=False)
    dearer = k.version(once, seasons=k.seasons(k.table(unit_price=300)), **SPLIT)
    shop.open(k.version(), dearer)
    assert k.amounts(shop.use("2025-05-10", 30)) == [("once", -(2000 + 6000) // 10)]


def test_a_minimum_charge_follows_the_discounts_and_is_prorated(shop):
    stated = k.version(k.line("flat", amount=300), seasons=k.seasons(k.table(minimum=1500)))
    assert [k.quote(stated, usage).total for usage in (0, 4, 5)] == [1500, 1500, 1700]
    shop.open(stated, since="2025-04-26")
    assert k.amounts(shop.use("2025-05-10", 1))[-1] == ("minimum", 750 - (500 + 200 - 150))


@pytest.mark.parametrize(
    ("lines", "total"),
    [
        ([{"rate": "0.1"}, {"rate": "0.1"}], 2430),
        ([{"rate": "0.1"}, {"rate": "0.1", "on": ["basic", "usage"]}], 2400),
        ([{"amount": 100, "group": "g"}, {"rate": "0.1", "group": "g"}], 2700),
        ([{"amount": 5000}, {"amount": 1}], 0),
        ([{"amount": 5000, "on": ["basic"]}], 2000),
        ([{"amount": 100, "months": [6]}, {"amount": 10, "months": [7]}], 2900),
        ([{"amount": 100, "tables": ["A"]}, {"amount": 10, "tables": ["B"]}], 2900),
        ([{"bands": [{"up_to": 9, "amount": 1}, {"amount": 100}]}], 2900),
        ([{"rate": "0.0333", "rounding": {"mode": "half_up", "unit": 10}}], 2900),
        ([{"amount": 100, "tax": "added"}], 2890),
        ([{"rate": "0.0333", "kind": "fee"}], 3099),
    ],
)
def test_lines_on_three_thousand_yen(lines, total):
    stated = [k.line(f"line-{n}", **keys) for n, keys in enumerate(lines)]
    tables = k.seasons(k.table(up_to=10), k.table("B"))
    assert k.quote(k.version(*stated, seasons=tables), 10).total == total


@pytest.mark.parametrize(
    ("keys", "figures"),
    [
        ({"kind": "fee", "amount": 100, "tax": "included"}, (3400, 309)),
        ({"kind": "fee", "amount": 100}, (3410, 310)),
        ({"kind": "fee", "amount": 100, "tax": "none"}, (3400, 300)),
        ({"amount": 55, "tax": "included"}, (3245, 295)),
        ({"kind": "subsidy", "amount": 500, "tax": "none"}, (2800, 300)),
    ],
)
def test_a_line_with_its_own_tax_treatment(shop, keys, figures):
    shop.open(k.version(k.line("x", **keys), tax=k.ADDED))
    assert t.pick(shop.use("2025-05-10"), "total", "tax") == figures


def test_the_sum_the_late_price_and_the_tax_each_have_a_rounding(shop):
    rounding = {"sum": {"mode": "down", "unit": 10}, "late_price": "up", "tax": "up"}
    prices = k.seasons(k.table(basic=1019))
    shop.open(k.version(seasons=prices, rounding=rounding), late_charge="late_price")
    bill = shop.use("2025-05-10")["bill"]
    assert t.pick(bill, "total", "tax", "late_total", "late_tax") == (3010, 274, 3101, 282)


def test_a_fee_bears_no_late_price_and_a_discount_lowers_it(shop):
    lines = k.line("off", amount=1000, pays_by=["slip"]), k.line("fee", "fee", amount=330)
    shop.open(k.version(*lines), late_charge="late_price")
    assert t.pick(shop.use("2025-05-10")["bill"], "total", "late_total") == (2330, 2060 + 330)


def test_a_corrected_reading_moves_a_subsidy_between_bills_and_in_the_close(shop):
    shop.open(k.version(k.line("help", "subsidy", amount=4000, total_cap=4000)))
    assert shop.months(5, 6, 7) == [0, 2000, 3000]
    shop.at("correct_reading", "2025-05-10", reading=105, reason="Misread")
    assert [one["bill"]["total"] for one in shop.run("2025-08-01")] == [0, 2000]
    assert (
        shop.close("2025-08").local_subsidies == ()
    )  # 2,000 and 2,000 in place of 3,000 and 1,000.
    shop.do("add_tariff", version=k.version(), reason="It was not granted")
    assert shop.totals("2025-09-01") == [2000, 2000]
    (moved,) = shop.close("2025-09").local_subsidies
    assert (moved.bills, moved.to_reclaim, shop.close("2025-09").subsidy_to_reclaim) == (
        -2,
        -4000,
        0,
    )


def test_what_if_and_advice_price_the_lines(shop):
    everyone = k.line("set", option="set", amount=100, every_plan=True)
    cheaper = k.version(k.line("plus", rate="0.1"), plan=k.PLAN)
    shop.open(k.version(everyone), cheaper)
    shop.at("start_option", k.MOVED_IN, option="set")
    shop.at("add_charge", k.MOVED_IN, charge="repair", amount=5000, description="修理")
    assert shop.months(5, 6) == [7900, 2900]
    (advice,) = shop.ledger.advice("C")
    assert [(one.plan, one.total) for one in advice.options] == [(k.PLAN, 5200), (k.GENERAL, 5800)]
    draft = k.version(everyone | {"amount": 250})
    assert shop.ledger.what_if(Scenario(drafts=[draft])).change == -300


def test_what_if_refuses_a_series_that_no_tariff_has(ledger):
    with pytest.raises(Refusal, match="lgn is not a series"):
        ledger.what_if(Scenario(fuel_prices={"lgn": 90000}))
