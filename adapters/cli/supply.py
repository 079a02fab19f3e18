"""`yakkan supply` and `yakkan meter`."""

from datetime import date
from decimal import Decimal

import typer

from ...application import commands as c
from ...application.results import ContractView
from ...domain.contracting.view import view
from ...domain.refusal import checked
from ...domain.values import Id, Model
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
add(meter, "read", c.RecordReading, f"{_AT} reading")
add(meter, "estimate", c.EstimateReading, _AT)
add(meter, "correct", c.CorrectReading, f"{_AT} reading", dated=True)
add(meter, "exchange", c.ExchangeMeter, _AT)


class _Asked(Model):
    supply_point: Id


class _Reading(Model):
    on: date
    kind: str
    reading: Decimal | None
    new_reading: Decimal | None
    events: tuple[int, ...]


class _SupplyPoint(_Asked):
    company: str
    address: str | None
    reading_day: int
    customer: str | None
    contracts: tuple[ContractView, ...]
    readings: tuple[_Reading, ...]


@supply.command()
def show(supply_point: str) -> None:
    """Show a supply point, with its contracts and its readings as corrected."""
    checked(_Asked, {"supply_point": supply_point})
    with opened() as ledger, ledger.runtime.reading() as reader:
        site, today = reader.site(supply_point), reader.today
        current = site.point.supply_on(today)
        found = _SupplyPoint(
            supply_point=supply_point,
            company=site.point.company,
            address=reader.details("supply_point", supply_point).get("address"),
            reading_day=site.point.reading_day_on(today),
            customer=current.customer_on(today) if current else None,
            contracts=tuple(view(site, one, today) for one in site.contracts.values()),
            readings=tuple(
                _Reading(
                    on=m.on,
                    kind=m.kind,
                    reading=m.reading,
                    new_reading=m.new_reading,
                    events=m.sources,
                )
                for m in site.point.marks()
            ),
        )
    terminal.emit(found)
    if terminal.options.json:
        return
    terminal.facts(
        [
            (say("cli.label.supply_point"), supply_point),
            (say("cli.label.company"), found.company),
            (say("cli.label.address"), found.address),
            (say("cli.label.reading_day"), found.reading_day),
            (say("cli.label.customer"), found.customer or say("cli.supply.vacant")),
        ]
    )
    terminal.tell()
    list_contracts(iter(found.contracts))
    terminal.tell()
    terminal.listing(
        found.readings,
        say("cli.supply.readings"),
        lambda r: (
            r.on,
            coded("reading", r.kind),
            r.reading,
            r.new_reading,
            " ".join(map(str, r.events)),
        ),
        say("cli.supply.no_readings"),
    )
