"""Charge lines on paper. `support.lined` works the figures out."""

import io

import pytest
from pypdf import PdfReader

from yakkan.adapters.pdf import print_document, print_letter
from yakkan.application.tariffs.tariff_files import SHIPPED

from support import ELIGIBLE, lined, yakkan


def pages(pdf):
    return ["".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def printed(desk, on="2025-06-10"):
    number = desk.bill(on, point="LP")["documents"][-1]["number"]
    pdf = print_document(desk.ledger, number).pdf
    return pages(pdf)


def assert_in_order(text, *parts):
    for part in parts:
        assert part in text
        text = text.partition(part)[2]


def charge(desk, name, amount, **more):
    fields = {"charge": name, "description": f"品{name}", "amount": amount}
    desk.do("add_charge", supply_point="LP", on="2025-06-01", **fields, **more)


def hot_plan_rules():
    file = min((SHIPPED / "ota").glob("hot-plan*.toml"))
    return "[contract" + file.read_text(encoding="utf-8").partition("[contract")[2]


@pytest.fixture
def company(desk, address, tmp_path):
    lined.add_company(address, tmp_path, hot=f'plan = "kaku/hot"{lined.PRICES}{hot_plan_rules()}')
    desk.do("post_adjustment", company="kaku", month="2025-06", amount="-9.00")
    return desk


@pytest.fixture
def north(company):
    lined.supply(company)
    company.do("start_option", supply_point="LP", option="dryer", on="2025-05-11")
    return company


def test_an_invoice_has_every_line_in_order_and_the_tax_of_each_rate(north):
    charge(north, "A", 330, monthly=True)
    charge(north, "B", 1000, tax="added", tax_rate="0.08")
    (text,) = printed(north)
    assert_in_order(
        text,
        "北団地通年料金表A",
        "基本料金（約款4(1)）2,000円",
        "設備料金（約款4(1)）0円",
        "第1段（約款4(1)）591.00円×10m³5,910.00円",
        "第2段（約款4(1)）491.00円×2m³982.00円",
        "原料費調整−9.00円/m³",
        "乾燥機割引（約款6(1)）−267円8,892.00円×3%、1円未満切り上げ、1か月の上限1,000円",
        "ガス料金（1円未満四捨五入）8,625円",
        "払込票手数料（約款7）200円",
        "県の支援（約款8）−500円",
        "ガス料金以外のご請求品A（10%対象、税込）330円品B（8%対象、税抜）1,000円",
        "消費税等962円合計（税込）10,617円うちガス料金9,207円",
        "10%対象（税込）10,037円うち消費税等（10%）912円",
        "8%対象（税込）1,080円うち消費税等（8%）80円",
        "消費税の対象外−500円",
    )
    # 8,625 × 1.03 is 8,883, and with the fee and its tax 9,991.
    assert "だけが遅収料金となり、合計は10,901円" in text


def test_a_rounding_upwards_is_not_taken_for_a_settlement(company):
    lined.supply(company, "south")
    (text,) = printed(company)
    assert "ガス料金（1円未満四捨五入）9,793円" in text  # 1,500.5 + 691 × 12
    assert "遅収料金との差額" not in text


def test_a_correction_names_the_lines_and_compares_each_rate(north):
    printed(north)
    charge(north, "B", 1080, tax_rate="0.08")
    assert_in_order(
        "".join(printed(north, "2025-06-20")),
        "割引・手数料・その他のご請求の訂正",
        "10%対象（税込）9,707円9,707円0円",
        "8%対象（税込）0円1,080円+1,080円うち消費税等（8%）0円80円+80円",
        "消費税の対象外−500円−500円0円合計（税込）9,207円10,287円+1,080円",
        "品B（8%対象、税込）1,080円",
    )


def test_a_long_list_runs_on_to_a_second_page(north):
    for n in range(20):
        charge(north, f"{n:02}", 110)
    first, second = printed(north)
    assert_in_order(first + second, *(f"品{n:02}（10%対象、税込）110円" for n in range(20)))
    assert "合計（税込）11,407円" in second


def test_a_letter_states_its_district_s_blocks_and_the_lines_that_reach_it(north):
    facts = {"dwelling": "dedicated", "household_use": True, "hot_water_heating": True}
    north.join(
        "kaku/hot", "2026-11-01", point="LP", customer="L", facts=facts | {"max_hourly_m3": 6}
    )
    pdf = print_letter(north.ledger, "K", "confirmation").pdf
    text = "".join(pages(pdf))
    assert_in_order(
        text,
        "料金表北団地（税抜）",
        "設備料金＋0円10m³までの分600円/m³10m³を超える分500円/m³",
        "毎月お知らせする調整額",
        "乾燥機割引（架空料金の約款6(1)）割引ガス料金に対して3%",
        "上限1,000円／「乾燥機」のお申し込みが必要",
        "1か月につき（税抜）200円北団地のみ／払込票でお支払いの場合",
    )
    assert "700円" not in text and "県の支援" not in text


SHOP = """
plan = "kaku/shop"
name = { en = "Shop", ja = "業務用" }
effective = 2024-01-01
source = "made up"
sample = true
charge_clause = "1"
tax = { clause = "2", basis = "included" }
[[seasons]]
clause = "3"
tables_by = { clause = "3(1)", of = "yearly", over = "peak" }
tables = [
    { clause = "3(2)", name = "A", up_to = 600, basic = 1000, unit_price = 200 },
    { clause = "3(3)", name = "B", basic = 2000, unit_price = 100, per_quantity = { peak = 50 } },
]
"""
QUANTITIES = """
[contract.facts.yearly]
kind = "number"
label = { en = "Yearly", ja = "年間使用量" }
[contract.facts.peak]
kind = "number"
label = { en = "Peak", ja = "最大使用量" }
"""


def test_contract_quantities_are_named_on_the_invoice_and_in_the_letter(company, address, tmp_path):
    rules = hot_plan_rules() + QUANTITIES
    (file := tmp_path / "shop.toml").write_text(SHOP + rules, encoding="utf-8")
    assert yakkan("--db", address, "tariff", "add", file).status == 0
    company.register("kaku", point="LP", customer="L")
    facts = ELIGIBLE["ota/hot-plan"] | {"yearly": 7000, "peak": 10}
    company.join("kaku/shop", "2025-05-11", point="LP", customer="L", facts=facts)
    company.move_in("2025-05-11", point="LP", customer="L")
    company.read("2025-06-10", 112, point="LP")
    assert_in_order("".join(printed(company)), "最大使用量50円×10（約款3(3)）500円", "3,700円")
    assert_in_order(
        "".join(pages(print_letter(company.ledger, "K", "confirmation").pdf)),
        "B負荷率600を超える場合2,000円100円/m³最大使用量1につき＋50円",
        "負荷率年間使用量÷最大使用量（約款3(1)）",
    )
