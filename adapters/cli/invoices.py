"""`yakkan invoice`."""

from collections.abc import Iterable
from typing import Annotated

import typer

from ...application.results import DocumentView
from . import terminal
from .arguments import AsOf, KnownAt, MonthOption, day
from .opening import Company, opened

app = typer.Typer()


def list_documents(documents: Iterable[DocumentView]) -> None:
    terminal.listing(
        documents,
        ("Number", "Kind", "Supply point", "Customer", "From", "To", "m³", "Total", "Tax", "Note"),
        lambda d: (
            d.number,
            d.kind,
            d.supply_point,
            d.customer,
            d.period_start,
            d.period_end,
            d.usage,
            d.total,
            d.tax,
            "; ".join(
                ([f"corrects {d.corrects}: {', '.join(d.causes)}"] if d.corrects else [])
                + (["made-up sample prices"] if d.sample else [])
            ),
        ),
        "No documents.",
    )


@app.command("list")
def list_(
    company: Company = None,
    month: MonthOption = None,
    supply_point: Annotated[str | None, typer.Option(help="Only this supply point.")] = None,
    customer: Annotated[str | None, typer.Option(help="Only this customer.")] = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
) -> None:
    """List invoices and corrections, in the order of issue."""
    with opened() as ledger:
        list_documents(
            ledger.invoices(
                company=company,
                month=month,
                supply_point=supply_point,
                customer=customer,
                as_of=day("as_of", as_of),
                known_at=known_at,
            )
        )
