"""Performs a command, or previews it, and says what came of it."""

from collections.abc import Sequence

from ...application.audit.history import feed
from ...application.billing.preview import Preview
from ...application.commands import Apply, Command, ShowContract
from ...application.ledger import Ledger
from ...application.results import (
    AccountResult,
    AccountView,
    AmendmentResult,
    ContractResult,
    ContractView,
    RenewResult,
    Result,
)
from . import terminal
from .invoices import list_documents

EVENTS_SHOWN = 10


def perform(ledger: Ledger, command: Command, sentence: str, dry_run: bool) -> None:
    if dry_run:
        _show_preview(ledger.preview(command), sentence, isinstance(command, Apply))
        return
    result = ledger.execute(command)
    terminal.emit(result)
    terminal.say(sentence if result.events else "Nothing changed: there was nothing new to record.")
    judged = isinstance(command, Apply)
    if isinstance(result, ContractResult) and result.contract.status == "applied" and not judged:
        # An inspection's own result does not say what still stands in the way.
        review = ledger.execute(ShowContract(contract=result.contract.contract))
        result, judged = result.model_copy(update={"findings": review.findings}), True
    _show(result, judged)
    show_events(ledger, result.events)


def _show_preview(preview: Preview, sentence: str, judged: bool) -> None:
    fields = preview.model_dump(mode="json")
    fields["result"]["events"] = []  # Those numbers will go to whatever is recorded next.
    terminal.emit({"ok": True, "dry_run": True} | fields)
    terminal.say("Dry run: nothing is stored. The outcome would be:")
    terminal.say(sentence if preview.result.events else "Nothing changed.")
    _show(preview.result, judged)
    if not isinstance(preview.result, ContractResult):
        for contract in preview.contracts:
            terminal.say(contract_sentence(contract))
    if preview.documents and not terminal.options.json:
        terminal.say("The next run would issue:")
        list_documents(preview.documents)
    for hold in preview.holds:
        terminal.say(f"The bill to {hold.period_end} would be held: {terminal.message(hold)}")


def _show(result: Result, judged: bool) -> None:
    """`judged` says that an open application's findings were worked out."""
    terminal.warn_all(result.warnings)
    match result:
        case ContractResult():
            terminal.say(contract_sentence(result.contract))
            if judged or result.findings:
                show_findings(result)
        case AccountResult():
            terminal.say(account_sentence(result.account))
        case RenewResult(renewed=renewed) if renewed:
            terminal.say(f"{terminal.counted(renewed, 'renewal')} in all.")
        case AmendmentResult():
            _show_amendment(result)
        case _:
            pass


def show_events(ledger: Ledger, events: Sequence[int]) -> None:
    if terminal.options.json or not events:
        return
    with ledger.runtime.reading() as reader:
        entries, _ = feed(reader, events[0] - 1, min(len(events), EVENTS_SHOWN))
    for entry in entries:
        undo = f" (`yakkan reverse {entry.event}` takes it back)" if entry.reversible else ""
        terminal.say(f"Event {entry.event}: {terminal.words(entry.summary)}{undo}")
    if len(events) > EVENTS_SHOWN:
        terminal.say("`yakkan history` lists the other events.")


def contract_sentence(c: ContractView) -> str:
    if c.status in ("applied", "rejected", "withdrawn"):
        state = "is open" if c.status == "applied" else f"was {c.status}"
        return f"Application {c.contract} for {c.plan} {state}."
    last, start = c.last_day or c.will_end_on, c.starts_on or "a day that the supply will fix"
    if c.status == "ended" and last is None:
        said = [f"{c.contract} ended before {c.plan} started."]
    else:
        until = f" to {last}" if last else ""
        said = [f"{c.contract} ({c.plan}) runs from {start}{until}."]
    if c.term_ends_on and not last:
        said.append(f"The term ends on {c.term_ends_on}.")
    if c.minimum_period_ends_on and not last:
        said.append(f"The minimum period is to {c.minimum_period_ends_on}.")
    if c.next_change_on:
        capacity = f" with a capacity of {c.next_capacity} m³" if c.next_capacity else ""
        said.append(f"From {c.next_change_on} it is {c.next_plan}{capacity}.")
    if c.bar_lifts_on:
        said.append(f"Leaving early bars a new start before {c.bar_lifts_on}.")
    return " ".join(said)


def show_findings(result: ContractResult) -> None:
    is_open = result.contract.status == "applied"
    if result.findings:
        terminal.say("In the way of approval:" if is_open else "Overridden:")
    elif is_open:
        terminal.say("Nothing stands in the way of approval.")
    for found in result.findings:
        waivable = " (can be overridden)" if is_open and found.overridable else ""
        terminal.say(f"  {terminal.describe_finding(found)}{waivable}")


def account_sentence(account: AccountView) -> str:
    if account.balance < 0:
        state = f"is {-account.balance:,} yen in credit"
    else:
        state = f"owes {account.balance:,} yen" if account.balance else "owes nothing"
    overdue = f"; {account.overdue:,} yen is overdue" if account.overdue else ""
    return f"On {account.as_of}, {account.customer} {state}{overdue}."


def _show_amendment(result: AmendmentResult) -> None:
    terminal.say(f"{terminal.counted(len(result.notify), 'customer')} to tell.")
    if result.notify:
        terminal.table(
            ("Contract", "Customer", "Supply point", "Approved"),
            ((a.contract, a.customer, a.supply_point, a.approved_on) for a in result.notify),
        )
    if result.letter:
        terminal.say(f"The letter must give: {'; '.join(map(terminal.words, result.letter))}.")
    if result.may_cancel_under:
        terminal.say(f"They may cancel in objection, under clause {result.may_cancel_under}.")
