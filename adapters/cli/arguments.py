"""Arguments that several commands take."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from typing import Annotated

import typer

from ...domain.refusal import invalid_input
from ...domain.values import read_day
from ...words import say


def figure(text: str) -> str:
    """A number or date as people type it: at full width, or with commas between thousands."""
    text = unicodedata.normalize("NFKC", text).strip()
    grouped = re.fullmatch(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", text)
    return text.replace(",", "") if grouped else text


MonthOption = Annotated[
    str | None,
    typer.Option(metavar="YYYY-MM", parser=figure, help="Only periods that end in this month."),
]
SupplyPoint = Annotated[str | None, typer.Option(help="Only this supply point.")]
Customer = Annotated[str | None, typer.Option(help="Only this customer.")]
AsOf = Annotated[str | None, typer.Option(metavar="DATE", help="As things stood on this day.")]
KnownAt = Annotated[
    str | None,
    typer.Option(
        metavar="INSTANT", parser=figure, help="Only what was recorded by then, in Japan time."
    ),
]
Since = Annotated[str | None, typer.Option(metavar="DATE", help="From this day.")]
Afresh = Annotated[
    bool, typer.Option("--afresh", help="Take in the facts learned since it was recorded.")
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the outcome, and store nothing.")]
Price = Annotated[str | None, typer.Option(metavar="YEN", help="Three-month average, per tonne.")]
Facts = Annotated[
    list[str] | None,
    typer.Option("--fact", metavar="NAME=VALUE", help="Repeat for each; see `tariff show`."),
]

_FLAGS = {"true": True, "yes": True, "はい": True, "false": False, "no": False, "いいえ": False}


def day(name: str, text: str | None) -> date | None:
    """A bad date is refused under the option's own name."""
    try:
        return None if text is None else read_day(figure(text))
    except ValueError as error:
        raise invalid_input(name, say("cli.option.bad_day", cause=error)) from error


def figures(**given: str | None) -> dict[str, str]:
    return {name: figure(text) for name, text in given.items() if text is not None}


def pairs(option: str, given: Iterable[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for pair in given or ():
        name, equals, value = pair.partition("=")
        if not (name and equals):
            raise invalid_input(option, say("cli.option.not_pair", pair=pair))
        if name in found:
            raise invalid_input(option, say("cli.option.twice", name=name))
        found[name] = value
    return found


def answers(given: Iterable[str] | None) -> dict[str, bool | str]:
    typed = figures(**pairs("fact", given))
    return {name: _FLAGS.get(text.lower(), text) for name, text in typed.items()}


def is_typed(context: typer.Context, option: str) -> bool:
    """Whether a global option is on the command line, rather than in the environment."""
    source = context.find_root().get_parameter_source(option)
    return source is not None and source.name == "COMMANDLINE"
