"""`yakkan looks`."""

from typing import Annotated

import typer

from ...application import access
from ...words import say
from . import terminal
from .arguments import day
from .opening import opened

Bound = Annotated[str | None, typer.Option(metavar="DATE", help="That day is included.")]


def looks(
    customer: Annotated[str | None, typer.Option(help="Only looks at this customer.")] = None,
    by: Annotated[str | None, typer.Option(metavar="USER", help="Only this person's.")] = None,
    since: Bound = None,
    until: Bound = None,
    each: Annotated[
        bool, typer.Option("--each", help="A line for each customer of a list or an export.")
    ] = False,
) -> None:
    """Show who looked at or exported which customer's details."""
    first, last = day("since", since), day("until", until)
    with opened() as ledger:
        found, waiting = access.find_looks(
            ledger, customer=customer, actor=by, since=first, until=last, each=each
        )
    terminal.listing(
        found,
        say("cli.looks.headings"),
        "day first last actor way customer",
        say("cli.looks.none"),
        first=lambda one: f"{one.first_at:%H:%M}",
        last=lambda one: f"{one.last_at:%H:%M}",
        customer=lambda one: one.customer or say("cli.count.customer", count=one.customers),
    )
    if waiting:
        terminal.warn(say("looks.waiting", count=waiting))
