"""`yakkan supply` and `yakkan meter`."""

import typer

from ...application import commands as c
from ...application.supply import supply_point_view
from ...words import say
from . import terminal
from .contracts import list_contracts
from .forms import add
from .opening import opened
from .terminal import coded

supply, meter = typer.Typer(), typer.Typer()

_AT = "supply_point"
add(supply, "register", c.RegisterSupplyPoint, f"{_AT} company")
add(supply, "amend", c.AmendSupplyPoint, _AT)
add(supply, "start", c.StartSupply, f"{_AT} customer")
add(supply, "end", c.EndSupply, _AT)
add(supply, "carry-over", c.CarryOverSupply, f"{_AT} customer", dated=True)
add(supply, "stop-notice", c.RecordStopNotice, _AT)
add(supply, "stop", c.StopSupply, _AT)
add(supply, "resume", c.ResumeSupply, _AT)
add(supply, "transfer", c.TransferSupply, f"{_AT} customer")
add(meter, "read", c.RecordReading, f"{_AT} reading")
add(meter, "estimate", c.EstimateReading, _AT)
add(meter, "correct", c.CorrectReading, f"{_AT} reading", dated=True)
add(meter, "exchange", c.ExchangeMeter, _AT)
add(meter, "add", c.AddMeter, f"{_AT} meter")
add(meter, "remove", c.RemoveMeter, f"{_AT} meter")
add(meter, "error", c.CorrectMeterError, f"{_AT} runs percent")
add(meter, "crossed", c.CorrectCrossedMeters, f"{_AT} other")


@supply.command()
def show(supply_point: str) -> None:
    """Show a supply point, with its contracts and its readings as corrected."""
    with opened() as ledger:
        found = supply_point_view(ledger, supply_point)
    terminal.emit(found)
    if terminal.options.json:
        return
    terminal.facts(
        supply_point=supply_point,
        company=found.company,
        address=found.address,
        reading_day=found.reading_day,
        customer=found.customer or say("cli.supply.vacant"),
    )
    terminal.tell()
    list_contracts(found.contracts)
    terminal.tell()
    terminal.listing(
        found.readings,
        say("cli.supply.readings"),
        "on kind reading new_reading events",
        say("cli.supply.no_readings"),
        kind=lambda r: coded("reading", r.kind),
        events=lambda r: " ".join(map(str, r.events)),
    )
