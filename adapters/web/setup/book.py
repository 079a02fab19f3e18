"""Moving a book in (データ移行): a template to fill in, a check of the file, and then its import."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, get_args

from fastapi import APIRouter, Response

from ...files import write_template
from ..rendering import disposition
from ..tasks import start, tasks_of
from ..uploads import check_or_import
from ..visit import Form, Visitor

router = APIRouter(prefix="/setup/book")
Kind = Literal["customers", "meters", "fuel-prices", "calendar"]
KINDS: tuple[Kind, ...] = get_args(Kind)


@router.get("")
def book(visit: Visitor) -> Response:
    return visit.page("setup/book.html", kinds=KINDS, tasks=tasks_of(visit, "/setup/book"))


@router.get("/template")
def template(visit: Visitor, kind: Kind, format: Literal["xlsx", "csv"] = "xlsx") -> Response:
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{kind}.{format}")
        write_template(kind, path, language=visit.language)
        return Response(path.read_bytes(), 200, disposition(path.name), "application/octet-stream")


@router.post("/file")
def send_file(visit: Visitor, sent: Form, kind: Kind) -> Response:
    return start(visit, sent, "book", check_or_import(visit, sent, kind))
