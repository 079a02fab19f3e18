"""What the Act's papers say, and printing them from the command line."""

import io
import re

import pytest
from pypdf import PdfReader

from yakkan.adapters.pdf import print_disclosure
from yakkan.application import Ledger, Refusal
from yakkan.application.disclosure import Wanted, owed_disclosures
from yakkan.domain.tariff.statements import Statements

from support import ELIGIBLE
from support.cli import Cli, stop_the_clock


def read(ledger, paper, **wanted):
    """The numbers of its items, its text without white space, and what it lacks."""
    printed = print_disclosure(ledger, Wanted(paper=paper, **wanted))
    text = "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(printed.pdf)).pages)
    numbers = [int(n) for n in re.findall(r"(?m)^(\d+) [^\d/m]", text)]
    assert not printed.missing
    return numbers, "".join(text.split()), printed.lacking


@pytest.mark.parametrize("plan", [*ELIGIBLE, "ota/general"])
def test_an_explanation_has_all_27_items_and_marks_samples(ledger, plan):
    numbers, text, lacking = read(ledger, "explanation", plan=plan, starts_on="2026-12-15")
    assert numbers == [*range(1, 28)]
    assert "見本：架空" in text
    assert "2026年12月15日" in text
    assert "T000" not in text
    assert text.count("【未登録") == len(lacking)


def test_the_document_adds_the_address_date_and_number_and_drops_item_5(ledger, desk):
    changes = {"address": "架空市本町1 #let x", "telephone": "000-0000", "standard_heat_mj": 45}
    desk.do("change_settings", company="ota", changes=changes)
    desk.new_supply("ota/hot-plan", "2026-10-01", point="01234567890123456")
    numbers, text, lacking = read(ledger, "document", contract="K")
    assert numbers == [1, 2, 3, 4, *range(6, 28)]
    assert not lacking
    for words in (
        *("架空市本町1#letx", "契約年月日2026年10月1日", "供給地点特定番号01234567890123456"),
        *("1,374.48円", "169.85円", "2026年10月1日〜2027年3月31日", "標準熱量45MJ"),
    ):
        assert words in text


def test_the_short_forms(ledger, desk):
    desk.new_supply("tsuyama/summer-ac-1", "2025-06-11")
    numbers, text, lacking = read(ledger, "document", contract="K", purpose="renewal", short=True)
    assert (numbers, lacking) == ([17], ("address",))
    assert "2026年6月11日〜2027年6月10日" in text
    change = {"purpose": "change", "plan": "tsuyama/summer-ac-2", "short": True}
    numbers, text, _ = read(ledger, "explanation", contract="K", **change)
    assert {6, 7, 17} <= set(numbers)
    assert 25 not in numbers
    assert "2026年12月11日" in text


def test_without_samples_nothing_is_invented(empty_address, clock):
    with Ledger.create(empty_address, clock=clock) as ledger:
        _, text, lacking = read(ledger, "explanation", plan="tsuyama/general")
        assert set(Statements.model_fields) - set(lacking) == {"contact_email"}
        assert {"prices", "starts_on"} <= set(lacking)
        assert "【未登録：小売事業者の登録番号】" in text
        assert "架空" not in text
        with pytest.raises(Refusal, match="supply_point"):
            read(ledger, "document", plan="tsuyama/general")


def test_a_clerk_prints_and_records_all_that_is_owed(ledger, desk, address, tmp_path, monkeypatch):
    stop_the_clock(monkeypatch)
    cli = Cli(address)
    desk.new_supply("ota/general", "2026-11-02", customer="../C")
    desk.new_supply("ota/hot-plan", "2025-10-01", point="Q", customer="D")
    cli.say("company set ota contact_hours=９時から,１７時 lowest_pressure_kpa=1.5 gas_group=")
    assert "contact_hours ９時から,１７時 set" in cli.say("company show ota")
    one = cli.run(f"disclosure print document {tmp_path}/one.pdf --supply-point P")
    assert "gas_group (item 15)" in one.err
    assert cli.json(f"disclosure send {tmp_path}/look --workers 1")[0]["recorded"] == 0
    assert len(owed_disclosures(ledger)) == 6
    (sent,) = cli.json(f"disclosure send {tmp_path}/out --given-by post --workers 1")
    assert (sent["written"], sent["recorded"], len([*tmp_path.glob("out/*.pdf")])) == (6, 6, 6)
    assert "gas_group" in sent["lacking"]
    assert "No paper is owed." in cli.say("disclosure owed")
    assert "Contract document, renewal, by post" in cli.say("history --contract K")
