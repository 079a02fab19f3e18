"""`yakkan contract`."""

from collections.abc import Iterable
from typing import Annotated

import typer

from ...application import commands as c
from ...application.contracts import contracts_on
from ...application.results import ContractView
from ...domain.contracting.view import Status
from ...domain.refusal import checked
from ...words import say
from . import terminal
from .arguments import AsOf, Customer, KnownAt, day
from .forms import add
from .history import show_history
from .opening import Company, opened
from .outcome import show_findings
from .terminal import coded

app = typer.Typer()

_NEW = "contract supply_point customer plan"
add(app, "apply", c.Apply, _NEW)
add(app, "approve", c.Approve, "contract")
add(app, "reject", c.Reject, "contract")
add(app, "withdraw", c.Withdraw, "contract")
add(app, "change-type", c.ChangeType, "contract plan")
add(app, "change-capacity", c.ChangeCapacity, "contract")
add(app, "cancel", c.Cancel, "contract")
add(app, "decline-renewal", c.DeclineRenewal, "contract")
add(app, "renew", c.Renew, "")
add(app, "inspect", c.RecordInspection, "contract result")
add(app, "removal", c.ReportEquipmentRemoval, "contract")
add(app, "lapse", c.ReportLapsedCondition, "contract")
add(app, "succeed", c.Succeed, "contract customer")
add(app, "merge-meters", c.MergeMeters, "contract")
add(app, "review", c.ReviewContract, "contract decision")
add(app, "carry-over", c.CarryOverContract, _NEW)


@app.command()
def show(contract: str, as_of: AsOf = None, known_at: KnownAt = None) -> None:
    """Show a contract, and what stands in the way of an open application."""
    asked = {"contract": contract, "as_of": day("as_of", as_of), "known_at": known_at}
    with opened() as ledger:
        result = ledger.execute(checked(c.ShowContract, asked))
    terminal.emit(result)
    found = result.contract
    terminal.facts(
        contract=found.contract,
        status=coded("contract", found.status),
        plan=found.plan,
        customer=found.customer,
        supply_point=found.supply_point,
        applied=found.applied_on,
        approved=found.approved_on,
        starts=found.starts_on,
        term_ends=found.term_ends_on,
        minimum_period_ends=found.minimum_period_ends_on,
        renewals=found.renewals or None,
        capacity_m3=found.capacity,
        changes_on=found.next_change_on,
        next_plan=found.next_plan,
        next_capacity_m3=found.next_capacity,
        cancelled=found.cancelled_on,
        last_day=found.last_day or found.will_end_on,
        reason=found.end_reason and coded("reason", found.end_reason),
        no_new_start_before=found.bar_lifts_on,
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
    with opened() as ledger:
        on = day("as_of", as_of) or ledger.today()
        list_contracts(
            contracts_on(ledger, on, company=company, customer=customer, plan=plan, status=status)
        )


def list_contracts(contracts: Iterable[ContractView]) -> None:
    terminal.listing(
        contracts,
        say("cli.contract.headings"),
        "contract status plan customer supply_point starts_on term_to last_day",
        say("cli.contract.none"),
        status=lambda one: coded("contract", one.status),
        term_to=lambda one: one.term_ends_on or one.minimum_period_ends_on,
        last_day=lambda one: one.last_day or one.will_end_on,
    )
