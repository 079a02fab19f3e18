"""Charge lines at the command line. `support.lined` works the figures out."""

import pytest

from support import lined

BUTANE = """
plan = "kaku/general"
name = { en = "Made-up tariff", ja = "架空料金" }
effective = 2026-01-01
source = "made up"
sample = true
charge_clause = "1"
tax = { clause = "2", basis = "added" }
seasons = [{ clause = "4", tables = [{ clause = "4", name = "A", basic = 1000, unit_price = 500 }] }]
[fuel]
clause = "3"
average_clause = "3"
variation_clause = "3"
window_clause = "3"
base_price = 90000
coefficient = 0.2
weights = { butane = 1 }
"""


@pytest.fixture
def kaku(cli, desk, office):
    lined.add_company(cli.address, office, later=BUTANE)
    lined.supply(desk)
    return cli


def test_a_month_from_a_hold_to_the_close(kaku, office):
    assert "`yakkan fuel adjustment kaku 2025-06 YEN`" in kaku.run("prices kaku 2025-06").err
    assert "is -9.00 yen" in kaku.say("fuel adjustment kaku 2025-06 -9.00")
    assert "2025-06 kaku -9.00" in kaku.say("fuel list --adjustments")
    prices = kaku.say("prices kaku 2025-06")
    assert "district north" in prices and "A 2,000 0 to 10 m³ 600 -9.00" in prices
    assert "on the fuel prices" not in prices

    kaku.say("option start LP dryer --on 2025-05-11 --fact has_dryer=yes")
    kaku.say("charge add LP stove 3000 --description Stove --parts 3 --on 2025-06-01")
    kaku.say("bill --through 2025-06-10 --workers 1")
    shown = kaku.say("invoice show kaku-0000001")
    for line in ("Equipment charge 0 4(1)", "0.03 -267 6(1)", "Stove (1/3) 1,000", "0 -500 0"):
        assert line in shown
    assert "Of which not gas 1,000" in shown
    closed = kaku.say("close kaku 2025-06 --workers 1")
    assert "1,000 yen are charges that are not gas" in closed and "prefecture 1 500" in closed
    kaku.say("export close out.csv --company kaku --month 2025-06 --workers 1")
    assert "local_subsidy,prefecture,,1,,,,500," in (office / "out.csv").read_text("utf-8-sig")

    kaku.say("option end LP dryer --on 2025-09-30")
    kaku.say("customer way L --pays-by card --on 2025-07-01")
    assert "pays by card" in (listed := kaku.say("option list LP --as-of 2025-08-01"))
    assert "dryer Dryer 6 2025-05-11 2025-09-30" in listed
    assert "pays by slip" in kaku.say("charge list LP --as-of 2025-06-30")
    assert kaku.json("charge list LP")[0]["left"] == 2000
    assert kaku.run("charge list LP --as-of 2025-01-01").status == 1


def test_a_quote_takes_the_customer_s_circumstances(kaku):
    quote = "quote kaku/general 12 --tariff kaku --period-end 2025-06-10"
    assert "give --district" in kaku.run(quote).err
    quote += " --district north --adjustment -9.00 --option dryer"
    assert "9,207 yen, of which tax 882, with Dryer discount, Slip fee" in kaku.say(quote)
    assert kaku.json(f"{quote} --pays-by card")[0]["total"] == 8625 + 862 - 500
    later = "quote kaku/general 10 --tariff kaku --period-end 2026-06-10 --price butane=100,000"
    assert kaku.json(later)[0]["total"] == 6820  # (1,000 + (500 + 0.2 × 100) × 10) × 1.1


def test_a_tariff_shows_its_districts_blocks_lines_and_options(kaku):
    shown = kaku.say("tariff show kaku/general --as-of 2025-06-10")
    for line in (
        "as the company posts it each month [3]",
        "District north",
        "A 2,000 0 to 10 m³ 600 4(1)\nthe rest 500 4(1)",
        "dryer Discount Dryer discount 6(1) rate=0.03, rounding={mode: up}, cap=1000",
        "has_dryer yes, no Has a dryer",
    ):
        assert line in shown


def test_any_series_is_posted_imported_and_listed(kaku, office):
    kaku.say("fuel post 2026-03 --series butane=98,000")
    kaku.say("fuel post 2026-04 --series butane=97000 --monthly")
    (office / "in.csv").write_text("window_end,series,price\n2026-04,butane,99000\n")
    kaku.say("import fuel-prices in.csv")
    assert [one["butane"] for one in kaku.json("fuel list")[-3:]] == [None, "98000", "99000"]
    assert kaku.json("fuel list --monthly") == [
        {"month": "2026-04", "fuel": "butane", "price": "97000"}
    ]
    assert kaku.run("fuel list --monthly --imports").status == 2


def test_one_district_s_setting_changes_and_the_others_stay(kaku):
    kaku.say("company set kaku districts.north.gas=city districts.east.name=東団地")
    kaku.say("company set kaku districts.east=")
    assert (
        "districts.north.name=北団地 districts.north.gas=city districts.south.name=南団地 set"
        in kaku.say("company show kaku")
    )
    assert "districts.ID.NAME" in kaku.run("company set kaku districts.north.size=1").err


def test_the_customers_file_gives_a_district(kaku, office):
    rows = "customer,name,company,supply_point,address,reading_day,district\n"
    rows += ",,kaku,LQ,架空市,10,south\n"
    (office / "in.csv").write_text(rows, encoding="utf-8")
    kaku.say("import customers in.csv --workers 1")
    assert kaku.json("history --supply-point LQ")[0]["data"]["district"] == "south"
