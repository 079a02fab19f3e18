"""Runs the ```console blocks of a page, and compares what they print with what the page shows.

A line that starts with `$ ` is a command, and a backslash continues it. The lines after it are its
output, standard error included. `...` stands for any text within a line or, alone on a line, for
any number of lines. Spacing is not compared. A command shown with no output must exit with 0.
"""

import io
import re
import shlex
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from yakkan.adapters.cli.main import run

ROOT = Path(__file__).parents[2]


def examples(page):
    """Each command of a page, such as "docs/audit.md", with the output shown for it."""
    text = (ROOT / page).read_text(encoding="utf-8")
    for block in re.findall(r"^```console\n(.*?)^```", text, re.M | re.S):
        for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.M)[1:]:
            command, _, shown = example.partition("\n")
            yield command, shown


def _lines(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def matches(shown, printed):
    pattern = "".join(
        r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in _lines(shown)
    )
    return re.fullmatch(pattern, "".join(f"{line}\n" for line in _lines(printed))) is not None


def run_page(page, **programs):
    """Runs in this process and the current folder, and gives the number of commands run.

    `programs` stand in for others than yakkan: each takes the arguments, and may give a status.
    """
    programs, found = {"yakkan": run} | programs, list(examples(page))
    assert found, f"{page} shows no command"
    for command, shown in found:
        program, *arguments = shlex.split(command, comments=True)
        printed = io.StringIO()
        with redirect_stdout(printed), redirect_stderr(printed):
            status = programs[program](arguments)
        as_shown = matches(shown, printed.getvalue()) if shown.strip() else not status
        assert as_shown, f"$ {command}\n{printed.getvalue()}\nbut {page} shows:\n{shown}"
    return len(found)
