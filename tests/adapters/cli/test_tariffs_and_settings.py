import codecs

import pytest

from yakkan.application.tariffs.tariff_files import SHIPPED

from support import yakkan

HOT_PLAN = next(SHIPPED.glob("ota/hot-plan*")).read_text("utf-8")


@pytest.fixture
def sixth(office):
    """A made-up company, with Ota's files under another name."""
    folder = office / "sixth"
    folder.mkdir()
    for file in SHIPPED.glob("ota/*.toml"):
        (folder / file.name).write_text(file.read_text("utf-8").replace('"ota', '"sixth'), "utf-8")
    return folder


def test_the_shipped_tariffs_can_be_listed_shown_and_checked_with_no_ledger(office):
    listed = yakkan("tariff", "list", "--json")
    assert len({line["plan"] for line in listed.lines}) == 11
    assert "shipped files" in listed.err
    assert "max_hourly_m3" in yakkan("tariff", "show", "ota/hot-plan").out
    assert len(yakkan("tariff", "check", "--json").lines) == 16
    assert not list(office.iterdir())


def test_a_folder_adds_a_new_company_with_its_plans_once(cli, sixth):
    before = cli.events()
    assert "Would add the company sixth." in cli.say("tariff add sixth --dry-run")
    assert cli.events() == before
    assert len(cli.json("tariff add sixth")[0]["events"]) == 3
    assert "Already has sixth/hot-plan from 2019-10-01." in cli.say("tariff add sixth")
    assert cli.events() == before + 3


def test_one_refused_file_keeps_all_the_others_out(cli, sixth):
    revised = HOT_PLAN.replace("1374.48", "1474.48")
    (sixth / "revised.toml").write_text(revised, "utf-8")
    before, ran = cli.events(), cli.run("tariff add sixth")
    assert ran.status == 1 and "give a reason" in ran.err
    assert cli.events() == before
    assert len(cli.json("tariff add sixth --reason misprint")[0]["added"]) == 4


def test_two_files_that_disagree_about_one_version_are_refused(cli, sixth):
    text = next(sixth.glob("hot-plan*")).read_text("utf-8")
    (sixth / "copy.toml").write_text(text.replace("1374.48", "1474.48"), "utf-8")
    ran = cli.run("tariff check sixth")
    assert ran.status == 2 and "copy.toml" in ran.err and "hot-plan.2019" in ran.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_tariff_saved_by_notepad_reads_the_same(office, encoding):
    (office / "plain.toml").write_bytes(HOT_PLAN.encode())
    (office / "saved.toml").write_bytes(HOT_PLAN.replace("\n", "\r\n").encode(encoding))
    plain, saved = (yakkan("tariff", "show", f"{n}.toml", "--json") for n in ("plain", "saved"))
    assert saved.lines == plain.lines and saved.lines[0]["name"]["ja"] == "温水ホットプラン"


def test_quotes_piped_by_powershell_read_the_same(office):
    line = '{"plan": "ota/hot-plan", "period_end": "2025-06-10", "usage": 30, "lng": 90000, '
    line += '"lpg": 100000, "propane": 95000}\r\n\r\n'
    piped = codecs.BOM_UTF16_LE + line.encode("utf-16-le")
    assert yakkan("quote", "--file", "-", "--json", stdin=piped).lines[0]["total"] == 6562


def settings(cli, options=""):
    lines = cli.json(f"company show tsuyama {options}")
    return {line["setting"]: (line["value"], line["standing"]) for line in lines}


def test_each_setting_is_marked_sourced_assumed_sample_or_not_set(cli):
    shown = settings(cli)
    assert shown["early_days"] == (20, "sourced")
    assert shown["due_days"] == (50, "assumed")
    assert shown["standard_heat_mj"] == ("45", "sample")
    assert shown["telephone"] == (None, "not set")


def test_numbers_flags_lists_and_text_can_be_set_and_cleared_from_a_day(cli):
    cli.say(
        "company set tsuyama standard_heat_mj=46.04655 subsidised=false closed_weekdays=3,7 "
        "closed_yearly= registration_number= address=架空市１−２ --from 2027-01-01"
    )
    assert settings(cli)["subsidised"] == (True, "assumed")
    assert "From 2027-01-01: " in cli.say("company show tsuyama")
    shown = settings(cli, "--as-of 2027-01-01")
    assert shown["standard_heat_mj"] == ("46.04655", "set")
    assert shown["subsidised"] == (False, "set")
    assert shown["closed_weekdays"] == ([3, 7], "set")
    assert shown["closed_yearly"] == ([], "set")
    assert shown["registration_number"] == (None, "not set")
    assert shown["address"] == ("架空市１−２", "set")
