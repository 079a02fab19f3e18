"""Help and usage errors in Japanese.

Their English is in docstrings and in typer, so `words/help.ja.po` is keyed by the English
sentence. In a key, {} stands for anything.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import polib
import typer

from ...words import FOLDER, say
from . import terminal


@cache
def entries() -> dict[str, str]:
    return {entry.msgid: entry.msgstr for entry in polib.pofile(str(FOLDER / "help.ja.po"))}


def sentences(text: str) -> list[list[str]]:
    """Of each paragraph."""
    return [re.split(r"(?<=\S\.) ", " ".join(p.split())) for p in text.split("\n\n")]


def _japanese(sentence: str) -> str:
    if sentence in entries():
        return entries()[sentence]
    for english in (key for key in entries() if "{}" in key):
        if found := re.fullmatch("(.*?)".join(map(re.escape, english.split("{}"))), sentence):
            return entries()[english].format(*map(_japanese, found.groups()))
    return sentence


def _translated(text: str) -> str:
    return "\n\n".join("".join(map(_japanese, paragraph)) for paragraph in sentences(text))


def texts(command: Any) -> Iterator[tuple[object, str]]:
    """Each command or parameter that has words, and the attribute that holds them."""
    for holder in (command, *command.params):
        for name in ("help", "rich_help_panel"):
            if isinstance(getattr(holder, name, None), str):
                yield holder, name
    for inner in getattr(command, "commands", {}).values():
        yield from texts(inner)


def run_in_japanese(app: typer.Typer, arguments: Sequence[str]) -> int:
    command = typer.main.get_command(app)
    for holder, name in texts(command):
        setattr(holder, name, _translated(getattr(holder, name)))
    try:
        return command.main(arguments, prog_name="yakkan", standalone_mode=False) or 0
    except typer.Abort:
        return 1
    except typer.TyperException as error:
        if (cause := error.format_message()).startswith("Usage:"):  # No command was given.
            terminal.warn(cause)
        elif cause:
            terminal.warn(say("cli.usage", cause=_translated(cause)).ja)
        return error.exit_code
