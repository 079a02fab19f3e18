"""`yakkan quote`."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from ...application.tariffs import Quote, Quoter
from ...domain.days import JAPAN
from ...domain.refusal import invalid_input
from ...domain.tariff.lines import Delivery, PaysBy
from ...words import Listed, say
from . import terminal
from .arguments import Price, figures, pairs
from .batch import answer_each
from .working import show_lines, show_steps

Series = Annotated[
    list[str] | None,
    typer.Option("--price", metavar="NAME=VALUE", help="Any other series. Repeat for each."),
]


def quote(
    plan: Annotated[str | None, typer.Argument(help="Such as ota/hot-plan.")] = None,
    usage: Annotated[str | None, typer.Argument(help="In m³.")] = None,
    period_end: Annotated[
        str | None, typer.Option(metavar="DATE", help="The reading day. Default: today.")
    ] = None,
    capacity: Annotated[str | None, typer.Option(help="Contract capacity, in m³.")] = None,
    lng: Price = None,
    lpg: Price = None,
    propane: Price = None,
    price: Series = None,
    adjustment: Annotated[
        str | None, typer.Option(metavar="YEN", help="Per m³, in place of the tariff's own.")
    ] = None,
    district: Annotated[str | None, typer.Option(help="As `tariff show` names it.")] = None,
    option: Annotated[
        list[str] | None, typer.Option(help="Repeat for each; see `tariff show`.")
    ] = None,
    quantity: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="A contract quantity. Repeat for each."),
    ] = None,
    pays_by: Annotated[PaysBy | None, typer.Option(help="Default: slip.")] = None,
    delivery: Annotated[Delivery | None, typer.Option(help="Default: paper.")] = None,
    file: Annotated[
        str | None, typer.Option(help="JSON Lines, a quote a line; - is standard input.")
    ] = None,
    tariff: Annotated[
        list[Path] | None, typer.Option(help="A tariff file or folder to price on as well.")
    ] = None,
    samples: Annotated[bool, typer.Option("--samples", help="Allow made-up tariffs.")] = False,
) -> None:
    """Price one full month, and show the working. No ledger is needed.

    yakkan quote ota/hot-plan 31 --period-end 2025-05-10 --lng 98000 --lpg 95000 --propane 92000
    """
    quoter = Quoter(samples=samples, tariffs=tariff or ())
    if (file is None) == (plan is None):
        raise invalid_input("plan", say("cli.quote.needs_plan"))

    def answer(number: int, fields: dict[str, Any]) -> None:
        found = quoter.quote(fields)
        terminal.emit(found.model_dump(mode="json", exclude={"steps"}))
        terminal.warn_all(found.warnings)
        terminal.tell(say("cli.batch.line", number=number), _sentence(found))

    if file:
        answer_each(file, answer)
    fields = figures(usage=usage, capacity=capacity, lng=lng, lpg=lpg, propane=propane)
    fields |= figures(plan=plan, period_end=period_end or datetime.now(JAPAN).date().isoformat())
    fields |= figures(adjustment=adjustment, district=district, pays_by=pays_by, delivery=delivery)
    asked: dict[str, Any] = fields | {
        "options": option or [],
        "prices": figures(**pairs("price", price)),
        "quantities": figures(**pairs("quantity", quantity)),
    }
    found = quoter.quote(asked)
    terminal.emit(found)
    terminal.warn_all(found.warnings)
    terminal.tell(_sentence(found), "\n")
    if [line.kind for line in found.lines] != ["basic", "usage"]:
        show_lines(found.lines)
        terminal.tell()
    show_steps(found.steps)


def _sentence(found: Quote) -> str:
    added = tuple(one.label for one in found.lines if one.kind in ("discount", "fee", "subsidy"))
    return terminal.words(
        say("cli.quote.total", quote=found),
        (say("cli.quote.with", lines=Listed(added)) if added else ""),
        (say("cli.quote.late", late_total=found.late_total) if found.late_total else ""),
        (say("cli.quote.sample") if found.sample else ""),
    )
