"""docs/month.md and docs/files.md, as written."""

import csv
import re
import shutil
from pathlib import Path
from typing import get_args

import pytest

from yakkan.adapters.files.importing import Kind
from yakkan.adapters.files.kinds import template_columns

from support.bank import answer
from support.docs import ROOT, run_page
from support.tables import SAMPLES


@pytest.fixture(autouse=True)
def in_the_samples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "samples"))
    monkeypatch.delenv("YAKKAN_DB", raising=False)


def test_the_walk_through_runs_as_written():
    run_page("docs/month.md")
    assert [path.read_bytes()[:5] for path in Path("invoices").iterdir()] == [b"%PDF-"] * 4
    assert Path("debit-result.txt").read_bytes() == answer(Path("request.txt").read_bytes(), "01")
    with Path("journal.csv").open(encoding="utf-8-sig") as file:
        rows = [
            f"| {e['debit']} | {e['credit']} | {int(e['amount']):,} | {int(e['tax']):,} | "
            f"{e['description'].removeprefix('2025-05 ')} |"
            for e in csv.DictReader(file)
        ]
    assert "\n".join(rows) in (ROOT / "docs/month.md").read_text("utf-8")


def test_the_reference_runs_and_names_every_column():
    run_page("docs/files.md")
    page = (ROOT / "docs/files.md").read_text(encoding="utf-8")
    for kind in get_args(Kind):
        [(other, anchor)] = re.findall(rf"^\| \[`{kind}`\]\((.*?)#(.*?)\)", page, re.M)
        text = (ROOT / "docs" / other).read_text(encoding="utf-8") if other else page
        heading = anchor.replace("-", ".")
        [section] = re.findall(rf"^## {heading}\n(.*?)^## ", text, re.M | re.S | re.I)
        for column in template_columns(kind):
            assert f"`{column.name}`" in section and column.headings[1] in section
