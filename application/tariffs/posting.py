"""Adding to the rulebook."""

from ...domain.events import Event
from ...domain.values import Text
from ...projections import queue
from ..results import Result
from ..unit_of_work.work import Work


def post(work: Work, event: Event, *warnings: Text) -> Result:
    """Adds to the rulebook."""
    work.record(event)
    if billed := queue.invoices_affected(work.tx, event):
        reopened = Text(
            en=f"this reaches back to {billed:,} issued invoice(s), and the next run corrects any "
            "that it changes; `yakkan bill --dry-run` gives the amounts first",
            ja=f"発行済みの請求書 {billed:,} 件の期間にかかります。金額が変わるものは次回の請求処理で"
            "訂正します。差額は試算で確認できます",
        )
        warnings += (reopened,)
    return Result(warnings=warnings)
