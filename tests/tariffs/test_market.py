"""Seven whole tariffs and ten single rules that other retailers publish.

Each folder of market/, and each test of a rule, names its source. Totals that are not called
published are model-labelled. Where a rule comes with no table, it is tried on the made-up one of
`support.lines`.
"""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from support import lines as k
from support import yakkan
from support.bank import ACCOUNT

MARKET = Path(__file__).with_name("market")
EFFICIENT = {"options": ["high-efficiency"]}
QUOTES = {
    # Published.
    "shimizu-lp": [("5.5", {}, 6182)],
    "mklpg-lp": [("1.4", {}, 2499), ("6.4", {}, 5207), ("12.4", {}, 8124), ("18.4", {}, 10695)],
    "itanen-lp": [("8.0", {}, 9468)],
    "sugai-three-part": [("12", {}, 11075)],
    "kepco-set": [("31", {"adjustment": "-9.00", "options": ["set"]}, 4963)],
    # Worked from the published tables.
    "saibu-high-efficiency": [
        ("15", {"district": "mj45"}, 4530),  # 896.40 + 242.28 × 15
        ("15", {"district": "mj46"}, 4606),  # 1,112.40 + 232.94 × 15
        ("15", {"district": "mj45"} | EFFICIENT, 4530 - 91),
        ("0", {"district": "mj45"} | EFFICIENT, 896),
        ("600", {"district": "mj45"} | EFFICIENT, 126867 - 2160),
    ],
    "kamaishi-estates": [
        ("8", {"district": "kamihirata", "adjustment": "23.00"}, 4383 + 438),
        ("8.1", {"district": "village_house", "adjustment": "23.00"}, 4361 + 436),
    ],
}


@pytest.mark.parametrize("name", QUOTES)
def test_a_whole_tariff_gives_its_totals(name, tmp_path):
    ask = {"plan": f"{name}/general", "period_end": "2025-06-10"}
    asks = (json.dumps(ask | {"usage": usage} | more) for usage, more, _ in QUOTES[name])
    (file := tmp_path / "quotes.jsonl").write_text("\n".join(asks))
    ran = yakkan("quote", "--json", "--file", file, "--tariff", MARKET / name)
    assert [one["total"] for one in ran.lines] == [total for *_, total in QUOTES[name]]
    assert yakkan("tariff", "check", MARKET / name).status == 0


def test_the_equipment_charge_is_shown_at_nothing():
    ask = "sugai-three-part/general", 12, "--period-end", "2025-06-10", "--json"
    (quoted,) = yakkan("quote", *ask, "--tariff", MARKET / "sugai-three-part").lines
    shown = [(one["kind"], Decimal(one["amount"])) for one in quoted["lines"]]
    assert shown == [("basic", 2000), ("equipment", 0), ("usage", 6740), ("usage", 1328)]


def test_tokyo_danran_has_exclusive_capped_options_and_a_winter():
    # https://home.tokyo-gas.co.jp/gas/ryokin/danran/index.html
    sizes = ("bath", "0.03", 2619), ("eco", "0.03", 2619), ("both", "0.06", 5238)
    lines = [
        k.line(name, option=name, rate=rate, cap=cap, at_zero=False, rounding="down", group="one")
        for name, rate, cap in sizes
    ]
    winter = k.seasons(k.table(unit_price=150), months=[12, 1, 2, 3, 4])
    stated = k.version(*lines, seasons=winter + k.seasons(k.table(), months=[*range(5, 12)]))

    def total(usage, *options, end="2025-06-10"):
        return k.quote(stated, usage, end, options=options).total

    assert [total(20), total(20, "bath"), total(20, "bath", "both")] == [5000, 4850, 4700]
    assert [total(500, "eco"), total(500, "both")] == [101000 - 2619, 101000 - 5238]
    assert [total(0, "both"), total(20, "eco", end="2025-04-30")] == [1000, 4000 - 120]


def test_izumi_set_has_a_rate_that_goes_by_usage():
    # https://izumigas.co.jp/gas/basis
    bands = [{"up_to": 15, "rate": "0.005"}, {"up_to": 122, "rate": "0.015"}, {"rate": "0.03"}]
    stated = k.version(k.line("set", bands=bands, on=["basic", "usage"], usage_price="adjusted"))
    totals = [k.quote(stated, usage, adjustment=10).total for usage in (15, 16, 122, 123)]
    # 4,150 × 0.995, 4,360 × 0.985, 26,620 × 0.985 and 26,830 × 0.97.
    assert totals == [4129, 4294, 26220, 26025]


def test_tepco_start_ends_after_twelve_months(shop):
    # https://support1589419398.tepco.co.jp/hc/ja/articles/360048476553
    start = k.line("start", rate="0.05", for_months=12, rounding="up")
    prices = k.seasons(k.table(basic="1000.90", unit_price="200.19"))
    shop.open(k.version(start, seasons=prices, rounding={"basic": "down", "usage": "down"}))
    # 1,000 + 2,001, less 150.05 rounded up.
    assert shop.months(*range(5, 13)) == [2850] * 8
    later = [shop.use(f"2026-{month:02}-10")["total"] for month in range(1, 6)]
    assert later == [2850] * 4 + [3001]


def test_joetsu_new_build_is_on_the_usage_charge_for_three_years(shop):
    # https://www.joetsutj.com/articles/73290795
    lines = [
        k.line(name, option=name, rate=rate, on=["usage"], for_months=36, group="new")
        for name, rate in (("new", "0.05"), ("children", "0.10"))
    ]
    assert k.quote(k.version(*lines), 10, options=["new"]).total == 2900
    shop.open(k.version(*lines), since="2022-05-11")
    shop.at("start_option", "2022-05-11", option="children")
    shop.read("2025-04-10", 100)
    shop.run("2025-04-10")
    assert shop.months(5, 6) == [2800, 3000]


def test_tokyo_debit_discount_ends_and_a_paper_fee_begins(shop):
    # http://home.tokyo-gas.co.jp/gas/ryokin/kouza.html
    debit = k.line("debit", amount=55, pays_by=["debit"], last_month="2025-03")
    paper = k.line("paper", "fee", amount=220, delivery=["paper"], first_month="2024-11")
    stated = k.version(debit, paper)
    ends = "2024-10-31", "2024-11-01", "2025-03-31", "2025-04-01"
    assert [k.quote(stated, 10, e, pays_by="debit").total for e in ends] == [2945, 3165, 3165, 3220]
    shop.open(stated, since="2025-02-11")
    shop.do("set_mandate", customer="C", company="kaku", on="2025-02-11", **ACCOUNT)
    shop.do("set_billing_way", customer="C", on="2025-02-11", delivery="web")
    assert shop.use("2025-03-12")["total"] == 2945


def test_osaka_fees_for_a_slip_a_notice_and_a_reconnection(shop):
    # https://news.toremaga.com/release/others/3801980.html. The fees start a year early here.
    sizes = {
        "slip": {"amount": 330, "pays_by": ["slip"]},
        "notice": {"amount": 330, "per": "stop_notice"},
        "restart": {"amount": 3300, "per": "restart"},
    }
    fees = [k.line(name, "fee", first_month="2025-06", **keys) for name, keys in sizes.items()]
    shop.open(k.version(*fees))
    assert shop.months(5, 6, 7) == [3000, 3330, 3330]
    shop.at("record_stop_notice", "2025-07-15")
    assert shop.months(8, 9) == [3660, 3330]
    same_day = {"reason": "non_payment", "resumed_on": "2025-10-10", "override": "A test"}
    assert shop.use("2025-10-10", 10, "stop_supply", **same_day)["total"] == 3330 + 3300
    assert shop.months(11) == [3330]


def prefecture(**keys):
    return k.version(k.line("prefecture", "subsidy", **keys), tax=k.ADDED)


def test_tottori_subsidy_is_at_most_the_bill_and_does_not_carry_over():
    # https://www.hinomaru-sangyo.co.jp/news/2024/04/5866/
    stated = prefecture(amount=375, first_month="2024-04", last_month="2024-04")
    assert [k.quote(stated, 10, end).total for end in ("2024-04-10", "2024-05-10")] == [2887, 3300]
    small = stated | {"seasons": k.seasons(k.table(basic=300))}
    assert [k.quote(small, 0, end).total for end in ("2024-04-10", "2024-05-10")] == [0, 330]


def test_hiroshima_subsidy_is_for_each_meter_and_on_the_basic_and_usage_charges(shop):
    # http://hiroshima-lpg-shien.jp/
    when = {"first_month": "2025-02", "last_month": "2025-02"}
    stated = prefecture(amount=1170, per="meter", on=["basic", "usage"], **when)
    stated["seasons"] = k.seasons(k.table(equipment=500))
    assert k.quote(stated, 0, "2025-02-10").total == 550
    shop.open(stated, since="2025-01-11")
    shop.at("add_meter", "2025-01-11", meter="M2", reading=0)
    shop.read("2025-02-10", 5, meter="M2")
    assert shop.use("2025-02-10", 5)["total"] == 1276  # (3,500 − 2 × 1,170) × 1.1


def test_nagano_subsidy_carries_its_remainder_to_a_second_month(shop):
    # https://yamakyup.jp/pages/159
    when = {"first_month": "2024-11", "last_month": "2024-12"}
    shop.open(prefecture(amount=1200, total_cap=1200, **when), since="2024-10-11")
    used = ("2024-11-10", 0), ("2024-12-10", 10), ("2025-01-10", 10)
    assert [shop.use(*one)["total"] for one in used] == [0, 3080, 3300]
    given = [shop.close(month).local_subsidies for month in ("2024-11", "2024-12", "2025-01")]
    assert [[(s.line, s.bills, s.to_reclaim) for s in one] for one in given] == [
        [("prefecture", 1, 1000)],
        [("prefecture", 1, 200)],
        [],
    ]


@pytest.mark.parametrize(
    ("annual", "fixed", "unit"),
    [(9000, 88560, "83.95"), (7000, 35640, "95.25"), (0, 11880, "106.47")],
)
def test_komatsu_time_of_day_b_prices_three_quantities(annual, fixed, unit):
    # http://komatsu-gas.lolipop.jp/price/?p=1233. The load factors that choose are made up.
    each = {"hourly": "1533.60", "day": "16.65", "night": "5.44"}
    tables = [
        k.table("3", up_to=600, basic=11880, unit_price="106.47", per_quantity=each),
        k.table("2", up_to=800, basic=35640, unit_price="95.25", per_quantity=each),
        k.table("1", basic=88560, unit_price="83.95", per_quantity=each),
    ]
    stated = k.version(
        plan=k.PLAN,
        effective="2015-10-01",
        tax={"clause": "tax", "basis": "included", "rate": "0.08"},
        contract=k.contract("annual", *each),
        seasons=k.seasons(*tables, tables_by={"clause": "x", "of": "annual", "over": "hourly"}),
    )
    quantities = {"annual": annual, "hourly": 10, "day": 600, "night": 200}
    quoted = k.quote(stated, 1000, "2015-10-31", quantities=quantities)
    assert quoted.total == fixed + 15336 + 9990 + 1088 + Decimal(unit) * 1000
    assert quoted.tax == quoted.total * 8 // 108


def test_hiroshima_formula_has_butane():
    # http://www.hiroshima-gas.co.jp/gas/ryokin/genryo.htm. The weights and prices are made up.
    weights = {"lng": "0.9", "propane": "0.04", "butane": "0.06"}
    stated = k.version(fuel=k.formula(base_price=53280, coefficient="0.082", weights=weights))
    quoted = k.quote(stated, 10, prices={"lng": 60000, "propane": 70000, "butane": 80000})
    # 61,600 − 53,280 is cut to 8,300, and 0.082 × 83 × 1.1 = 7.4866.
    assert quoted.unit_price == Decimal("207.48")


BUYO = k.formula(
    base_price=39924,
    coefficient=1,
    per=482,
    weights={"propane": 1},
    window={"months": 1, "lag": 3, "rounding": "none"},
    price_rounding="none",
    variation_rounding="none",
    adjustment_rounding={"mode": "half_up", "unit": "0.01"},
)


def test_buyo_gives_its_published_adjustments_from_one_months_price(shop):
    # https://www.buyo-ekika.co.jp/プロパンガス料金について/. The formula is fitted to these.
    shop.open(k.version(fuel=BUYO), since="2019-12-11")
    published = [
        ("2020-01", "2019-10", 43333, "7.78"),
        ("2020-02", "2019-11", 45484, "12.69"),
        ("2020-04", "2020-01", 54926, "34.24"),
        ("2020-07", "2020-04", 37061, "-6.53"),
    ]
    for month, imported, cif, adjustment in published:
        shop.do("post_fuel_prices", window_end=imported, propane=cif, monthly=True)
        (part,) = shop.use(f"{month}-10")["bill"]["parts"]
        assert Decimal(part["adjustment"]) == Decimal(adjustment)


def in_dollars(**keys):
    unrounded = {"price_rounding": "none", "variation_rounding": "none"}
    window = {"months": 1, "lag": 2, "rounding": "none"}
    fuel = k.formula(coefficient=1, per=482, window=window, **unrounded, **keys)
    return k.version(fuel=fuel, tax=k.ADDED)


def test_fuji_tsubame_gives_its_published_adjustment_from_cp_and_freight():
    # https://expydoc.com/doc/6083418/, for April 2015. CP is the mean of 450 and 500.
    terms = {"weights": {"freight": 1}, "products": [{"of": ["cp", "usd"]}]}
    stated = in_dollars(base_price=65700, adjustment_rounding="half_up", **terms)
    prices = {"cp": 475, "usd": "119.59", "freight": 6000}
    assert k.quote(stated, 10, prices=prices).unit_price == 200 - 6


def test_jakae_moves_in_steps_of_five_yen():
    # https://jakae.co.jp/service/gas/topic/. The prices are made up.
    stated = in_dollars(
        base_price=56113,
        weights={"freight": 1, "usd": "25.8"},
        products=[{"of": ["cp", "usd"], "weight": "0.7"}, {"of": ["mb", "usd"], "weight": "0.3"}],
        dead_band=2409,
        adjustment_rounding={"mode": "half_up", "unit": 5},
    )
    # (400 × 0.7 + 486 × 0.3) × 120 = 51,096, so these are 2,409, 2,410 and 3,983 above the base.
    prices = ({"cp": 400, "mb": 400, "usd": 120, "freight": yen} for yen in (7426, 7427, 9000))
    assert [k.quote(stated, 10, prices=one).unit_price for one in prices] == [200, 205, 210]


def test_matsue_caps_a_discount_before_tax():
    # https://www.matsue-citygas.jp/ryokin/tgas/tgas_ryokin/ecojozu, for May 2024.
    last = k.seasons(k.table(basic="1655.60", unit_price="220.04"))
    stated = k.version(k.line("eco", rate="0.05", cap=2000), seasons=last, tax=k.ADDED)
    quoted = k.quote(stated, 300, "2024-05-10", adjustment="15.25")
    # The unit price is published. 1,655.60 + 70,587 − 2,000 = 70,242, and 7,024 of tax.
    assert (quoted.unit_price, quoted.total) == (Decimal("235.29"), 77266)
