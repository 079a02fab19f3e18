"""Examples in the docs run as written. Pages with files of their own are tested beside them."""

import re

import pytest

from support.docs import ROOT, run_page

PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("YAKKAN_DB", raising=False)


def test_the_backup_example_restores():
    assert run_page("docs/deployment.md") == 3


def test_the_library_example_bills():
    (example,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/library.md").read_text("utf-8"), re.S
    )
    names = {}
    exec(example, names)
    assert names["invoice"].total == 6805
