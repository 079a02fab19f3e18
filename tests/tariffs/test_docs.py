"""The pages on rules and tariffs say what the product does."""

import re
import unicodedata
from pathlib import Path

import pytest

from yakkan.application import Ledger
from yakkan.domain.tariff import conditions, contract_rules, fuel, lines, plan, rounding, tables
from yakkan.domain.tariff.company import Settings, _Terms
from yakkan.domain.values import Model

from support import Desk
from support import tariffs as t
from support.docs import ROOT, run_page

RULES = (ROOT / "docs/rules.md").read_text("utf-8")
TARIFFS = (ROOT / "docs/tariffs.md").read_text("utf-8")
WINTER = "kaku/floor-heating"


def rows(heading):
    """The cells of the first table under a heading of the rules."""
    table = re.search(rf"^## {heading}\n.*?^\|---.*?\n(.*?)\n\n", RULES, re.M | re.S)[1]
    return [[cell.strip() for cell in row.split("|")[1:-1]] for row in table.splitlines()]


def slug(clause):
    words = clause.replace("別表", "appendix ").replace("付則", "supplement ")
    return "_".join(re.findall(r"\w+", unicodedata.normalize("NFKC", words)))


@pytest.mark.parametrize("company", ["Tomakomai", "Tsuyama", "Ota", "Chuen", "Innoshima"])
def test_the_clauses_listed_are_the_clauses_tested(company):
    tests = Path(__file__).with_name(f"test_{company.lower()}.py").read_text("utf-8")
    named = re.findall(r"^def test_((?:appendix_|supplement_)?\d+(?:_\d+)*)_[a-z]", tests, re.M)
    assert {slug(clause) for clause, _ in rows(company)} == set(named)


def test_every_setting_is_listed_with_its_default():
    listed = {n: row[1] for row in rows("General terms") for n in re.findall(r"`(\w+)`", row[0])}

    def shown(default):
        values = default if isinstance(default, list | dict) else [default]
        return ", ".join(str(value).lower() for value in values if value is not None)

    defaults = Settings(name="x").model_dump(mode="json") | {"name": None}
    assert listed == {name: shown(defaults[name]) for name in defaults if name in listed}
    assert set(listed) >= set(_Terms.model_fields)
    manual = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    assert [name for name in defaults if f"`{name}`" not in manual] == []


def test_every_key_of_a_tariff_is_in_the_reference():
    modules = plan, contract_rules, conditions, fuel, lines, rounding, tables
    found = [one for module in modules for one in vars(module).values()]
    models = [one for one in found if isinstance(one, type) and issubclass(one, Model)]
    keys = {key for model in models for key in model.model_fields} - {"en", "ja"}
    assert {key for key in keys if f"`{key}`" not in TARIFFS} == set()


@pytest.fixture
def kaku(tmp_path, monkeypatch, clock):
    """A desk at the ledger that the page builds, from the files that it shows."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("YAKKAN_DB", raising=False)
    files = dict(re.findall(r"^```toml\n# (\S+)\n(.*?)^```", TARIFFS, re.M | re.S))
    before = files["kaku/floor-heating.2025-04-01.toml"]
    rest = re.sub(r"^(plan|effective) = .*\n", "", before, flags=re.M)
    files["floor-heating.2026-01-01.toml"] += rest.replace("basic = 2000", "basic = 3100")
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, "utf-8")
    run_page("docs/tariffs.md")
    with Ledger.open("yakkan.db", clock=clock) as ledger:
        yield Desk(ledger)


def test_a_sixth_company_needs_no_code(kaku):
    for window in ("2025-09", "2025-10"):
        kaku.do("post_fuel_prices", window_end=window, lng=100000, lpg=100000)
    t.supplied(kaku, "kaku", "2025-10-11")
    small = t.reapply(kaku, WINTER, "2025-10-11", "K0", facts={"heated_area_m2": 7})
    assert t.why(small) == ("not_eligible", "4")
    joined = kaku.join(WINTER, "2025-10-11", facts={"heated_area_m2": 8})["contract"]
    assert joined["term_ends_on"] == "2027-10-10"

    assert t.invoice(kaku, "2025-11-10", 130)["total"] == 1400 + 170 * 30
    # Capped at 96,000: 120.1234 + 0.081 × 360 × 1.1 = 152.1994.
    assert t.invoice(kaku, "2025-12-10", 230)["total"] == 17219
    # 21 and 10 days: 1,354.83 + 152.1994 × 42, then 1,000 + 152.1994 × 20.
    assert t.parts(t.invoice(kaku, "2026-01-10", 292), "charge") == [(7747,), (4043,)]

    left = kaku.do(
        "report_equipment_removal", contract="K", on="2026-02-01", removed_on="2026-01-31"
    )
    assert left["contract"]["bar_lifts_on"] == "2026-07-31"
