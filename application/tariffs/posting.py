"""Adding to the rulebook."""

from ...domain.events import Event
from ...domain.values import Said
from ...projections import queue
from ...words import say
from ..results import Result
from ..unit_of_work.work import Work


def post(work: Work, event: Event, *warnings: Said) -> Result:
    """Adds to the rulebook."""
    work.record(event)
    if billed := queue.invoices_affected(work.tx, event):
        reopened = Said.of(say("command.reaches_back", invoices=billed))
        warnings += (reopened,)
    return Result(warnings=warnings)
