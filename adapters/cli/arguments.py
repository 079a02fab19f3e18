"""Arguments that several commands take."""

from datetime import date
from typing import Annotated

import typer

from ...domain.refusal import invalid_input
from ...domain.values import read_day

MonthOption = Annotated[
    str | None, typer.Option(metavar="YYYY-MM", help="Only periods that end in this month.")
]
AsOf = Annotated[str | None, typer.Option(metavar="DATE", help="As things stood on this day.")]
KnownAt = Annotated[
    str | None,
    typer.Option(metavar="INSTANT", help="Only what was recorded by then, in Japan time."),
]


def day(name: str, text: str | None) -> date | None:
    """A bad date is refused under the option's own name."""
    try:
        return None if text is None else read_day(text)
    except ValueError as error:
        raise invalid_input(name, str(error), "日付は YYYY-MM-DD で入力してください") from error
