"""`yakkan close`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from ...application.office.close import BadDebts, Close, Sales
from ...domain.days import add_months, month_of
from ...domain.refusal import invalid_input
from . import terminal
from .arguments import Afresh, KnownAt, figure
from .opening import Scheduler, Workers, opened


def close(
    company: str,
    month: Annotated[str | None, typer.Argument(help="YYYY-MM. Default: last month.")] = None,
    record: Annotated[
        bool, typer.Option("--record", help="Fix these figures as the month's close.")
    ] = False,
    afresh: Afresh = False,
    known_at: KnownAt = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Show a company's month: sales and tax, subsidy to reclaim, cash and receivables."""
    if record and (afresh or known_at):
        raise invalid_input(
            "record",
            "a month is recorded once, on what is known now; leave out --afresh and --known-at",
            "--afresh や --known-at とは併用できません",
        )
    with opened(workers, scheduler) as ledger, terminal.progress("Closing") as progress:
        last = add_months(month_of(ledger.runtime.today()), -1)
        month = last if month is None else figure(month)
        if record:
            report = ledger.close_month(company, month, progress=progress)
        else:
            report = ledger.monthly_close(
                company, month, afresh=afresh, known_at=known_at, progress=progress
            )
        held = [
            h for h in ledger.holds(company) if h.period_end and month_of(h.period_end) == month
        ]
    if held:
        bills = terminal.counted(len(held), "held bill")
        terminal.warn(f"warning: these figures leave out {bills}; see `yakkan hold list`")
    terminal.emit(report)
    _show(report)
    raise typer.Exit(0 if report.balanced else 1)


def _show(report: Close) -> None:
    state = "as recorded" if report.recorded else "not recorded"
    terminal.say(f"{report.company}, {report.month}: {state}, on events to {report.known_to}\n")
    _show_sales(report.by_plan)
    terminal.say()
    movements = [
        ("Opening receivables", report.opening),
        ("+ Carried in", report.carried_in),
        ("+ Sales", report.sales),
        ("+ Late charges", report.late_charges),
        ("- Payments", report.payments),
        ("+ Bounced", report.bounced),
        ("+ Refunds", report.refunds),
        ("- Write-offs", report.write_offs),
        ("Closing receivables", report.closing),
    ]
    terminal.table(("", ""), movements)
    terminal.say("\nIt balances." if report.balanced else "\nIt does NOT balance: run `verify`.")
    terminal.say(
        f"Tax: {report.tax:,} yen. Subsidy to reclaim: {report.subsidy_to_reclaim:,} yen "
        f"on {report.subsidised_usage:,} m³."
    )
    for sentence, yen in (
        ("Sales are after {:,} yen of credit notes.", report.credit_notes),
        ("Late charges are after {:,} yen that the upgrade returned.", report.returned),
        ("Write-offs are after {:,} yen recovered.", report.recoveries),
    ):
        if yen:
            terminal.say(sentence.format(yen))
    _show_bad_debts("Bad debts, tax included:", report.bad_debts)
    if moved := report.prior_adjustments:
        terminal.say(f"Late facts moved the opening {moved:+,} yen from the last recorded close.")
    if report.prior_by_plan or report.prior_subsidy_to_reclaim:
        terminal.say("\nSales of earlier months that no close has shown, and not in those above:")
        _show_sales(report.prior_by_plan)
        terminal.say(f"Subsidy to reclaim on them: {report.prior_subsidy_to_reclaim:,} yen.")
    _show_bad_debts("Bad debts of earlier months that no close has shown:", report.prior_bad_debts)
    if report.sample:
        terminal.say("Some of these bills rest on made-up sample prices.")


def _show_sales(sales: Sequence[Sales]) -> None:
    terminal.table(
        ("Plan", "Tax rate", "Invoices", "Corrections", "m³", "Total", "Tax"),
        ((s.plan, s.tax_rate, s.invoices, s.corrections, s.usage, s.total, s.tax) for s in sales),
    )


def _show_bad_debts(title: str, debts: Sequence[BadDebts]) -> None:
    if debts:
        terminal.say(f"\n{title}")
        terminal.table(
            ("Tax rate", "Written off", "Tax", "Recovered", "Tax"),
            (
                (d.tax_rate, d.written_off, d.written_off_tax, d.recovered, d.recovered_tax)
                for d in debts
            ),
        )
