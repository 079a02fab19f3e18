"""The billing page: a month's work, in the order in which it is done."""

import shutil
from pathlib import Path

from fastapi import APIRouter, Response

from ...application.billing import first_holds
from ...application.steps import preview_run, run_as_previewed
from ...domain.days import add_months, month_of
from ...domain.refusal import not_found
from ...domain.values import Id
from ...words import say
from .. import bank, pdf
from ..files import cells, import_file
from .reading import needed, typed_day
from .rendering import disposition
from .tasks import Task, start, tasks_of
from .visit import Clerk, Form, Supervisor, Visitor

router = APIRouter(prefix="/billing")
HOLDS_SHOWN, DOCUMENTS_SHOWN, REQUESTS_SHOWN, MONTHS_SHOWN = 100, 200, 12, 4


@router.get("")
def billing(visit: Visitor) -> Response:
    held, month = first_holds(visit.ledger, HOLDS_SHOWN + 1), month_of(visit.ledger.today())
    months = [add_months(month, 1 - n) for n in range(MONTHS_SHOWN)]
    # The window that ended last month is not needed yet, but whoever posts it looks for it.
    if any(window_end == add_months(month, -1) for window_end, _ in visit.book.fuel_prices):
        months.insert(0, add_months(month, 2))
    return visit.page(
        "billing.html",
        months=[(one, add_months(one, -5), add_months(one, -3)) for one in months],
        holds=held[:HOLDS_SHOWN],
        more_holds=len(held) > HOLDS_SHOWN,
        requests=bank.list_requests(visit.ledger)[:REQUESTS_SHOWN],
        tasks=tasks_of(visit, "/billing"),
    )


@router.post("/readings")
def upload_readings(visit: Clerk, sent: Form) -> Response:
    def work(task: Task) -> object:
        upload, rejects = sent.required_file(), task.folder / "rejected-rows.csv"
        path = upload.save(task.folder)
        try:
            return import_file(
                visit.ledger,
                "readings",
                path,
                name=upload.name,
                dry_run=sent["mode"] == "check",
                partial=sent["mode"] == "partial",
                rejects=rejects,
                mapping=sent["mapping"] or None,
                progress=task.progress,
            )
        finally:
            path.unlink()
            task.file = rejects if rejects.exists() else None

    return start(visit, sent, "readings", work)


@router.post("/run")
def run(visit: Supervisor, sent: Form) -> Response:
    company, dry_run = visit.chosen_company(sent["company"]), sent["action"] != "run"

    def work(task: Task) -> object:
        through = typed_day("through", sent["through"])
        if dry_run:
            return preview_run(visit.ledger, through, company, DOCUMENTS_SHOWN, task.progress)
        return run_as_previewed(visit.ledger, through, company, sent.seen(), task.progress)

    return start(visit, sent, "preview" if dry_run else "run", work)


@router.post("/pdfs")
def print_month(visit: Visitor, sent: Form) -> Response:
    visit.chosen_company(sent["company"])

    def work(task: Task) -> object:
        company = needed("company", sent["company"], str)
        month = needed("month", sent["month"], cells.read_month)
        folder = task.folder / f"{company}-{month}"
        written = pdf.write_documents(visit.ledger, company, month, folder, progress=task.progress)
        count = written.all_or_refusal()
        if not count:
            raise not_found(say("web.refused.nothing_billed", month=month))
        _zip(task, folder)
        return count

    return start(visit, sent, "pdfs", work)


@router.post("/pdfs-since")
def print_since(visit: Visitor, sent: Form) -> Response:
    number = str(visit.ledger.invoice(needed("first_number", sent["first_number"], str)).number)

    def work(task: Task) -> object:
        folder = task.folder / f"from-{number}"
        written = pdf.write_since(visit.ledger, number, folder, progress=task.progress)
        count = written.all_or_refusal()
        _zip(task, folder)
        return count

    return start(visit, sent, "pdfs", work)


def _zip(task: Task, folder: Path) -> None:
    task.file = folder.with_name(f"{folder.name}.zip")
    shutil.make_archive(str(folder), "zip", folder)
    shutil.rmtree(folder)


@router.post("/debit-request")
def request_debit(visit: Supervisor, sent: Form) -> Response:
    visit.chosen_company(sent["company"])

    def work(task: Task) -> object:
        company = needed("company", sent["company"], str)
        day = needed("debit_on", sent["debit_on"], cells.read_date)
        return bank.request_debit(visit.ledger, company, day, progress=task.progress)

    return start(visit, sent, "debit_request", work)


@router.get("/debit-file")
def debit_file(visit: Supervisor, id: Id) -> Response:
    content = bank.request_file(visit.ledger, id)
    return Response(content, 200, disposition(f"{id}.txt"), "application/octet-stream")


@router.post("/debit-results")
def upload_debit_results(visit: Supervisor, sent: Form) -> Response:
    def work(task: Task) -> object:
        upload = sent.required_file()
        return bank.apply_result(visit.ledger, upload.content, upload.name, progress=task.progress)

    return start(visit, sent, "debit_results", work)
