"""The pages on operation, commands and audit say what the product does."""

import re
import subprocess
import sys

from yakkan.adapters.cli.main import run
from yakkan.application.commands import COMMANDS, Command

from support import yakkan
from support.cli import TODAY
from support.docs import ROOT, matches, run_page


def test_the_runner_takes_dots_as_a_wildcard_and_nothing_else():
    assert matches("a ... c\n...\nz", "a  b c\nx\ny\nz\n")
    assert not matches("a ... c", "a b\nc\n")
    assert not matches("1.0", "100")
    assert not matches("a", "a\nb\n")


def test_the_operation_page_prints_what_it_shows(office):
    assert run_page("docs/operation.md") > 20


def test_the_commands_page_prints_what_it_shows(office):
    page = (ROOT / "docs/commands.md").read_text("utf-8")
    (office / "day.jsonl").write_text(re.search(r"```json\n(.*?)```", page, re.S)[1], "utf-8")
    assert run_page("docs/commands.md") > 1


def test_the_commands_page_lists_each_command_with_its_role_and_fields():
    page = (ROOT / "docs/commands.md").read_text("utf-8")
    for name, model in COMMANDS.items():
        row = re.search(rf"^\| `{name}` \|.*\| (\w+) \| (.*) \|$", page, re.M)
        assert row and row[1] == model.role, name
        required, _, optional = row[2].partition("[")
        own = model.model_fields.keys() - Command.model_fields.keys() - {"command"}
        needed = {field for field in own if model.model_fields[field].is_required()}
        assert set(re.findall(r"\w+", required)) == needed, name
        assert set(re.findall(r"\w+", optional)) == own - needed, name


def test_the_audit_page_prints_what_it_shows(demo, monkeypatch):
    def export(arguments):
        monkeypatch.setenv(*arguments[0].split("="))

    def with_the_kept_digest(arguments):
        if arguments == ["demo", "--today", str(TODAY)]:
            return 0  # The fixture has built it, and test_demo shows that it is the same.
        if "DIGEST" in arguments:
            arguments[arguments.index("DIGEST")] = yakkan("seal", "--json").lines[0]["digest"]
        return run(arguments)

    assert run_page("docs/audit.md", export=export, yakkan=with_the_kept_digest) > 15


def test_the_audit_pages_own_program_arrives_at_the_seal(demo, built_demo):
    page = (ROOT / "docs/audit.md").read_text("utf-8")
    program = re.search(r"```python\n(.*?)```", page, re.S)[1]
    ran = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert ran.stdout.strip() == built_demo[1].seal
