"""`yakkan supply` and `yakkan meter`."""

from typing import Annotated

import typer

from ...application import commands as c
from ...application.supply import MeterView, expiring_meters, supply_point_view
from ...words import say
from . import terminal
from .arguments import figure
from .contracts import list_contracts
from .forms import add
from .opening import Company, opened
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

_OF_AN_ADDED_METER = {"start": say("cli.meter.fitted"), "end": say("cli.meter.removed")}
ExpiringBy = Annotated[
    str | None,
    typer.Option(
        metavar="YYYY-MM",
        parser=figure,
        help="Through this month. Default: the company's meter_expiry_notice_months ahead.",
    ),
]


@meter.command()
def expiring(company: Company = None, by: ExpiringBy = None) -> None:
    """Meters whose verification expires soon, or has expired."""
    with opened() as ledger:
        found = list(expiring_meters(ledger, company, by=by))
    terminal.listing(
        found,
        say("cli.meter.expiring"),
        "meter_expires standing company supply_point meter meter_number meter_size supply address",
        say("cli.meter.none_expiring"),
        standing=lambda one: say("cli.meter.expired") if one.expired else None,
        supply=lambda one: say(f"files.supply.{one.supply}"),
    )
    if count := sum(one.in_use_expired for one in found):
        terminal.warn_all([say("cli.meter.in_use_expired", count=count)])


@supply.command()
def show(supply_point: str) -> None:
    """Show a supply point, with its contracts, its meters and their readings as corrected."""
    with opened() as ledger:
        found = supply_point_view(ledger, supply_point)
    terminal.emit(found)
    if terminal.options.json:
        return
    reason = coded("reason", found.stop_reason)
    terminal.facts(
        supply_point=supply_point,
        company=found.company,
        address=found.address,
        reading_day=found.reading_day,
        walking_order=found.walking_order,
        customer=found.customer or say("cli.supply.vacant"),
        stopped=found.stopped_on and say("cli.supply.stopped", on=found.stopped_on, reason=reason),
    )
    terminal.tell()
    list_contracts(found.contracts)
    for one in found.meters:
        terminal.tell()
        _show_meter(one)


def _show_meter(one: MeterView) -> None:
    added = say("cli.meter.deducted" if one.deduct else "cli.meter.summed", meter=one.meter)
    expired = say("cli.meter.has_expired", month=one.meter_expires)
    terminal.facts(
        added_meter=one.meter and added,
        meter_number=one.meter_number,
        meter_size=one.meter_size,
        meter_digits=one.meter_digits,
        meter_expires=expired if one.expired else one.meter_expires,
        meter_error=one.runs and say(f"cli.meter.runs.{one.runs}", percent=one.percent),
        removed_on=one.removed_on,
    )
    kinds = _OF_AN_ADDED_METER if one.meter else {}
    terminal.listing(
        one.readings,
        say("cli.supply.readings"),
        "on kind reading new_reading events",
        say("cli.supply.no_readings"),
        kind=lambda r: kinds.get(r.kind) or coded("reading", r.kind),
        events=lambda r: " ".join(map(str, r.events)),
    )
