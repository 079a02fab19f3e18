"""`yakkan supply` and `yakkan meter`."""

from datetime import date
from decimal import Decimal

import typer

from ...application import commands as c
from ...application.results import ContractView
from ...domain.contracting.view import view
from ...domain.refusal import checked
from ...domain.values import Id, Model
from . import terminal
from .contracts import list_contracts
from .forms import add
from .opening import opened

supply, meter = typer.Typer(), typer.Typer()

_AT = "supply_point"
add(
    supply,
    "register",
    c.RegisterSupplyPoint,
    f"{_AT} company",
    "Registered {supply_point} with {company}, to be read on day {reading_day} of each month.",
)
add(supply, "amend", c.AmendSupplyPoint, _AT, "Amended {supply_point} from {on}.")
add(
    supply,
    "start",
    c.StartSupply,
    f"{_AT} customer",
    "{customer} is supplied at {supply_point} from {on}; the meter showed {reading}.",
)
add(supply, "end", c.EndSupply, _AT, "Supply at {supply_point} ended on {on}, at {reading}.")
add(
    supply,
    "carry-over",
    c.CarryOverSupply,
    f"{_AT} customer",
    "Carried over {customer} at {supply_point}, billed elsewhere through {on}.",
    dated=True,
)
add(meter, "read", c.RecordReading, f"{_AT} reading", "{supply_point} showed {reading} on {on}.")
add(meter, "estimate", c.EstimateReading, _AT, "The usage at {supply_point} to {on} is estimated.")
add(
    meter,
    "correct",
    c.CorrectReading,
    f"{_AT} reading",
    "The reading of {on} at {supply_point} is now {reading}. The next run corrects any bill.",
    dated=True,
)
add(meter, "exchange", c.ExchangeMeter, _AT, "The meter at {supply_point} was exchanged on {on}.")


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
            ("Supply point", supply_point),
            ("Company", found.company),
            ("Address", found.address),
            ("Reading day", found.reading_day),
            ("Customer", found.customer or "nobody is supplied"),
        ]
    )
    terminal.say()
    list_contracts(iter(found.contracts))
    terminal.say()
    terminal.listing(
        found.readings,
        ("Day", "Kind", "Reading", "New meter", "Events"),
        lambda r: (r.on, r.kind, r.reading, r.new_reading, " ".join(map(str, r.events))),
        "No readings.",
    )
