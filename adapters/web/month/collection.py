"""Collection (督促): who is due for which step, the run, and its letters."""

from fastapi import APIRouter, Response

from ....application.collection import CollectionRun
from ....domain.refusal import not_found
from ....words import say
from ... import pdf
from ..reading import needed, typed_day
from ..tasks import Task, result_of
from ..visit import Form, Supervisor, Visitor
from .place import HOME, Here, start_at
from .printing import Papers, offered

router = APIRouter(prefix=HOME)


@router.get("/collection")
def collection(at: Here) -> Response:
    return at.page("collection", terms=at.visit.book.settings(at.company, at.ledger.today()))


@router.post("/collection-preview")
def preview(visit: Visitor, sent: Form) -> Response:
    def work(task: Task) -> CollectionRun:
        company = needed("company", sent["company"], str)
        return visit.ledger.collect(company, dry_run=True, progress=task.progress)

    return start_at("collection", visit, sent, "collection_preview", work)


@router.post("/collection")
def collect(visit: Supervisor, sent: Form) -> Response:
    """Only for the customers whom a preview listed, and only on its day."""

    def work(task: Task) -> CollectionRun:
        seen = result_of(visit, sent["checked"], CollectionRun)
        if seen.on != visit.ledger.today():
            raise not_found(say("web.collect.another_day"))
        customers = sorted({step.customer for step in seen.steps})
        return visit.ledger.collect(seen.company, customers=customers, progress=task.progress)

    return start_at("collection", visit, sent, "collection", work)


@router.post("/collection-letters")
def letters(visit: Visitor, sent: Form) -> Response:
    def work(task: Task) -> Papers:
        company = needed("company", sent["company"], str)
        day = typed_day("on", sent["on"]) or visit.ledger.today()
        folder = task.folder / f"collection-{company}-{day}"
        done = pdf.write_collection_letters(
            visit.ledger, company, folder, on=day, progress=task.progress
        )
        if not (done.written or done.left_out or done.refused):
            raise not_found(say("web.collect.no_letters", day=day))
        return offered(task, folder, done)

    return start_at("collection", visit, sent, "letters", work)


@router.post("/old-debts")
def old_debts(visit: Visitor, sent: Form) -> Response:
    def work(task: Task) -> object:
        return visit.ledger.time_barred(sent["company"] or None)

    return start_at("collection", visit, sent, "old_debts", work)
