"""Closing, exporting and printing a month."""

import csv
import shutil
from pathlib import Path

import pytest

from support.bank import debit_customer


def exported(cli, line):
    cli.say(f"export {line} out.csv")
    return list(csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines()))


def test_a_bill_issued_after_its_month_was_closed_is_shown_by_the_next_close(billed, desk):
    # Model-labelled: 1,374.48 + (172.93 − 10) × 40 = 7,891 yen, with 717 of tax and 400 of subsidy.
    desk.do("post_subsidy", month="2025-05", amount=10)
    billed.say("close ota 2025-05 --record")
    desk.new_supply("ota/general", "2025-04-11", point="Q", customer="D")
    desk.read("2025-05-10", 140, point="Q")
    desk.bill("2025-05-10", point="Q")

    own, _, prior = billed.say("close ota 2025-06").partition("Sales of earlier months")
    assert "ota/general" not in own
    assert "ota/general 0.10 1 0 40 7,891 717\nSubsidy to reclaim on them: 400 yen." in prior
    rows = {row["item"]: row for row in exported(billed, "close --company ota --month 2025-06")}
    assert (rows["prior_by_plan"]["total"], rows["prior_by_plan"]["tax"]) == ("7891", "717")
    assert rows["prior_subsidy_to_reclaim"]["total"] == "400"
    assert "earlier months" not in billed.say("close ota 2025-07")


def test_a_close_warns_of_its_own_months_held_bills(cli, desk):
    desk.new_supply("ota/general", "2026-06-11")
    desk.read("2026-07-10", 120)
    assert desk.bill("2026-07-10")["held"] == 1
    assert "leave out 1 held bill" in cli.run("close ota 2026-07").err
    assert cli.run("close ota 2026-06").err == ""


@pytest.mark.parametrize(
    "line",
    ["pdf invoice ota-0000001 {}", "debit request ota {} --on 2025-05-27", "debit write R {}"],
)
def test_no_output_replaces_a_ledger_or_a_backup(cli, desk, line):
    debit_customer(desk, "C")
    events = cli.events()
    for path in (cli.address, shutil.copy(cli.address, "backup")):
        ran = cli.run(line.format(path))
        assert (ran.status, "is a ledger" in ran.err) == (2, True)
        assert Path(path).read_bytes().startswith(b"SQLite")
    assert cli.events() == events


def test_history_is_exported_by_the_filters_that_show_it(billed):
    billed.say("account pay C 100 --actor sato")
    assert [row["summary"] for row in exported(billed, "history --actor sato")] == ["Paid 100 yen"]
    assert exported(billed, "history --recorded-since 2026-12-02") == []


def test_a_month_or_an_instant_may_be_typed_at_full_width(billed):
    assert len(billed.json("invoice list --month ２０２５-０６ --known-at ２０２６-１２-０１")) == 1
    assert billed.say("pdf invoices ota ２０２５-０５ out") == "Wrote 0 PDFs to out."
    assert exported(billed, "close --company ota --month ２０２５-０６")[0]["total"] == "6562"


def test_a_mandate_can_be_tried_without_being_stored(billed):
    account = "--bank 9990 --branch 012 --account 1 --holder カクウ"
    assert "Set the mandate of C." in billed.say(f"debit set-mandate ota C {account} --dry-run")
    assert billed.run("debit show ota C").status == 1
    billed.say(f"debit set-mandate ota C {account}")
    assert billed.json("debit show ota C")[0]["account_type"] == "ordinary"


def test_all_that_a_run_issued_can_be_printed_whatever_its_period(billed):
    billed.say("meter correct P 125 --on 2025-06-10 --reason misread")
    billed.say("meter read P 150 --on 2025-07-10")
    billed.say("bill --through 2025-07-10")
    billed.say("pdf since ota-0000002 out --workers 1")
    assert {path.stem for path in Path("out").iterdir()} == {"ota-0000002", "ota-0000003"}
    assert billed.run("pdf since ota-0000004 out").status == 1
