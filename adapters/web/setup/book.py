"""Moving a book in (データ移行): a template to fill in, a check of the file, and then its import."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, get_args

from fastapi import APIRouter, Response

from ....application.importing import ImportResult, importer_for
from ....domain.refusal import not_found
from ....words import say
from ...files import import_file, write_template
from ..rendering import disposition
from ..tasks import Task, start, tasks_of
from ..visit import Form, Visit, Visitor

router = APIRouter(prefix="/setup/book")
Kind = Literal["customers", "meters", "fuel-prices", "calendar"]
KINDS: tuple[Kind, ...] = get_args(Kind)


@dataclass(frozen=True)
class Moved:
    """A file that has only been checked is `kept`, so that it need not be chosen again."""

    figures: ImportResult
    kept: Path | None


@router.get("")
def book(visit: Visitor) -> Response:
    return visit.page("setup/book.html", kinds=KINDS, tasks=tasks_of(visit, "/setup/book"))


@router.get("/template")
def template(visit: Visitor, kind: Kind, format: Literal["xlsx", "csv"] = "xlsx") -> Response:
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{kind}.{format}")
        write_template(kind, path, language=visit.language)
        return Response(path.read_bytes(), 200, disposition(path.name), "application/octet-stream")


def _checked(visit: Visit, task: str, kind: Kind) -> tuple[Path, str]:
    for held in tasks_of(visit):
        moved = held.result
        if held.id != task or not isinstance(moved, Moved) or moved.figures.kind != kind:
            continue
        if moved.kept and moved.kept.exists():
            return moved.kept, moved.figures.name
    raise not_found(say("web.refused.result_gone"))


@router.post("/file")
def send_file(visit: Visitor, sent: Form, kind: Kind) -> Response:
    """An upload is only ever checked. It is imported by naming the task that checked it."""
    importer_for(visit.ledger, kind)

    def work(task: Task) -> Moved:
        if checking := not sent["checked"]:
            upload = sent.required_file()
            path, name = upload.save(task.folder), upload.name
        else:
            path, name = _checked(visit, sent["checked"], kind)
        rejects = task.folder / "rejected-rows.csv"
        try:
            figures = import_file(
                visit.ledger,
                kind,
                path,
                name=name,
                dry_run=checking,
                partial=not checking and sent["mode"] == "partial",
                rejects=rejects,
                progress=task.progress,
            )
        finally:
            task.file = rejects if rejects.exists() else None
        if checking and figures.imported + figures.withheld:
            return Moved(figures, path)
        path.unlink(missing_ok=True)
        return Moved(figures, None)

    sent.values["kind"] = kind  # For the form that tries again.
    return start(visit, sent, "book", work)
