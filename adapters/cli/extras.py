"""`yakkan option` and `yakkan charge`."""

import typer

from ...application import commands as c
from ...application.supply import ChargeView, ExtrasView
from ...words import Message, say
from . import terminal
from .arguments import AsOf, KnownAt, day
from .forms import add
from .opening import opened
from .terminal import coded

option, charge = typer.Typer(), typer.Typer()

add(option, "start", c.StartOption, "supply_point option")
add(option, "end", c.EndOption, "supply_point option")
add(charge, "add", c.AddCharge, "supply_point charge amount")
add(charge, "end", c.EndCharge, "supply_point charge")


def _extras(supply_point: str, as_of: str | None, known_at: str | None) -> ExtrasView:
    with opened() as ledger:
        found = ledger.extras(supply_point, as_of=day("as_of", as_of), known_at=known_at)
    ways = {"pays": say(f"way.{found.pays_by}"), "gets": say(f"way.{found.delivery}")}
    terminal.tell(say("cli.extras.title", customer=found.customer, plan=found.plan, **ways))
    return found


@option.command("list")
def list_options(supply_point: str, as_of: AsOf = None, known_at: KnownAt = None) -> None:
    """List a supply's options, past and to come."""
    terminal.listing(
        _extras(supply_point, as_of, known_at).options,
        say("cli.extras.options"),
        "option name clause first_day last_day event",
        say("cli.extras.no_options"),
        name=lambda one: one.name or say("option.not_offered"),
        event=lambda one: str(one.event),
    )


@charge.command("list")
def list_charges(supply_point: str, as_of: AsOf = None, known_at: KnownAt = None) -> None:
    """List a supply's charges that are not gas, and what is left of each."""
    terminal.listing(
        _extras(supply_point, as_of, known_at).charges,
        say("cli.extras.charges"),
        "charge description amount how tax tax_rate first_day last_day left event",
        say("cli.extras.no_charges"),
        how=_how,
        tax=lambda one: coded("tax", one.tax),
        event=lambda one: str(one.event),
    )


def _how(one: ChargeView) -> Message:
    if one.parts > 1:
        return say("charge.how.in_parts", parts=one.parts)
    return say("charge.how.monthly" if one.monthly else "charge.how.once")
