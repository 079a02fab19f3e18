"""What a step would lead to, in the terms that a clerk repeats to the caller. Nothing is kept."""

from contextlib import suppress
from dataclasses import dataclass

from ...application.audit.history import HistoryEntry, entry_of
from ...application.billing.preview import preview
from ...application.commands import Apply, Approve, Command, RecordInspection, Reverse
from ...application.ledger import Ledger
from ...application.results import ContractResult, ContractView, DocumentView, Result
from ...application.unit_of_work import execution
from ...application.unit_of_work.work import Work
from ...domain.billing.events import Hold
from ...domain.contracting.view import view
from ...domain.refusal import Refusal


@dataclass
class Outlook:
    """`contracts` are those that change. `if_approved` gives an application its dates."""

    result: Result
    entries: list[HistoryEntry]
    contracts: list[ContractView]
    if_approved: ContractView | None
    documents: tuple[DocumentView, ...]
    holds: tuple[Hold, ...]


def outlook(ledger: Ledger, command: Command) -> Outlook:
    runtime = ledger.runtime
    runtime.require(command.needs())
    with runtime.working(keep=False) as work:
        before = work.up_to(work.position)
        found = preview(work, command, runtime.actor)
        entries = [entry_of(one, None) for one in work.tx.log.at(found.result.events)]
        if isinstance(command, Reverse):
            entries.append(entry_of(work.tx.log.at([command.event])[0], entries[0].event))

        def changes(after: ContractView) -> bool:
            day = max(work.today, vars(command).get("on") or work.today)
            is_own = after.contract == vars(command).get("contract")
            return is_own or after != view(*before.contract(after.contract), day)

        return Outlook(
            result=found.result,
            entries=entries,
            contracts=list(filter(changes, found.contracts)),
            if_approved=_if_approved(work, command) if isinstance(command, Apply) else None,
            documents=found.documents,
            holds=found.holds,
        )


def _if_approved(work: Work, application: Apply) -> ContractView | None:
    contract, on, actor = application.contract, application.on, work.signature.actor
    with suppress(Refusal):  # The application's own findings say why.
        inspection = RecordInspection(contract=contract, on=on, result="confirmed")
        execution.perform(work, inspection, actor)
        result = execution.perform(work, Approve(contract=contract, on=on), actor)
        assert isinstance(result, ContractResult)
        return result.contract
    return None
