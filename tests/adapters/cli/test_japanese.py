"""With --lang ja, what the command line tells a clerk is Japanese."""

import re
from string import Formatter
from typing import get_args

import pytest
import typer

from yakkan.adapters.cli import help as helps
from yakkan.adapters.cli.main import application
from yakkan.adapters.cli.menu import MENU
from yakkan.application.commands import COMMANDS
from yakkan.application.importing import Kind
from yakkan.domain.billing.events import Cause
from yakkan.domain.contracting.view import Status
from yakkan.domain.metering.marks import Kind as ReadingKind
from yakkan.words import catalogue

from support import yakkan
from support.tour import READING, WRITING

OTHERS = [
    "bill --dry-run --list --workers 1",
    "bill --workers 1",
    "invoice notices",
    "replay --company ota --workers 1",
    "seal",
    "verify --workers 1",
    "upgrade",
    "backup copy.db",
    "debit list",
    "debit show ota",
    "export invoices out.csv --company ota",
    "import template readings in.csv",
    "import readings in.csv",
    "import payments in.csv",
    "import readings absent.csv",
    "pdf invoice chuen-0000001 out.pdf",
    "user add aoki --role clerk --all-companies",
    "user list",
    "token list",
    "quote ota/hot-plan 31 --period-end 2025-05-10 --lng 98000 --lpg 95000 --propane 92000",
    "account pay C01 5 --dry-run",
    "account pay C01 many",
    "account show nobody",
    "account show C01 --as-of soon",
    "prices ota 2030-01",
    "user add aoki",
    "work --limit 0",
    "wrok",
    "rebuild --workers 1",
]
# Commands to type, and the ids, codes and paths that are the same in any language.
_NOT_PROSE = re.compile(r"`[^`]*`|（次の操作: .*）|--[\w-]+|[!-~]*[_/=\d][!-~]*")


def _english(text):
    """Two words running, or one that is capitalised as a heading is."""
    pattern = r"\b[A-Za-z]{2,} [a-z]{2,}\b.*|\b[A-Z][a-z]{2,}\b.*"
    return re.findall(pattern, _NOT_PROSE.sub("・", text), re.ASCII)


def test_no_command_says_an_english_sentence(demo):
    # The demo's staff typed their reasons in English, and a setting's source is a citation.
    typed = re.compile(r"(理由|備考): .*")
    lines = [line for line, *_ in (*READING, *WRITING) if line != "company show ota"]
    found = {}
    for line in (*lines, *OTHERS):
        ran = demo.run(f"{line} --lang ja")
        assert ran.out or ran.err, line
        found[line] = _english(typed.sub("", ran.out + ran.err))[:3]
    assert {line: english for line, english in found.items() if english} == {}


def test_the_demo_tells_its_story_in_japanese(built_demo):
    assert [scene for scene in built_demo[1].scenes if _english(scene.text_ja)] == []
    assert all(_english(scene.text) for scene in built_demo[1].scenes)


def test_advice_on_what_to_type_follows_a_refusal_in_text_and_in_json(demo):
    line, advice = "prices ota 2030-01", "`yakkan fuel post 2029-10 --lng YEN`"
    assert f"。{advice} で登録してください" in demo.run(f"{line} --lang ja").err
    (refused,) = demo.run(f"{line} --json").lines
    for said in (refused, *refused["findings"]):
        assert said["message"].count(advice) == said["message_ja"].count(advice) == 1


def test_each_sentence_of_help_is_translated_and_no_other():
    said = set()
    for name in (None, *(name for entries in MENU.values() for name in entries)):
        for holder, attribute in helps.texts(typer.main.get_command(application(name))):
            said.update(*helps.sentences(getattr(holder, attribute)))
    said = {one for one in said if one and not one.startswith(("One of ", "yakkan "))}
    assert said == {english for english in helps.entries() if "{}" not in english}


def test_help_follows_the_language(office):
    assert "日常業務" in yakkan("--help", "--lang=ja").out
    assert "解約します" in yakkan("--lang", "ja", "contract", "cancel", "--help").out
    assert yakkan("--lang", "ja", "contract", "cancel").status == 2


def test_a_table_has_as_many_headings_in_each_language():
    for code, (english, *_) in catalogue("en").items():
        assert english.count("|") == catalogue("ja")[code][0].count("|"), code


@pytest.mark.parametrize(
    ("kind", "codes"),
    [("contract", Status), ("cause", Cause), ("reading", ReadingKind), ("file", Kind)],
)
def test_each_coded_cell_has_an_entry(kind, codes):
    entries = {code for code in catalogue("ja") if code.startswith(f"cli.code.{kind}.")}
    assert entries == {f"cli.code.{kind}.{code}" for code in get_args(codes)}


@pytest.mark.parametrize("language", ["en", "ja"])
def test_what_a_command_has_done_is_said_with_its_own_fields(language):
    for code, (sentence, *_) in catalogue(language).items():
        if code.startswith("cli.done."):
            fields = {field for _, field, _, _ in Formatter().parse(sentence) if field}
            assert fields <= COMMANDS[code.removeprefix("cli.done.")].model_fields.keys(), code
