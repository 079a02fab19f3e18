"""`yakkan hold`."""

import typer

from ...application.commands import ReleaseHold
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
            ("Supply point", "Company", "Period end", "m³", "Code", "Why"),
            lambda h: (
                h.supply_point,
                h.company,
                h.period_end,
                h.usage,
                h.code,
                terminal.message(h),
            ),
            "No bill is held.",
        )


add(
    app,
    "release",
    ReleaseHold,
    "supply_point period_end",
    "Released the bill to {period_end} at {supply_point}. The next run issues it.",
)
