"""The month of use, and a change of tax rate."""

import pytest

from yakkan.application.printing.invoices import invoice_paper

from support import tariffs as t

AIR, GENERAL = "tsuyama/summer-ac-1", "tsuyama/general"


def test_novembers_reading_on_1_december_is_on_the_plan_and_prints_as_summer(desk, ledger):
    desk.new_supply(AIR, "2025-10-31", reading_day=30)
    bill = t.invoice(desk, "2025-12-01", 1100)
    assert bill["total"] == 13200 + 1100 * 8 + 148_810
    with ledger.runtime.reading() as reader:
        paper = invoice_paper(reader, bill["number"])
    assert paper.season_name(paper.period.bill.parts[0]) == "夏期"


@pytest.mark.parametrize(
    ("read_on", "left", "priced_on"),
    [
        ("2025-10-10", "2025-11-10", AIR),
        ("2025-11-10", "2025-11-11", GENERAL),
        ("2026-02-10", "2026-03-10", GENERAL),
        ("2026-03-10", "2026-03-11", AIR),
    ],
)
def test_a_last_period_goes_by_the_reading_that_would_have_closed_it(
    desk, read_on, left, priced_on
):
    desk.new_supply(AIR, "2025-09-11")
    desk.read(read_on, 150)
    desk.do("end_supply", supply_point="P", on=left, reading=160)
    assert t.parts(desk.bill(left)["documents"][-1], "priced_on") == [(priced_on,)]


def test_a_version_can_go_by_the_last_day_instead(desk):
    version = t.shipped(AIR) | {"effective": "2025-01-01", "season_by": "last_day"}
    desk.do("add_tariff", version=version)
    desk.new_supply(AIR, "2025-10-31", reading_day=30)
    assert t.parts(t.invoice(desk, "2025-12-01", 1100), "priced_on") == [(GENERAL,)]


def test_the_price_table_lists_the_plan_for_a_neighbouring_months_use(ledger):
    def listed(month):
        found = ledger.unit_prices("tsuyama", month).exceptions
        return [(one.only_for.en, str(one.unit_price)) for one in found if one.plan == AIR]

    assert listed("2025-12") == [("use of 2025-11", "148.81")]
    assert listed("2026-01") == []
    assert listed("2026-03") == [("use of 2026-04", "130.81")]  # Less March's subsidy of 18.


def test_a_continuing_supply_keeps_the_old_tax_rate_for_one_period(desk, ledger):
    desk.do("post_tax_rate", effective="2025-06-01", rate="0.12")
    stories = {
        "continuing": ("2025-05-11", {"2025-06-10": "0.10", "2025-07-10": "0.12"}),
        "read twice": ("2025-05-02", {"2025-06-01": "0.10", "2025-06-30": "0.12"}),
        "read on the eve": ("2025-05-01", {"2025-05-31": "0.10", "2025-06-30": "0.10"}),
        "new": ("2025-06-01", {"2025-06-30": "0.12"}),
        "not read that month": ("2025-05-11", {"2025-07-01": "0.12"}),
    }
    for number, (since, rates) in enumerate(stories.values()):
        point = f"P{number}"
        desk.new_supply("tomakomai/general", since, point=point, reading_day=31 if number else 10)
        for count, on in enumerate(rates, 1):
            desk.read(on, 100 + 20 * count, point)
        bills = [one["bill"] for one in desk.bill("2025-07-10", point)["documents"]]
        assert {bill["period_end"]: bill["tax_rate"] for bill in bills} == rates
        if not number:  # 1,440 + 486.55 × 20 = 11,171
            assert [bill["tax"] for bill in bills] == [1117, 1340]
    assert len(ledger.unit_prices("tomakomai", "2025-06").exceptions) == 6
    assert ledger.replay().differences == 0
