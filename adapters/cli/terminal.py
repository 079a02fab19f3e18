"""Output for a person or for a program. Results go to standard output, and the rest to error."""

import errno
import json
import sys
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TextIO, TypeVar, cast

from ...words import Language, Message, Worded, catalogue, say

if TYPE_CHECKING:
    from pydantic import BaseModel

    from ...application.importing import RowError
    from ...application.results import HoldView
    from ...domain.billing.events import Hold
    from ...domain.refusal import Finding, Refusal

M = TypeVar("M", bound="BaseModel")
T = TypeVar("T")
Headings = Message | Sequence[object]  # A message has | between them.
_MESSAGES: dict[str, Language] = {"message": "en", "message_ja": "ja", "en": "en", "ja": "ja"}
_CONTROLS = dict.fromkeys([*range(9), *range(11, 32), *range(127, 160)], "\ufffd")
# Signs that a CP932 console lacks. Each stand-in is as wide, so that columns stay in line.
_NARROW = {ord(sign): plain for sign, plain in zip("³≤≥−–", "3≦≧--", strict=True)}


@dataclass(frozen=True)
class Options:
    db: str = "yakkan.db"
    json: bool = False
    actor: str | None = None
    lang: Language = "en"


options = Options()
command = ""  # Such as "export invoices", without its arguments.
owns_process = False  # True when started as `yakkan`, rather than called from other code.


def words(*parts: object) -> str:
    """Joined, in the language chosen. None stands for nothing."""
    return "".join(_word(part) for part in parts if part is not None)


def _word(part: object) -> str:
    if isinstance(part, str) or not isinstance(part, Worded):
        return str(part)
    return _advised(part.to(options.lang), getattr(part, "__dict__", {}), options.lang)


def _advised(text: str, about: Mapping[str, Any], language: Language) -> str:
    """With what to do next at the command line, if `about` has a sentence that calls for it."""
    advice = if_known(say(f"cli.next.{about.get('sentence')}", **about.get("values", {})))
    return say("cli.advised", text=text, advice=advice).to(language) if advice else text


def _advise_within(fields: dict[str, Any]) -> dict[str, Any]:
    """Of one JSON object. A refusal's own messages are those of its first finding."""
    about = fields["findings"][0] if fields.get("ok") is False and "findings" in fields else fields
    for name in _MESSAGES.keys() & fields.keys() if "sentence" in about else ():
        fields[name] = _advised(fields[name], about, _MESSAGES[name])
    return fields


def if_known(message: Message) -> Message | None:
    return message if message.code in catalogue(options.lang) else None


def coded(kind: str, code: object) -> str:
    """A status, a kind or the like. One that has no entry is shown as `--json` gives it."""
    name = say(f"cli.code.{kind}.{str(code).replace(' ', '_')}")
    return words(if_known(name) or code)


def _legible(line: str, stream: TextIO) -> str:
    narrow = not (stream.encoding or "utf-8").lower().startswith("utf")
    return line.translate(_CONTROLS | _NARROW if narrow else _CONTROLS)


def tell(*parts: object) -> None:
    """For a person. Silent under --json."""
    if not options.json:
        print(_legible(words(*parts), sys.stdout))


def warn(*parts: object) -> None:
    print(_legible(words(*parts), sys.stderr), file=sys.stderr)


def warn_all(warnings: Iterable[Worded]) -> None:
    for warning in warnings:
        warn(say("cli.warning", warning=words(warning)))


def emit(value: "BaseModel | Mapping[str, object]") -> None:
    """For a program: one line, silent without --json. Escaped where the console is not UTF-8."""
    if options.json:
        fields = value if isinstance(value, Mapping) else value.model_dump(mode="json")
        dump = partial(json.dumps, ensure_ascii=(sys.stdout.encoding or "").lower() != "utf-8")
        if '"sentence"' in (line := dump(fields)):
            line = dump(json.loads(line, object_hook=_advise_within))
        print(line)


def emit_refusal(refusal: "Refusal", **more: object) -> None:
    if options.json:
        from ...application.results import Refused  # It brings SQLAlchemy, which a quote can spare.

        emit(Refused.of(refusal).model_dump(mode="json") | more)


def split(headings: Message) -> list[str]:
    return words(headings).split("|")


def table(headings: Headings, rows: Iterable[Sequence[object]]) -> None:
    """Plain columns that survive a pipe. Integers are right-aligned, with separators."""
    if options.json:
        return
    from rich.cells import cell_len

    top = split(headings) if isinstance(headings, Message) else list(map(words, headings))
    body = [[(_cell(value), _is_figure(value)) for value in row] for row in rows]
    right = [any(row[n][1] for row in body) for n in range(len(top))]
    lines = [top, *([text for text, _ in row] for row in body)]
    widths = [max(cell_len(line[n]) for line in lines) for n in range(len(top))]
    for line in lines if any(top) else lines[1:]:
        pads = [" " * (width - cell_len(text)) for text, width in zip(line, widths, strict=True)]
        cells = [p + t if r else t + p for t, p, r in zip(line, pads, right, strict=True)]
        tell("  ".join(cells).rstrip())


def facts(**labelled: object) -> None:
    """Each value beside its `cli.label` entry. None is left out, and a list takes a row an item."""
    rows = [
        (Message(f"cli.label.{name}", {}), _cell(one))
        for name, value in labelled.items()
        for one in (cast("list[object]", value) if isinstance(value, list) else [value])
        if one is not None
    ]
    table(("", ""), rows)


def rows_of(items: Iterable[T], columns: str, **derived: Callable[[T], object]) -> list[list[Any]]:
    """A column is the field of that name, unless `derived` says how to work it out."""
    cells = [derived.get(name, attrgetter(name)) for name in columns.split()]
    return [[cell(item) for cell in cells] for item in items]


def listing(
    items: Iterable[M],
    headings: Headings,
    columns: str,
    empty: Message | None = None,
    **derived: Callable[[M], object],
) -> None:
    """One JSON line for each item, or a table of the columns as `rows_of` reads them."""
    if options.json:
        for item in items:
            emit(item)
    elif rows := rows_of(items, columns, **derived):
        table(headings, rows)
    else:
        tell(empty)


def _is_figure(value: object) -> bool:
    return type(value) is int or type(value).__name__ == "Decimal"


def _cell(value: object) -> str:
    return f"{value:,}" if _is_figure(value) else " ".join(words(value).splitlines())


@contextmanager
def progress(label: Message) -> Generator[Callable[[int, int], None]]:
    """A bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(words(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def status_of(code: str) -> int:
    return 2 if code == "invalid_input" else 1


def message(about: "Finding | HoldView | Hold | RowError") -> str:
    text = about.message_ja if options.lang == "ja" else about.message
    return _advised(text, about.__dict__, options.lang)


def describe_finding(found: "Finding") -> str:
    text = message(found)
    unsaid = found.passes_on and str(found.passes_on) not in text
    return words(
        f"{found.code}: {text}",
        say("cli.passes_from", passes_on=found.passes_on) if unsaid else None,
        clause(found.clause),
    )


def clause(number: str | None) -> Message | None:
    return say("cli.clause", number=number) if number else None


def describe(refusal: "Refusal") -> list[str]:
    waivable = say("cli.waivable")
    return [
        words(describe_finding(f), waivable if f.overridable else None) for f in refusal.findings
    ]


def report(error: Exception) -> int:
    """Says what went wrong, with no traceback, and gives the exit status."""
    from ...application import StorageError
    from ...domain.refusal import Refusal

    if isinstance(error, Refusal):
        emit_refusal(error)
        for line in describe(error):
            warn(line)
        return status_of(error.code)
    if not isinstance(error, StorageError | OSError):
        raise error
    why = error.args[0] if error.args and isinstance(error.args[0], Message) else None
    about = {"sentence": why.code, "values": why.values} if why else {}
    cause = _advised(str(error), about, "en")
    told = _advised(words(why or error), about, options.lang)
    if isinstance(error, OSError) and error.strerror:
        where = f"{error.filename}: " if error.filename else ""
        usual = say(f"cli.os.{errno.errorcode.get(error.errno or 0)}", cause=error.strerror)
        cause, told = where + error.strerror, words(where, if_known(usual) or error.strerror)
    emit({"ok": False, "code": "storage", "message": cause})
    warn(say("cli.error", cause=told))
    return 2
