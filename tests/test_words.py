"""The catalogues hold every sentence that the source says, and no other."""

import ast
import re
from pathlib import Path
from string import Formatter

import pytest

from yakkan.words import Listed, catalogue, say

ROOT = Path(__file__).parents[1]
SOURCE = ("domain", "projections", "application", "adapters", "made_up", "words")


def _files(pattern):
    return [path for folder in SOURCE for path in (ROOT / folder).rglob(pattern)]


def _said():
    """Each code given to `say`, with the values named there. One that is built ends in a dot."""
    for path in _files("*.py"):
        text = path.read_text(encoding="utf-8")
        says = path.parent.name == "words" or re.search(r"words import .*\bsay\b", text)
        for call in ast.walk(ast.parse(text)) if says else ():
            if not (isinstance(call, ast.Call) and getattr(call.func, "id", None) == "say"):
                continue
            named = [keyword.arg for keyword in call.keywords]
            values = None if None in named else set(named)
            first = call.args[0]
            for code in (first.body, first.orelse) if isinstance(first, ast.IfExp) else (first,):
                yield (code.values[0] if isinstance(code, ast.JoinedStr) else code).value, values
    for path in _files("*.html"):
        for code in re.findall(r"""\bsay\(\s*["']([^"']+)""", path.read_text(encoding="utf-8")):
            yield code, None


SAID = list(_said())
FAMILIES = tuple({code for code, _ in SAID if code.endswith(".")})


def _fields(code, language):
    parts = (part for form in catalogue(language)[code] for part in Formatter().parse(form))
    return {re.split(r"[.\[]", field)[0] for _, field, _, _ in parts if field}


@pytest.mark.parametrize("language", ["en", "ja"])
def test_no_entry_is_missing(language):
    codes = catalogue(language)
    assert {code for code, _ in SAID if code not in (*codes, *FAMILIES)} == set()
    assert [one for one in FAMILIES if not any(code.startswith(one) for code in codes)] == []
    assert set(codes) == set(catalogue("en"))


def test_no_entry_is_unused():
    unsaid = set(catalogue("en")) - {code for code, _ in SAID}
    assert {code for code in unsaid if not code.startswith(FAMILIES)} == set()


@pytest.mark.parametrize("language", ["en", "ja"])
def test_every_field_of_a_sentence_is_given_a_value(language):
    given = [(code, values) for code, values in SAID if values is not None and code not in FAMILIES]
    assert [
        (code, lack) for code, values in given if (lack := _fields(code, language) - values)
    ] == []


def test_a_list_is_joined_as_each_language_does():
    listed = Listed(("a", say("comma"), 3))
    assert (listed.to("en"), listed.to("ja")) == ("a, , , 3", "a、、、3")
