"""A made-up LP gas company whose tariff has each kind of line.

Model-labelled, for 12 m³ in the north with the option and an adjustment of −9: the blocks are
10 × 591 + 2 × 491, so with the basic 2,000 and the equipment 0 the gas is 8,892. The discount is
3% of that, up to 267, which leaves 8,625. The slip costs 200, and the subsidy gives 500 untaxed.
With 10% tax the gas is 8,825 + 882 − 500 = 9,207.
"""

from . import yakkan

COMPANY = """
company = "kaku"
[settings]
name = "架空ガス"
gas = "lp"
late_charge = "late_price"
districts = { north = { name = "北団地" }, south = { name = "南団地" } }
"""

PRICES = """
name = { en = "Made-up tariff", ja = "架空料金" }
effective = 2024-01-01
source = "made up"
sample = true
charge_clause = "1"
tax = { clause = "2", basis = "added" }
posted_adjustment = { clause = "3" }

[[districts.north.seasons]]
clause = "4"
name = { en = "All year", ja = "通年" }
[[districts.north.seasons.tables]]
clause = "4(1)"
name = "A"
basic = 2000
equipment = 0
blocks = [{ up_to = 10, unit_price = 600 }, { unit_price = 500 }]

[[districts.south.seasons]]
clause = "5"
tables = [{ clause = "5(1)", name = "A", basic = 1500.5, unit_price = 700 }]
"""

GENERAL = f"""
plan = "kaku/general"
rounding = {{ sum = "half_up" }}
{PRICES}
[options.dryer]
clause = "6"
name = {{ en = "Dryer", ja = "乾燥機" }}
facts.has_dryer = {{ kind = "flag", label = {{ en = "Has a dryer", ja = "乾燥機がある" }} }}

[[lines]]
id = "dryer"
kind = "discount"
name = {{ en = "Dryer discount", ja = "乾燥機割引" }}
clause = "6(1)"
option = "dryer"
rate = 0.03
rounding = "up"
cap = 1000
every_plan = true

[[lines]]
id = "slip"
kind = "fee"
name = {{ en = "Slip fee", ja = "払込票手数料" }}
clause = "7"
amount = 200
pays_by = ["slip"]
districts = ["north"]
every_plan = true

[[lines]]
id = "prefecture"
kind = "subsidy"
name = {{ en = "Prefecture's subsidy", ja = "県の支援" }}
clause = "8"
amount = 500
tax = "none"
districts = ["north"]
"""


def add_company(address, folder, **more):
    """`more` are further files, by name."""
    (folder := folder / "kaku").mkdir()
    for name, text in {"company": COMPANY, "general": GENERAL, **more}.items():
        (folder / f"{name}.toml").write_text(text, encoding="utf-8")
    ran = yakkan("--db", address, "tariff", "add", folder)
    assert ran.status == 0, ran
    return folder


def supply(desk, district="north"):
    """L moves in at LP on 2025-05-11, and has used 12 m³ by 2025-06-10."""
    desk.do("register_customer", customer="L", name="架空 三郎")
    place = {"reading_day": 10, "address": "架空市2-2", "district": district}
    desk.do("register_supply_point", supply_point="LP", company="kaku", **place)
    desk.move_in("2025-05-11", point="LP", customer="L")
    desk.read("2025-06-10", 112, point="LP")
