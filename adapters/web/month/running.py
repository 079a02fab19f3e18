"""The bill run, and the bills that it held."""

from fastapi import APIRouter, Response

from ....application.billing import first_holds
from ....application.steps import preview_run, run_as_previewed
from ..reading import typed_day
from ..tasks import Task
from ..visit import Form, Supervisor
from .place import HOME, Here, start_at

router = APIRouter(prefix=HOME)
HOLDS_SHOWN, DOCUMENTS_SHOWN = 100, 200


@router.get("/run")
def before_the_run(at: Here) -> Response:
    held = first_holds(at.ledger, at.company, HOLDS_SHOWN + 1)
    return at.page("run", holds=held[:HOLDS_SHOWN], more_holds=len(held) > HOLDS_SHOWN)


@router.post("/run")
def run(visit: Supervisor, sent: Form) -> Response:
    company, dry_run = sent["company"] or None, sent["action"] != "run"

    def work(task: Task) -> object:
        through = typed_day("through", sent["through"])
        if dry_run:
            return preview_run(visit.ledger, through, company, DOCUMENTS_SHOWN, task.progress)
        return run_as_previewed(visit.ledger, through, company, sent.seen(), task.progress)

    return start_at("run", visit, sent, "preview" if dry_run else "run", work)
