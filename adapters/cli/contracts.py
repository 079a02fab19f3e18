"""`yakkan contract`."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated

import typer

from ...application import commands as c
from ...application.results import ContractView
from ...application.unit_of_work.reader import Reader
from ...domain.contracting.view import Status, view
from ...domain.refusal import checked
from ...projections import sql
from . import terminal
from .arguments import AsOf, Customer, KnownAt, day
from .forms import add
from .history import show_history
from .opening import Company, opened
from .outcome import show_findings

app = typer.Typer()

_NEW = "contract supply_point customer plan"
add(app, "apply", c.Apply, _NEW, "{customer} applied for {plan} at {supply_point} on {on}.")
add(app, "approve", c.Approve, "contract", "Approved {contract} on {on}.")
add(app, "reject", c.Reject, "contract", "Rejected {contract} on {on}.")
add(app, "withdraw", c.Withdraw, "contract", "The customer withdrew {contract} on {on}.")
add(app, "change-type", c.ChangeType, "contract plan", "A change to {plan} was asked for on {on}.")
add(app, "change-capacity", c.ChangeCapacity, "contract", "The equipment was restated on {on}.")
add(app, "cancel", c.Cancel, "contract", "Cancelled {contract} as of {on}.")
add(app, "decline-renewal", c.DeclineRenewal, "contract", "The {by} objected to renewal on {on}.")
add(app, "renew", c.Renew, "", "Recorded the renewals that were due.")
add(app, "inspect", c.RecordInspection, "contract result", "Inspected on {on}: {result}.")
add(
    app,
    "removal",
    c.ReportEquipmentRemoval,
    "contract",
    "The equipment was removed on {removed_on}, as reported on {on}.",
)
add(
    app,
    "lapse",
    c.ReportLapsedCondition,
    "contract",
    "A condition lapsed on {lapsed_on}, as reported on {on}.",
)
add(app, "succeed", c.Succeed, "contract customer", "{contract} passed to {customer} on {on}.")
add(app, "merge-meters", c.MergeMeters, "contract", "The meters were merged on {on}.")
add(app, "review", c.ReviewContract, "contract decision", "Decided on {on} to {decision} it.")
add(app, "carry-over", c.CarryOverContract, _NEW, "Carried over {contract}, from {starts_on}.")


@app.command()
def show(contract: str, as_of: AsOf = None, known_at: KnownAt = None) -> None:
    """Show a contract, and what stands in the way of an open application."""
    asked = {"contract": contract, "as_of": day("as_of", as_of), "known_at": known_at}
    with opened() as ledger:
        result = ledger.execute(checked(c.ShowContract, asked))
    terminal.emit(result)
    found = result.contract
    terminal.facts(
        [
            ("Contract", found.contract),
            ("Status", found.status),
            ("Plan", found.plan),
            ("Customer", found.customer),
            ("Supply point", found.supply_point),
            ("Applied", found.applied_on),
            ("Approved", found.approved_on),
            ("Starts", found.starts_on),
            ("Term ends", found.term_ends_on),
            ("Minimum period ends", found.minimum_period_ends_on),
            ("Renewals", found.renewals or None),
            ("Capacity (m³)", found.capacity),
            ("Changes on", found.next_change_on),
            ("Next plan", found.next_plan),
            ("Next capacity (m³)", found.next_capacity),
            ("Cancelled", found.cancelled_on),
            ("Last day", found.last_day or found.will_end_on),
            ("Reason", found.end_reason),
            ("No new start before", found.bar_lifts_on),
        ]
    )
    show_findings(result)


@app.command()
def history(contract: str, as_of: AsOf = None, known_at: KnownAt = None) -> None:
    """Show what happened to a contract, when, by whom and why."""
    with opened() as ledger:
        entries = ledger.history(contract=contract, as_of=day("as_of", as_of), known_at=known_at)
        show_history(entries, subjects=False)


@app.command("list")
def list_(
    company: Company = None,
    customer: Customer = None,
    plan: Annotated[str | None, typer.Option(help="Only this plan.")] = None,
    status: Annotated[Status | None, typer.Option(help="Only in this state.")] = None,
    as_of: AsOf = None,
) -> None:
    """List contracts and applications."""
    if customer is not None:
        checked(c.ShowAccount, {"customer": customer})
    with opened() as ledger, ledger.runtime.reading() as reader:
        on = day("as_of", as_of) or reader.today
        if plan:
            reader.book.rules(plan, on)  # Says that there is no such plan.
        list_contracts(
            one
            for one in _contracts(reader, company, customer, on)
            if status in (None, one.status) and plan in (None, one.plan)
        )


def _contracts(
    reader: Reader, company: str | None, customer: str | None, on: date
) -> Iterator[ContractView]:
    companies = reader.visible_companies(company)
    if customer:
        sites = [s for s in reader.customer(customer).sites if s.point.company in companies]
        found = (view(site, one, on) for site in sites for one in site.contracts.values())
        yield from (one for one in found if one.customer == customer and one.applied_on <= on)
        return
    query = "select contract, key from contracts where applied_on <= ? and company in"
    rows = sql.fetch(reader.connection, f"{query} ({sql.marks(companies)})", str(on), *companies)
    for batch in sql.batches(sorted(rows), sql.IN_LIMIT):
        reader.load(key for _, key in batch)
        for name, key in batch:
            if site := reader.site_at(key):
                yield view(site, site.contracts[name], on)
        reader.forget()


def list_contracts(contracts: Iterator[ContractView]) -> None:
    terminal.listing(
        contracts,
        ("Contract", "Status", "Plan", "Customer", "Supply point", "Starts", "Term to", "Last day"),
        lambda one: (
            one.contract,
            one.status,
            one.plan,
            one.customer,
            one.supply_point,
            one.starts_on,
            one.term_ends_on or one.minimum_period_ends_on,
            one.last_day or one.will_end_on,
        ),
        "No contracts.",
    )
