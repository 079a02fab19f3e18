"""What import-linter cannot see of the rule that adapters call only use cases."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = sorted((ROOT / "application").rglob("__init__.py"))


def test_no_adapter_mentions_the_runtime():
    files = (p for p in (ROOT / "adapters").rglob("*") if p.suffix in (".py", ".html"))
    assert [path for path in files if ".runtime" in path.read_text("utf-8")] == []


@pytest.mark.parametrize("line", ["--help", "quote ota/hot-plan 3 --lng 9 --lpg 9 --propane 9"])
def test_what_needs_no_ledger_does_not_wait_for_sqlalchemy(line):
    script = (
        "import sys; from yakkan.adapters.cli.main import run\n"
        "assert run(sys.argv[1:]) == 0 and 'sqlalchemy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, *line.split()], check=True, capture_output=True)


@pytest.mark.parametrize("path", PACKAGES, ids=lambda path: path.parent.name)
def test_a_name_loaded_on_first_use_is_the_one_that_the_type_checker_sees(path):
    package = import_module(".".join(("yakkan", *path.parent.relative_to(ROOT).parts)))
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level and node.module:
            source = import_module("." * node.level + node.module, package.__name__)
            for name in (alias.name for alias in node.names):
                assert getattr(package, name) is getattr(source, name), name
