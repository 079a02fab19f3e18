"""Performs a command, or previews it, and says what came of it."""

from collections.abc import Sequence

from ...application import Ledger
from ...application.audit import feed_after
from ...application.billing import Preview
from ...application.collection import CollectionResult, PlanView
from ...application.commands import Apply, Command, ShowContract
from ...application.results import (
    AccountResult,
    AccountView,
    AmendmentResult,
    ContractResult,
    ContractView,
    ReceiptResult,
    RenewResult,
    Result,
    SlipResult,
)
from ...words import Message, say
from . import terminal
from .invoices import list_documents

EVENTS_SHOWN = 10


def perform(ledger: Ledger, command: Command, sentence: Message, dry_run: bool) -> None:
    if dry_run:
        _show_preview(ledger.preview(command), sentence, isinstance(command, Apply))
        return
    result = ledger.execute(command)
    terminal.emit(result)
    terminal.tell(sentence if result.events else say("cli.outcome.nothing_new"))
    judged = isinstance(command, Apply)
    if isinstance(result, ContractResult) and result.contract.status == "applied" and not judged:
        # An inspection's own result does not say what still stands in the way.
        review = ledger.execute(ShowContract(contract=result.contract.contract))
        result, judged = result.model_copy(update={"findings": review.findings}), True
    _show(result, judged)
    show_events(ledger, result.events)
    if isinstance(result, SlipResult | ReceiptResult):
        kind = "slip" if isinstance(result, SlipResult) else "receipt"
        terminal.tell(say("cli.outcome.print", kind=kind, event=result.events[-1]))


def _show_preview(preview: Preview, sentence: Message, judged: bool) -> None:
    fields = preview.model_dump(mode="json")
    fields["result"]["events"] = []  # Those numbers will go to whatever is recorded next.
    terminal.emit({"ok": True, "dry_run": True} | fields)
    terminal.tell(say("cli.outcome.dry_run"))
    terminal.tell(sentence if preview.result.events else say("cli.outcome.unchanged"))
    _show(preview.result, judged)
    if not isinstance(preview.result, ContractResult):
        for contract in preview.contracts:
            terminal.tell(contract_sentence(contract))
    if preview.documents and not terminal.options.json:
        terminal.tell(say("cli.outcome.would_issue"))
        list_documents(preview.documents)
    for hold in preview.holds:
        terminal.tell(
            say("cli.outcome.would_hold", period_end=hold.period_end, why=terminal.message(hold))
        )


def _show(result: Result, judged: bool) -> None:
    """`judged` says that an open application's findings were worked out."""
    terminal.warn_all(result.warnings)
    match result:
        case ContractResult():
            terminal.tell(contract_sentence(result.contract))
            if judged or result.findings:
                show_findings(result)
        case AccountResult():
            terminal.tell(account_sentence(result.account))
        case CollectionResult():
            show_plan(result.collection.plan)
        case RenewResult(renewed=renewed) if renewed:
            renewals = say("cli.count.renewal", count=renewed)
            terminal.tell(say("cli.outcome.renewed", renewals=renewals))
        case AmendmentResult():
            _show_amendment(result)
        case _:
            pass


def show_plan(plan: PlanView | None) -> None:
    if plan:
        terminal.tell(say(f"collection.plan.{plan.state}", left=plan.left, behind=plan.behind))
    if plan and plan.state != "paid":
        rows = terminal.rows_of(plan.instalments, "due_on amount")
        terminal.table(say("cli.collection.instalments"), rows)


def show_events(ledger: Ledger, events: Sequence[int]) -> None:
    if terminal.options.json or not events:
        return
    for entry in feed_after(ledger, events[0] - 1, min(len(events), EVENTS_SHOWN)).items:
        undo = say("cli.outcome.undo", event=entry.event) if entry.reversible else ""
        terminal.tell(say("cli.outcome.event", event=entry.event, summary=entry.summary, undo=undo))
    if len(events) > EVENTS_SHOWN:
        terminal.tell(say("cli.outcome.more"))


def contract_sentence(c: ContractView) -> str:
    if c.status in ("applied", "rejected", "withdrawn"):
        return terminal.words(say(f"cli.application.{c.status}", contract=c.contract, plan=c.plan))
    last, start = c.last_day or c.will_end_on, c.starts_on or say("cli.outcome.start_unfixed")
    if c.status == "ended" and last is None:
        said = [say("cli.outcome.never_started", contract=c.contract, plan=c.plan)]
    else:
        until = say("cli.outcome.until", last=last) if last else ""
        said = [say("cli.outcome.runs", contract=c.contract, plan=c.plan, start=start, until=until)]
    if c.term_ends_on and not last:
        said.append(say("cli.outcome.term", term_ends_on=c.term_ends_on))
    if c.minimum_period_ends_on and not last:
        said.append(say("cli.outcome.minimum", last=c.minimum_period_ends_on))
    if c.next_change_on:
        capacity = (
            say("cli.outcome.capacity", next_capacity=c.next_capacity) if c.next_capacity else ""
        )
        said.append(say("cli.outcome.change", contract=c, capacity=capacity))
    if c.bar_lifts_on:
        said.append(say("cli.outcome.bar", bar_lifts_on=c.bar_lifts_on))
    return " ".join(map(terminal.words, said))


def show_findings(result: ContractResult) -> None:
    is_open = result.contract.status == "applied"
    if result.findings:
        terminal.tell(say("cli.outcome.obstacles") if is_open else say("cli.outcome.overridden"))
    elif is_open:
        terminal.tell(say("cli.outcome.no_obstacle"))
    for found in result.findings:
        waivable = say("cli.outcome.waivable") if is_open and found.overridable else ""
        terminal.tell("  ", terminal.describe_finding(found), waivable)


def account_sentence(account: AccountView) -> Message:
    if account.balance < 0:
        state = say("cli.outcome.in_credit", yen=-account.balance)
    elif account.balance:
        state = say("cli.outcome.owes", yen=account.balance)
    else:
        state = say("cli.outcome.owes_nothing")
    overdue = say("cli.outcome.overdue", overdue=account.overdue) if account.overdue else ""
    return say("cli.outcome.account", account=account, state=state, overdue=overdue)


def _show_amendment(result: AmendmentResult) -> None:
    customers = say("cli.count.customer", count=len(result.notify))
    terminal.tell(say("cli.outcome.notify", customers=customers))
    if result.notify:
        rows = terminal.rows_of(result.notify, "contract customer supply_point approved_on")
        terminal.table(say("cli.outcome.addressees"), rows)
    if result.letter:
        items = "; ".join(map(terminal.words, result.letter))
        terminal.tell(say("cli.outcome.letter", items=items))
    if result.may_cancel_under:
        terminal.tell(say("cli.outcome.may_cancel", clause=result.may_cancel_under))
