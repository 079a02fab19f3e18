"""`yakkan simulate`."""

from typing import Annotated

import typer

from ...application import Ledger
from ...application.upkeep import NoLedger
from ...domain.refusal import checked
from ...made_up import simulate as simulation
from ...words import say
from . import terminal
from .opening import Workers, actor, long_work


def simulate(
    supply_points: Annotated[int, typer.Option(help="How many.")],
    months: Annotated[int, typer.Option(help="Billing periods for each, up to 72.")],
    seed: Annotated[int, typer.Option(help="The same seed gives the same people.")] = 1,
    workers: Workers = None,
) -> None:
    """Fill a new ledger with a made-up population, whose history ends last month.

    All but the last month is billed and mostly paid, so `yakkan bill` has a month to do.
    """
    size = checked(
        simulation.Population, {"supply_points": supply_points, "months": months, "seed": seed}
    )
    try:
        Ledger.open(terminal.options.db).close()
    except NoLedger:
        Ledger.create(terminal.options.db, samples=True, actor=actor()).close()
    with long_work(say("cli.simulate.progress"), workers) as (ledger, progress):
        made = simulation.simulate(ledger, size, progress=progress)
    terminal.emit(made)
    terminal.tell(say("cli.simulate.made", made=made))
