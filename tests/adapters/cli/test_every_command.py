"""Each command once for a person and once for a program, on the demo ledger."""

import shutil
from importlib.metadata import version

import pytest

from yakkan.application.commands import COMMANDS
from yakkan.application.tariffs.tariff_files import SHIPPED

from support import yakkan
from support.cli import HOT_PLAN, Cli

ECO_HOME = (
    "--fact dwelling=dedicated --fact household_use=yes --fact heater_efficiency_percent=95 "
    "--fact latent_heat_recovery=yes --fact heats_and_supplies_hot_water=yes --fact single_meter=no"
)
ACCOUNT = "--bank 9990 --branch 012 --account 7654321 --holder カクウ"

# In order: each line, and something that it must tell a person.
WRITING = [
    ("customer register N '試験 太郎' --kana シケン", "Registered 試験 太郎 as N."),
    ("customer change N --telephone 000 --clear kana", "Changed kana, telephone"),
    ("supply register Q ota --reading-day 10 --address 架空市", "read on day 10"),
    ("supply amend Q --meter-digits 4 --no-subsidy-exempt", "Amended Q from 2026-12-01."),
    ("supply start Q N --reading 100 --on 2026-07-11", "N is supplied at Q from 2026-07-11"),
    (f"contract apply A Q N ota/hot-plan --on 2026-07-11 {HOT_PLAN}", "Nothing stands in the way"),
    ("contract approve A --on 2026-07-11", "The term ends on 2027-03-31."),
    ("meter read Q 130 --on 2026-08-10", "Q showed 130 on 2026-08-10."),
    ("meter correct Q 125 --on 2026-08-10 --reason misread", "is now 125"),
    ("meter estimate Q --on 2026-09-10", "2026-09 estimated"),
    ("meter exchange Q --old-reading 160 --new-reading 0 --on 2026-09-20", "160 → 0"),
    ("contract cancel A --on 2026-09-30", "bars a new start before 2027-09-30"),
    ("supply end Q --reading 9 --on 2026-10-05", "ended on 2026-10-05"),
    ("supply register R ota --reading-day 10 --address 架空市", "Registered R"),
    ("supply carry-over R N --on 2026-11-10 --reading 7 --recent-usage 5", "through 2026-11-10"),
    ("contract carry-over B R N ota/hot-plan --starts-on 2026-04-11", "runs from 2026-04-11"),
    ("contract decline-renewal B", "to 2027-03-31"),
    ("account carry-over N -500", "N is 500 yen in credit"),
    ("account refund N 200", "N is 300 yen in credit"),
    ("account pay N 1,000 --method cash", "N is 1,300 yen in credit"),
    ("account remind C06 --method telephone", "Reminded C06 by telephone"),
    ("account write-off C06 100 --reason goodwill", "Wrote off 100 yen"),
    ("contract reject K06 --reason arrears", "K06 for ota/hot-plan was rejected"),
    ("contract inspect K11 no_access", "inspection_required"),
    ("contract withdraw K11", "was withdrawn"),
    ("contract review K10 keep --reason replaced", "Decided on 2026-12-01 to keep it."),
    ("contract change-capacity K02 --fact rated_input_kw=200", "capacity of 16 m³"),
    ("contract change-type K02 tsuyama/summer-ac-1 --override asked", "mid_term_change"),
    ("contract removal K03-2 --removed-on 2026-11-20", "to 2026-11-19"),
    ("contract lapse K09 --lapsed-on 2026-11-20 --reason shop", "for staff to decide"),
    ("contract succeed K01 N --reason merger", "K01 passed to N on 2026-12-01."),
    ("supply register S tomakomai --reading-day 10 --address 架空市", "Registered S"),
    ("supply register T tomakomai --reading-day 10 --address 架空市", "Registered T"),
    ("supply start S N --reading 0 --on 2026-10-11", "at S"),
    ("supply start T N --reading 0 --on 2026-10-11", "at T"),
    (f"contract apply M S N tomakomai/eco-home --on 2026-11-01 {ECO_HOME}", "not_eligible"),
    ("contract merge-meters M --on 2026-11-20 --removed T=3.5", "Moved out, at 3.5"),
    ("contract approve M --on 2026-11-20", "runs from 2026-11-11"),
    ("hold release P09 2026-11-12 --reason leak", "The next run issues it."),
    ("fuel post 2026-11 --lng 90,000", "lng 90000"),
    ("fuel imports 2026-11 lng --tonnes 10 --yen 900000", "10 t, 900,000 yen"),
    ("subsidy post 2026-12 7.5", "2026-12 is 7.5 yen"),
    ("calendar move ota 2027-01 12 --to 2027-01-13", "day 12 on 2027-01-13"),
    ("calendar post --company ota --closed 2026-12-29 --closed 2026-12-30", "closing days"),
    ("tariff announce ota/hot-plan --from 2027-03-01 --summary prices", "1 customer to tell"),
    ("tariff tax-rate 0.12 --from 2030-04-01", "0.12 from 2030-04-01"),
    ("company set tsuyama standard_heat_mj=46 --from 2027-01-01", "from 2027-01-01"),
    (f"debit set-consignor ota --code 77 {ACCOUNT} --type current", "Set the consignor of ota."),
    (f"debit set-mandate ota N {ACCOUNT} --on ２０２６-11-01", "Set the mandate of N."),
    ("debit end-mandate ota N --note moved", "Ended the mandate of N."),
    ("customer erase C12 --reason asked", "Erased the personal data of C12."),
]

# The line, something that a person must see, and a field of the first JSON line.
READING = [
    ("work", "Held bills: 1", ("kind", "application")),
    ("customer show C01", "Telephone 000-0000-0001", ("supply_points", ["P01"])),
    ("customer find たかはし", "C03 高橋 一郎（架空）", ("customer", "C03")),
    ("supply show P08", "nobody is supplied", ("reading_day", 15)),
    ("contract show K06", "[clause 5(6)] (can be overridden)", ("ok", True)),
    ("contract history K02", "Change to tsuyama/summer-ac-2", ("kind", "contract.applied")),
    ("contract list --company ota --status ended", "K03 ended", ("last_day", "2025-05-12")),
    ("contract list --customer C02", "tsuyama/summer-ac-2", ("contract", "K02")),
    ("account show C01", "C01 owes nothing", ("ok", True)),
    ("account statement C08 --since 2026-01-01", "Write-off", ("closing", 0)),
    ("account receivables --company ota", "ota C06", ("customer", "C06")),
    ("account overdue", "2026-10-19", ("reminders", 1)),
    ("fuel list", "2024-09 2024-12", ("window_end", "2024-09")),
    ("subsidy list", "2024-06 7.5", ("amount", "30")),
    ("calendar list ota", "2026-11-03 holiday", ("on", "2026-01-01")),
    ("prices tsuyama 2026-02", "on the general tariff", ("window", ["2025-09", "2025-11"])),
    ("hold list", "usage_implausible", ("supply_point", "P09")),
    ("invoice list --customer C04", "settlement", ("supply_point", "P04")),
    ("invoice show chuen-0000001", "If paid late", ("kind", "invoice")),
    ("invoice explain chuen-0000001", "Adjusted unit price", ("agrees", True)),
    ("invoice explain chuen-0000001 --lang ja", "調整単位料金", ("agrees", True)),
    ("close chuen 2026-10", "as recorded", ("balanced", True)),
    ("tariff list --company ota", "ota/hot-plan 2019-10-01", ("plan", "ota/general")),
    ("tariff show ota/hot-plan", "B 38 1,374.48 169.85", ("effective", "2019-10-01")),
    (f"tariff check '{SHIPPED / 'ota'}'", "Valid: ota/hot-plan from 2019-10-01", ("ok", True)),
    ("company list", "ota 太田都市ガス株式会社", ("company", "chuen")),
    ("company show ota", "due_days 30 assumed", ("standing", "sourced")),
    ("advice C11 --fact central_heating=no", "not_eligible", ("periods", 12)),
    ("what-if --fuel-percent 0 --company ota", "+0 (+0.00%)", ("change", 0)),
    ("history --customer C07 --kind reversed", "not C07's money", ("kind", "reversed")),
    ("history --supply-point P01 --kind meter.exchanged", "exchanged", ("on", "2026-02-17")),
    ("history --kind override", "[clause 5(4)]", ("contract", "K03-2")),
    ("history --actor meter-reader --limit 1", "exchanged", ("actor", "meter-reader")),
]
# Reached in other tests, or by commands whose names say so.
ELSEWHERE = {"renew", "reverse", "add_company", "add_tariff", "run_bills"}
ELSEWHERE |= {
    "show_account",
    "show_contract",
    "bounce_payment",
    "credit_invoice",
    "extend_deadline",
}


def test_each_writing_command_tells_a_person_what_happened_and_its_event(demo):
    for line, told in WRITING:
        said = demo.say(line)
        assert told in said, line
        assert f"Event {demo.events()}:" in said, line


def test_each_writing_command_gives_one_json_line_and_all_commands_are_reachable(demo):
    before = demo.events()
    for line, _ in WRITING:
        (result,) = demo.json(line)
        assert result["ok"] and result["events"][-1] == demo.events(), line
    recorded = demo.json(f"history --limit {demo.events() - before}")
    assert {entry["command"] for entry in recorded} == COMMANDS.keys() - ELSEWHERE


@pytest.fixture(scope="module")
def untouched(built_demo, tmp_path_factory):
    return Cli(shutil.copy(built_demo[0], tmp_path_factory.mktemp("read") / "demo.db"))


@pytest.mark.parametrize(("line", "told", "field"), READING, ids=[r[0][:30] for r in READING])
def test_each_question_is_answered_for_a_person_and_for_a_program(
    office, untouched, built_demo, line, told, field
):
    assert told in untouched.say(line)
    assert untouched.json(line)[0][field[0]] == field[1]
    assert untouched.events() == built_demo[1].events


def test_the_version_is_that_of_the_installed_package():
    assert yakkan("--version").out == f"yakkan {version('yakkan')}\n"
