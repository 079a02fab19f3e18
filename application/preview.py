"""What a command would lead to, found by performing it in a transaction that is not kept."""

from pydantic import SerializeAsAny

from ..domain.billing.events import Hold
from ..domain.contract.view import view
from ..domain.values import Model
from ..projections import log
from . import execution
from .billing.drafting import outstanding
from .commands import Command
from .results import ContractView, DocumentView, Result
from .work import Work


class Preview(Model):
    """At the sites that the command touches: their contracts, and all that a run would issue."""

    result: SerializeAsAny[Result]
    contracts: tuple[ContractView, ...]
    documents: tuple[DocumentView, ...]
    holds: tuple[Hold, ...]


def preview(work: Work, command: Command, actor: str) -> Preview:
    result = execution.perform(work, command.model_copy(update={"id": None}), actor)
    work.flush()
    keys = {row.stream[: log.KEY_SIZE] for row in work.tx.at(result.events)}
    sites = [site for key in sorted(keys) if key[:1] == log.SITE and (site := work.site_at(key))]
    due = [(site.point, outstanding(work, site, work.today)) for site in sites]
    day = max(work.today, vars(command).get("on") or work.today)
    return Preview(
        result=result,
        contracts=tuple(view(s, contract, day) for s in sites for contract in s.contracts.values()),
        documents=tuple(
            DocumentView.of(document, point.company, point.id)
            for point, found in due
            for document in found.documents
        ),
        holds=tuple(hold for _, found in due for hold in found.holds),
    )
