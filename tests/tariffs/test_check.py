"""`tariff check`, and what the reader says of a slip."""

import shutil
from pathlib import Path

import pytest

from yakkan.application.tariffs.checking import check_together
from yakkan.domain.refusal import Refusal, checked
from yakkan.domain.tariff.company import Company
from yakkan.domain.tariff.plan import PlanVersion

from support import lines as k
from support import yakkan

FUEL = {"base_price": 1, "coefficient": 1, "weights": {"cp": 1}}
EXAMPLE = {"period_end": "2025-06-10", "usage": 10, "total": 3000}


def check(*versions, **settings):
    stated = [checked(PlanVersion, one) for one in versions]
    return check_together([checked(Company, k.company(**settings)), *stated])


def warned(*versions, **settings):
    return [why.sentence for one in check(*versions, **settings) for why in one.warnings]


def off(**keys):
    return k.line("off", **{"amount": 1} | keys)


def test_an_example_that_fails_is_named_and_sets_the_exit_status(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("market") / "mklpg-lp", tmp_path / "x")
    ran = yakkan("tariff", "check", folder)
    assert (ran.status, "its 4 examples hold" in ran.out) == (0, True)
    file = folder / "general.toml"
    file.write_text(file.read_text("utf-8").replace("5207", "5208"), "utf-8")
    ran = yakkan("tariff", "check", folder)
    assert (ran.status, "hold" in ran.out) == (1, False)
    assert "example 2 gives 5208 as its total, and the tariff gives 5207" in ran.out


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"tax": 273}, "check.differs"),
        ({"late_total": 3090}, "check.differs"),
        ({"options": ["set"]}, "check.unpriced"),
        ({"period_end": "2026-01-01"}, "check.other_version"),
    ],
)
def test_an_example_can_fail_in_other_ways(change, why):
    stated = k.version(examples=[EXAMPLE | {"tax": 272}, EXAMPLE | change])
    found = check(stated, k.version(effective="2026-01-01"))[1]
    assert (found.proved, [one.sentence for one in found.failures]) == (1, [why])


def test_adding_an_example_makes_no_new_version(shop):
    shop.open(k.version())
    assert shop.do("add_tariff", version=k.version(examples=[EXAMPLE]))["events"] == []


def test_a_jump_at_a_bound():
    def tables(basic):
        return k.seasons(k.table(up_to=10), k.table("B", basic=basic, unit_price=150))

    assert warned(k.version(seasons=tables(1505))) == []
    (why,) = check(k.version(seasons=tables(1050)))[1].warnings
    assert why.en == "the price jumps by -450 yen at 10 m³, from table A to table B"


def test_a_missing_general_tariff_company_or_kind_of_gas():
    assert warned(k.version(plan=k.PLAN)) == ["check.no_general"]
    (alone,) = check_together([checked(PlanVersion, k.version())])
    assert [why.sentence for why in alone.warnings] == ["check.no_company"]
    assert warned(k.version(), gas=None) == ["check.no_gas"]
    assert warned(k.version(), gas=None, districts={"a": {"name": "a", "gas": "lp"}}) == []


def test_prices_with_tax_that_outlive_its_rate():
    old = k.version(effective="2018-04-01")
    assert warned(old) == ["check.tax_unrevised"]
    assert warned(old, k.version()) == warned(old | {"tax": k.ADDED}) == []


def test_names_that_no_other_file_has():
    listed = {"districts": {"hill": {"name": "丘"}}}
    assert warned(k.version(districts={"hil": {}}), **listed) == ["check.unlisted_district"]
    assert warned(k.version(off(districts=["hil"])), **listed) == ["check.no_district"]
    assert warned(k.version(off(tables=["Z"], every_plan=True))) == ["check.no_table"]
    plus = k.version(off(option="a"), plan=k.PLAN, options={"a": k.option("a", excludes=["b"])})
    assert warned(k.version(), plus) == ["tariff.excludes_unknown"]
    assert warned(k.version(off(option="b")), plus) == []


@pytest.mark.parametrize(
    ("stated", "said"),
    [
        (k.version(off(capp=1)), "capp"),
        (k.version(off(kind="rebate")), "kind"),
        (k.version(off(on=["useage"])), "useage"),
        (k.version(off(on=["later"]), k.line("later", amount=1)), "later"),
        (k.version(off(tables=["Z"])), "names Z"),
        (k.version(off(pays_by=["cheque"])), "pays_by"),
        (k.version(off(rate="0.1")), "just one of"),
        (k.version(k.line("off", rate=3)), "rate"),
        (k.version(off(), off()), "off is taken"),
        (k.version(off(kind="fee", prorated=True)), "prorated"),
        (k.version(off(kind="fee", rounding={"mode": "up", "unit": "0.01"})), "whole yen"),
        (k.version(off(group="g"), k.line("b", amount=1, group="g", prorated=False)), "group g"),
        (k.version(off(every_plan=True), plan=k.PLAN), "only the general tariff"),
        (k.version(off(first_month="2025-02", last_month="2025-01")), "comes after"),
        (k.version(off(option="a")) | {"options": {}}, "names a"),
        (k.version(options={"a": k.option("a")}), "no line has the option a"),
        (k.version(off(option="a"), options={"a": k.option("a", excludes=["b"])}), "names b"),
        (k.version(rounding={"sum": "none"}), "whole yen"),
        (k.version(rounding={"usage": "floor"}), "mode"),
        (k.version(seasons=k.seasons(k.table(blocks=k.BLOCKS[::-1]))), "up_to"),
        (k.version(seasons=k.seasons(k.table(blocks=k.BLOCKS, unit_price=1))), "either"),
        (k.version(plan=k.PLAN, seasons=k.seasons(k.table(per_quantity={"peak": 1}))), "peak"),
        (k.version(fuel=k.formula(**FUEL, windows={"pc": {}})), "pc"),
        (k.version(fuel=k.formula(**FUEL, floor=2, cap=1)), "above"),
        (k.version(fuel=k.formula(**FUEL, excess_only=True)), "dead_band"),
        (k.version(fuel=k.formula(**FUEL), posted_adjustment={"clause": "x"}), "either"),
    ],
)
def test_a_slip_is_an_error_that_names_it(stated, said):
    with pytest.raises(Refusal, match=said):
        checked(PlanVersion, stated)
