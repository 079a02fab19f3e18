"""`yakkan hold`."""

import typer

from ...application.commands import ReleaseHold
from ...words import say
from . import terminal
from .forms import add
from .opening import Company, opened

app = typer.Typer()


@app.command("list")
def list_(company: Company = None) -> None:
    """List the bills that the last run held, and why."""
    with opened() as ledger:
        terminal.listing(
            ledger.holds(company),
            say("cli.hold.headings"),
            "supply_point company period_end usage code message",
            say("cli.hold.none"),
            message=terminal.message,
        )


add(app, "release", ReleaseHold, "supply_point period_end")
