import csv
import os
import re
import subprocess
import sys

from yakkan.application.tariffs.tariff_files import SHIPPED

from support.cli import HOT_PLAN


def test_a_dry_run_shows_the_correction_that_would_follow_and_stores_nothing(billed):
    before, line = billed.events(), "meter correct P 125 --on 2025-06-10 --reason misread --dry-run"
    # 1,374.48 + 172.93 × 25 is 5,697, which is 865 less.
    assert "-5 -865" in billed.say(line)
    (preview,) = billed.json(line)
    assert preview["dry_run"] and preview["result"]["events"] == []
    assert [document["total"] for document in preview["documents"]] == [-865]
    assert billed.events() == before


def test_the_event_number_that_a_command_prints_takes_it_back(billed):
    said = billed.say("account pay C ６，５６２")
    assert "On 2026-12-01, C owes nothing." in said
    event = re.search(r"yakkan reverse (\d+)", said)[1]
    assert f"Reversed event {event}." in billed.say(f"reverse {event} --reason bounced")
    assert billed.json("account show C")[0]["account"]["balance"] == 6562
    assert "REVERSED by event" in billed.say("history --customer C --kind account")


def test_a_command_sent_twice_with_one_id_is_recorded_once(billed):
    line = "account pay C 1000 --id receipt-1 --note counter --actor desk"
    assert billed.json(line) == billed.json(line)
    (entry,) = billed.json("history --kind account")
    assert (entry["actor"], entry["note"]) == ("desk", "counter")


def test_a_refusal_gives_its_clause_and_the_day_from_which_it_would_pass(cli, desk):
    desk.new_supply("ota/hot-plan", "2025-05-11")
    cli.say("contract cancel K --on 2025-06-10")
    cli.say(f"contract apply L P C ota/hot-plan --on 2025-07-01 {HOT_PLAN}")
    ran = cli.run("contract approve L --on 2025-07-01")
    assert (ran.status, ran.out) == (1, "")
    # A start after the reading of 2026-06-10 is the first on or after the anniversary.
    assert all(part in ran.err for part in ("clause 5(4)", "from 2026-05-11", "--override"))
    assert "解約" in cli.run("contract approve L --on 2025-07-01 --lang ja").err
    assert "Overridden:" in cli.say("contract approve L --on 2025-07-01 --override goodwill")


def test_renewals_are_recorded_once(billed):
    assert "1 renewal in all." in billed.say("contract renew")
    assert billed.json("contract renew --contract K")[0]["renewed"] == 0
    assert "Nothing changed" in billed.say("contract renew")


def test_an_actor_from_the_environment_does_not_narrow_the_history(billed, monkeypatch):
    monkeypatch.setenv("YAKKAN_ACTOR", "auditor")
    assert len(billed.json("history --contract K")) == 3
    assert billed.json("history --contract K --actor auditor") == []


def test_a_history_that_is_cut_short_says_so(billed):
    ran = billed.run("history --limit 2 --json")
    assert len(ran.lines) == 2 and "--limit" in ran.err


def test_a_recorded_close_keeps_its_figures_unless_asked_afresh(billed):
    (closed,) = billed.json("close ota 2025-06 --record")
    assert (closed["recorded"], closed["sales"], closed["tax"]) == (True, 6562, 596)
    billed.say("account pay C 562 --on 2025-06-20")
    assert "Closing receivables 6,562" in billed.say("close ota 2025-06")
    assert "Closing receivables 6,000" in billed.say("close ota 2025-06 --afresh")


def test_what_if_prices_history_under_other_fuel_prices(billed):
    # Fuel is 81,220, so 169.85 gains 9.59, and 1,374.48 + 179.44 × 30 is 6,757.
    assert "6,757 yen instead of 6,562: +195" in billed.say("what-if --fuel-percent 10")
    (result,) = billed.json("what-if --lng 99000 --lpg 110000 --propane 104500")
    assert result["change"] == 195


def test_what_if_writes_each_customers_change_under_a_draft(billed, office):
    text = next(SHIPPED.glob("ota/hot-plan*")).read_text("utf-8").replace("1374.48", "1474.48")
    (office / "draft.toml").write_text(text, "utf-8")
    before = billed.events()
    billed.say("what-if draft.toml --csv changes.csv")
    with (office / "changes.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1:] == [["C", "1", "6562", "6662", "100"]]
    assert billed.events() == before


def test_a_cp932_console_gets_text_that_it_can_show_and_exact_json(billed):
    billed.say("customer change C --name '𠮷田 太郎'")
    script = (
        "import sys; from yakkan.adapters.cli.main import main\n"
        "for line in sys.argv[1:]:\n"
        "    sys.argv[1:] = line.split()\n"
        "    try: main()\n"
        "    except SystemExit as stop: assert not stop.code"
    )
    lines = ["invoice explain ota-0000001 --lang ja", "meter read --help", "customer show C --json"]
    environment = os.environ | {"PYTHONIOENCODING": "cp932", "YAKKAN_DB": billed.address}
    ran = subprocess.run(
        [sys.executable, "-c", script, *lines], env=environment, capture_output=True, check=True
    )
    shown = ran.stdout.decode("cp932")
    assert "6,562 円" in shown and "30 m3" in shown and "?" not in shown
    assert r'"name": "\ud842\udfb7\u7530' in shown
