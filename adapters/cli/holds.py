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
            lambda h: (
                h.supply_point,
                h.company,
                h.period_end,
                h.usage,
                h.code,
                terminal.message(h),
            ),
            say("cli.hold.none"),
        )


add(app, "release", ReleaseHold, "supply_point period_end")
