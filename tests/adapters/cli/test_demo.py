import re
import shutil

import pytest

from support import yakkan
from support.cli import TODAY


def test_the_demo_replaces_its_own_ledger_with_the_same_one_whatever_yakkan_db_says(
    demo, built_demo, address, office, monkeypatch
):
    demo.say("account pay C06 100")
    real = (office / "ledger.db").read_bytes()
    monkeypatch.setenv("YAKKAN_DB", address)
    ran = yakkan("demo", "--today", TODAY)
    assert ran.status == 0
    assert all(part in ran.out for part in ("Made up", "Adjusted unit price", " 0 differences"))
    assert demo.json("seal")[0]["digest"] == built_demo[1].seal
    assert (office / "ledger.db").read_bytes() == real
    assert sorted(file.name for file in office.iterdir()) == ["ledger.db", "yakkan-demo.db"]


@pytest.mark.parametrize("kind", ["ledger", "text"])
def test_the_demo_never_replaces_another_file(office, address, kind):
    path = office / "yakkan-demo.db"
    shutil.copy(address, path) if kind == "ledger" else path.write_text("notes")
    held = path.read_bytes()
    for arguments in ([], ["--db", path]):
        ran = yakkan("demo", *arguments)
        assert ran.status == 2 and "not a demo ledger" in ran.err
    assert path.read_bytes() == held


def test_the_demo_holds_each_kind_of_late_fact_and_money_event(demo):
    history = demo.json("history")
    assert {entry["kind"] for entry in history} >= {
        *(f"contract.{k}" for k in ("renewed", "type_changed", "inspected", "equipment_removed")),
        *(f"meter.{k}" for k in ("reading_corrected", "estimated", "exchanged")),
        *(f"account.{k}" for k in ("refunded", "written_off", "reminded")),
        *(f"account.{k}" for k in ("payment_bounced", "invoice_credited", "deadline_extended")),
        *(f"supply.{k}" for k in ("stop_notice_given", "stopped", "resumed", "transferred")),
        *(f"meter.{k}" for k in ("added", "crossed", "error_found")),
        *(f"customer.{k}" for k in ("call_noted", "followed_up")),
        "account.debts_passed",
        "account.late_charge_noticed",
        "reversed",
        "office.month_closed",
    }
    assert len({entry["actor"] for entry in history}) == 4
    documents = demo.json("invoice list")
    assert len({document["company"] for document in documents}) == 5
    ends = sorted(document["period_end"][:7] for document in documents)
    assert (ends[0], ends[-1]) == ("2024-12", "2026-11")
    causes = {cause for document in documents for cause in document["causes"]}
    assert causes >= {"usage", "fuel_price", "plan", "settlement"}
    assert "Late charge" in demo.say("account statement C07")
    assert "Late charge" not in demo.say("account statement C09")
    assert "C07" in {document["customer"] for document in documents if document["carried"]}
    assert {"C01", "C10"} <= {one["customer"] for one in documents if one["credit_used"]}


def test_each_section_of_the_demos_work_list_has_something(demo):
    assert [section["kind"] for section in demo.json("work") if not section["count"]] == []


def test_each_command_that_the_demo_suggests_shows_something(demo, built_demo):
    looks = {scene.look for scene in built_demo[1].scenes if scene.look}
    assert len(looks) > 10
    for look in looks:
        assert re.search(r"20\d\d-\d\d", demo.say(look)), look
