"""One message that names the cause, the right status, and nothing stored."""

import pytest

from support import yakkan
from support.cli import Cli

BAD = [
    ("contract apply L P C ota/cold-plan", 2, "plan"),
    ("contract apply L P C ota/hot-plan --fact dwelling", 2, "NAME=VALUE"),
    ("contract apply L P C ota/hot-plan --fact dwelling=tent", 2, "facts.dwelling"),
    ("contract apply L P C ota/hot-plan --fact dweling=other", 2, "dweling"),
    ("contract apply L P C ota/hot-plan --fact a=1 --fact a=2", 2, "a is given twice"),
    ("contract cancel K --on 2025-02-30", 2, "on: 2025-02-30 is not a day"),
    ("contract cancel K --reason bored", 2, "reason"),
    ("contract show nope", 1, "no contract 'nope'"),
    ("contract show K --known-at yesterday", 2, "known_at"),
    ("contract list --plan ota/cold-plan", 2, "plan"),
    ("meter read P 140 --on 2026-12-02", 2, "on: 2026-12-02 is in the future"),
    ("meter read P -5", 2, "reading"),
    ("meter read P 1,40", 2, "reading"),
    ("meter read P 120 --on 2025-07-10", 1, "reading_decreased"),
    ("account pay C 10.5", 2, "amount"),
    ("account pay C 0", 2, "amount"),
    ("account statement C --since 10/06/2025", 2, "since"),
    ("customer show nope", 1, "no customer"),
    ("supply show nope", 1, "no supply point"),
    ("reverse 99999 --reason mistake", 1, "no event 99999"),
    ("fuel post 2025-02", 2, "at least one of lng"),
    ("calendar list nope", 1, "no company"),
    ("prices ota 2026-12", 1, "yakkan fuel post"),
    ("invoice explain ota-0000002", 1, "no invoice"),
    ("close ota 2026-12 --record", 1, "has not ended"),
    ("close ota '' --record", 2, "month"),
    ("contract list --customer '\udcff'", 2, "customer"),
    ("close ota 2025-13", 2, "month"),
    ("close ota 2025-06 --record --afresh", 2, "--afresh"),
    ("history --kind nonsense", 2, "kind"),
    ("history --contract K --customer C", 2, "only one"),
    ("export history h.csv --contract K --customer C", 2, "only one"),
    ("bill --supply-point ''", 2, "supply_point"),
    ("bill --company ''", 2, "company"),
    ("bill --supply-point P --company chuen", 1, "chuen has no supply point 'P'"),
    ("what-if", 2, "give a draft"),
    ("what-if --fuel-percent 5 --csv changes.txt", 2, ".csv"),
    ("tariff show ota/cold-plan", 2, "no plan"),
    ("tariff add broken.toml", 2, "line 2"),
    ("tariff add absent.toml", 2, "absent.toml"),
    ("tariff check cp932.toml", 2, "line 1 is not UTF-8"),
    ("company set ota due_dayz=3", 2, "due_dayz"),
    ("company set ota due_days=", 2, "cannot be cleared"),
    ("company set ota due_days=soon", 2, "due_days"),
    ("submit broken.jsonl", 2, "line 2"),
    ("quote --file broken.jsonl", 2, "line 2"),
    ("quote ota/cold-plan 30", 2, "plan"),
    ("quote ota/hot-plan --lng 90000 -- -5", 2, "usage"),
    ("demo --today 2020-01-01", 2, "today"),
]


def test_bad_input_gets_one_message_that_names_the_cause_and_stores_nothing(billed, office):
    (office / "broken.toml").write_text('plan = "ota/hot-plan"\neffective = \n')
    (office / "cp932.toml").write_bytes('name = "温水"'.encode("cp932"))
    (office / "broken.jsonl").write_text('\n{"command": "renew",}\n')
    before = billed.events()
    for line, status, named in BAD:
        ran = billed.run(line)
        (message,) = (ran.out + ran.err).splitlines()
        assert ran.status == status and named in message, (line, ran)
        ran = billed.run(f"--json {line}")
        (answer,) = ran.lines
        assert ran.status == status and not answer["ok"] and named in str(answer), (line, ran)
    assert billed.events() == before


@pytest.mark.parametrize("line", ["work", "meter read P 1", "company list", "history"])
@pytest.mark.parametrize("content", [None, b"", b"customer,name\n" * 100])
def test_a_path_with_no_ledger_is_named_and_left_as_it_is(office, line, content):
    path = office / "books.db"
    if content is not None:
        path.write_bytes(content)
    ran = Cli(path).run(line)
    assert (ran.status, ran.out) == (2, "")
    assert len(ran.err.splitlines()) == 1 and "books.db" in ran.err
    assert [file.read_bytes() for file in office.iterdir()] == [content] * (content is not None)


def test_an_empty_file_is_not_passed_over_in_silence(cli):
    ran = cli.run("submit -", stdin=b"\n")
    assert (ran.status, ran.out) == (0, "") and "is empty" in ran.err


def test_a_correction_must_say_which_day_it_corrects(billed):
    ran = billed.run("meter correct P 125 --reason misread")
    assert ran.status == 2 and "--on" in ran.err


def test_a_mistyped_option_is_not_taken_for_a_value(billed):
    before = billed.events()
    assert billed.run("account pay C 100 --dryrun").status == 2
    assert billed.run("customer register N --name").status == 2
    assert billed.events() == before


def test_a_bad_month_is_told_how_to_write_one(cli):
    assert "YYYY-MM" in cli.run("close ota 2025-13").err


def test_a_negative_usage_on_the_line_is_named(office):
    assert "usage: " in yakkan("quote", "ota/hot-plan", "-5").err
