"""Districts, fuel adjustments on any series, and contract quantities."""

from decimal import Decimal

import pytest

from support import lines as k
from support import tariffs as t

POSTED = {"clause": "posted"}
DISTRICTS = {
    "town": {"name": "町", "gas": "city", "standard_heat_mj": 45},
    "hill": {"name": "丘", "standard_heat_mj": 90},
}
HILL = {"hill": {"seasons": k.seasons(k.table(unit_price=400))}}
CP = k.formula(
    base_price=80000,
    coefficient="0.2",
    products=[{"of": ["cp", "usd"]}],
    constant=5000,
    window={"months": 2, "lag": 1, "rounding": "none"},
    windows={"usd": {"months": 1, "lag": 2, "rounding": "none"}},
)


def test_a_district_has_its_own_tables_and_kind_of_gas(shop):
    shop.open(k.version(districts=HILL), district="town", districts=DISTRICTS, since="2025-07-11")
    assert shop.months(8) == [3000 - 8 * 10]
    shop.at("amend_supply_point", "2025-09-01", district="hill")
    assert shop.months(9) == [5000]
    assert [shop.close(month).subsidy_to_reclaim for month in ("2025-08", "2025-09")] == [80, 0]
    refused = shop.not_at("amend_supply_point", "2025-09-01", district="hil")
    assert "hill, town" in refused["message"]
    listed = shop.ledger.unit_prices("kaku", "2025-09").prices
    assert {p.district: p.unit_price for p in listed} == {None: 200, "hill": 400, "town": 190}


def test_a_company_that_names_no_gas_gives_the_subsidy(shop):
    shop.open(k.version(), gas=None, since="2025-07-11")
    assert shop.months(8) == [2920]


def test_a_point_with_no_district_is_held_where_every_price_needs_one(shop):
    shop.open(k.version(seasons=[], districts=HILL), districts=DISTRICTS)
    shop.read("2025-05-10", 110)
    (hold,) = shop.bill("2025-05-10")["holds"]
    assert "priced by district" in hold["message"]
    shop.at("amend_supply_point", k.MOVED_IN, district="hill")
    assert shop.totals("2025-05-10") == [5000]


def test_a_capacity_goes_by_the_districts_heat_value(shop):
    rules = k.contract("kw") | {"capacity": {"clause": "3", "fact": "kw", "change_clause": "4"}}
    plus = k.version(plan=k.PLAN, contract=rules, seasons=k.seasons(k.table(per_capacity=100)))
    shop.open(k.version(), plus, district="hill", districts=DISTRICTS, standard_heat_mj=45)
    shop.join(k.PLAN, "2025-05-01", facts={"kw": 100})
    assert shop.months(5, 6) == [3000, 3400]  # 100 × 3.6 ÷ 90


def test_a_posted_adjustment_is_waited_for_and_the_most_particular_counts(shop):
    shop.open(k.version(posted_adjustment=POSTED), district="hill", districts=DISTRICTS)

    def post(month, amount, **place):
        shop.do("post_adjustment", company="kaku", month=month, amount=amount, **place)

    shop.read("2025-05-10", 100)
    assert [one["code"] for one in shop.bill("2025-05-10")["holds"]] == ["fuel_price_missing"]
    post("2025-05", 1)
    post("2025-06", "-9.5")
    assert shop.totals("2025-05-10") + shop.months(6) == [1000, 2905]
    post("2025-06", 50, district="town")
    assert shop.totals("2025-06-11") == []
    post("2025-06", 23, district="hill")
    said = [t.pick(one, "total", "causes") for one in shop.run("2025-06-12")]
    assert said == [(325, ["fuel_price"])]


def test_a_series_corrects_the_months_whose_window_holds_it(shop):
    shop.open(k.version(fuel=CP))

    def post(month, **series):
        return shop.do("post_fuel_prices", window_end=month, monthly=True, series=series)

    for month in range(3, 8):
        post(f"2025-{month:02}", cp=500, usd=150)
    assert shop.months(5, 6, 7, 8) == [3000] * 4  # 500 × 150 + 5,000 is the base price.
    post("2025-05", cp=520)  # 510 × 150 is 1,500 more, and 0.2 × 15 × 1.1 = 3.3.
    said = [t.pick(one, "period_end", "total") for one in shop.run("2025-08-11")]
    assert said == [("2025-06-10", 33), ("2025-07-10", 33)]
    post("2025-03", usd=140)
    said = [t.pick(one, "period_end", "total") for one in shop.run("2025-08-12")]
    assert said == [("2025-05-10", -110)]
    misspelt = shop.refused("post_fuel_prices", window_end="2025-05", series={"pc": 1})
    assert "cp, usd" in misspelt["message"]


@pytest.mark.parametrize(
    ("keys", "prices"),
    [
        ({}, [180, 195, 205, 220]),
        ({"cap": 51000, "floor": 48500}, [185, 195, 205, 210]),
        ({"dead_band": 500}, [180, 200, 200, 220]),
        ({"dead_band": 500, "excess_only": True}, [185, 200, 200, 215]),
    ],
)
def test_limits_on_an_adjustment(keys, prices):
    formula = k.formula(base_price=50000, coefficient=1, weights={"mb": 1}, **keys)
    stated = k.version(fuel=formula, tax=k.ADDED)
    given = 48000, 49500, 50500, 52000
    assert [k.quote(stated, 1, prices={"mb": one}).unit_price for one in given] == prices


def test_a_district_has_its_own_formula():
    own = k.formula(base_price=50000, coefficient="0.1", weights={"propane": 1})
    stated = k.version(posted_adjustment=POSTED, districts={"hill": {"fuel": own}})
    assert k.quote(stated, 1, district="hill", prices={"propane": 51000}).unit_price == Decimal(
        "201.1"
    )


def test_quantities_are_needed_for_approval_and_change_at_renewal(shop):
    each = {"per_quantity": {"peak": 10}}
    by = {"clause": "load", "of": "annual", "over": "peak", "times": 100, "per": 12}
    tables = k.table("low", up_to=74, **each), k.table("high", unit_price=100, **each)
    plus = k.version(
        k.line("welcome", amount=1, for_months=4),
        plan=k.PLAN,
        contract=k.contract("annual", "peak"),
        seasons=k.seasons(*tables, tables_by=by),
    )
    shop.open(k.version(), plus)
    assert "peak" in t.reapply(shop, k.PLAN, "2025-05-01", facts={"annual": 899})["message"]
    shop.join(k.PLAN, "2025-05-01", facts={"annual": 899, "peak": 100})  # 74.9%, cut to 74.
    assert shop.months(5, 6) == [3000, 3999]
    shop.do("change_capacity", contract="K", on="2025-06-20", facts={"peak": 50})
    # The term ends on 08-10, and the discount a month later: new quantities do not prolong it.
    assert shop.months(7, 8, 9, 10, 11) == [3999, 3999, 2499, 2500, 2500]


def test_an_adjustment_far_from_the_month_before_is_warned_of(shop):
    shop.open(k.version(posted_adjustment=POSTED))
    posts = [("2025-05", "-9.5"), ("2025-06", "12.5"), ("2025-07", "125")]
    results = [shop.do("post_adjustment", company="kaku", month=m, amount=yen) for m, yen in posts]
    assert [len(one["warnings"]) for one in results] == [0, 0, 1]
