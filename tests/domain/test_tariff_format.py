"""What a tariff file can say, and how its mistakes are reported. Values are model-labelled."""

from decimal import Decimal

import pytest

from yakkan.application.tariffs.tariff_files import SHIPPED, read_file
from yakkan.domain.refusal import Refusal

from support import tariffs as t
from support.tariffs import pick

OTA = "ota/hot-plan"
TEXT = (SHIPPED / "ota/hot-plan.2019-10-01.toml").read_text("utf-8")


def revised(desk, rule=None, since="2025-05-11", **changes):
    """From 1 June the price is 1,000 + 100 a m³. Gives the bill for 62 m³ to 10 June."""
    desk.new_supply(OTA, since)
    transition = {"clause": "x", "rule": rule} if rule else None
    t.add_version(desk, OTA, "2025-06-01", transition=transition, **changes)
    return t.invoice(desk, "2025-06-10", 162)


@pytest.mark.parametrize("rule", ["first_bill_on_previous", "spanning_period_on_previous"])
def test_a_transition_keeps_one_period_on_the_previous_version_and_its_tax(desk, rule):
    desk.do("post_tax_rate", effective="2025-06-01", rate="0.12")
    assert pick(revised(desk, rule), "total", "tax") == (11336, 1030)  # 2,577.14 + 141.28 × 62
    assert pick(t.invoice(desk, "2025-07-10", 172), "total", "tax") == (2000, 214)


@pytest.mark.parametrize(
    ("rule", "version"),
    [("first_bill_on_previous", "2025-05-20"), ("spanning_period_on_previous", "2019-10-01")],
)
def test_the_first_bill_rule_covers_only_the_month_of_the_change(desk, rule, version):
    desk.new_supply(OTA, "2025-05-11")
    t.add_version(desk, OTA, "2025-05-20", transition={"clause": "x", "rule": rule})
    assert t.parts(t.invoice(desk, "2025-06-10", 162), "version") == [(version,)]


def test_a_transition_may_split_the_period_by_days(desk):
    # 21 of 31 days: 1,745.80 + 141.28 × 42, then 322.58 + 100 × 20.
    assert t.parts(revised(desk, "split_by_days"), "usage", "charge") == [(42, 7679), (20, 2322)]


@pytest.mark.parametrize(("cap", "price"), [(72000, "101.49"), (80000, "103.08")])
def test_a_cap_limits_the_fuel_price(desk, cap, price):
    bill = revised(desk, fuel=t.shipped(OTA)["fuel"] | {"cap": cap})  # The price is 73,840.
    assert t.parts(bill, "unit_price") == [(price,)]


def test_unit_prices_may_keep_four_decimals(desk):
    fuel = t.shipped(OTA)["fuel"] | {"decimals": 4, "coefficient": "0.0813"}
    bill = revised(desk, fuel=fuel, unit_price="100.1234")  # + 3.13005
    assert t.parts(bill, "unit_price", "charge") == [("103.2534", 7401)]


def test_a_version_may_fix_its_own_tax_rate(desk):
    bill = revised(desk, tax={"clause": "x", "basis": "added", "rate": "0.05"})
    assert pick(bill, "total", "tax") == (7560, 360)


def test_a_version_is_replaced_only_with_a_reason(desk):
    changed = t.shipped(OTA) | {"source": "A corrected copy"}
    assert desk.refused("add_tariff", version=changed)["code"] == "invalid_state"
    assert desk.do("add_tariff", version=changed, reason="A typing slip")["events"]


def test_a_version_that_was_not_announced_gets_a_warning(desk):
    (warning,) = t.add_version(desk, "chuen/cogeneration", "2025-06-01")["warnings"]
    assert "付則2" in warning["en"]


@pytest.mark.parametrize(
    ("right", "wrong", "named"),
    [
        ("coefficient = 0.080", "coeficient = 0.080", "fuel.coeficient: unknown field"),
        ("unit_price = 169.85\n", "", "seasons.0.tables.1: a table needs either `unit_price`"),
        ("basic = 824.48", "basic = -1", "seasons.0.tables.0.basic"),
        ("basic = 824.48", "basic = nan", "seasons.0.tables.0.basic"),
        ("up_to = 38", "up_to = 15", "`up_to` must rise"),
        ("up_to = 38", "up_to = 38\nper_capacity = 1", "`contract.capacity`"),
        ('clause = "別表2(1)①"', 'clause = "x"\nmonths = [1]', "each month"),
        ("name = {", 'name = "名前" # {', 'name: give it in both languages, as { en = "…"'),
        ("lng = 0.7720", "LNG = 0.7720", "fuel.weights.LNG"),
        ('basis = "included"', 'basis = "included", rate = 10', "tax.rate"),
        ('bar = { clause = "5(4)", ', "bar = { ", "contract.bar.clause"),
        ('fact = "max_hourly_m3"', 'fact = "max_m3"', "the fact max_m3"),
        ('one_of = ["dedicated", "combined"]', 'one_of = ["flat"]', "'flat' is not a choice"),
        ("effective = 2019-10-01", "effective = 2019-02-30", "line 3"),
    ],
)
def test_a_mistake_names_the_file_and_the_field(tmp_path, right, wrong, named):
    path = tmp_path / "plan.toml"
    path.write_text(TEXT.replace(right, wrong), "utf-8")
    with pytest.raises(Refusal) as refused:
        read_file(path)
    assert refused.value.message.startswith(str(path))
    assert named in refused.value.message


@pytest.mark.parametrize("company", ["tomakomai", "tsuyama", "ota", "chuen", "innoshima"])
def test_a_general_tariff_has_its_companys_formula_and_tax_basis(company):
    files = [read_file(path) for path in (SHIPPED / company).glob("*.20*.toml")]
    terms = {
        (v.fuel.base_price, v.fuel.coefficient, str(v.fuel.weights), v.tax.basis) for v in files
    }
    assert len(files) > 1 and len(terms) == 1


@pytest.mark.parametrize("company", ["tsuyama", "chuen", "innoshima"])
def test_what_is_priced_on_a_sample_says_so(company):
    quotes = [t.quote(f"{company}/general", usage) for usage in (10, 25, 100, 101)]
    assert [(one.basic, one.sample) for one in quotes] == [
        (Decimal(basic), True) for basic in (900, 1000, 2000, 4000)
    ]
