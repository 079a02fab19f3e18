"""The API's routes for files in, unidentified money, the close and its journal."""

import tempfile
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from ...application.deposits import Unidentified, unidentified_money
from ...application.importing import ImportResult, Kind
from ...application.office import Close, Journal
from ...domain.days import Month
from ...domain.values import CompanyId
from ..files import import_file
from ..files.journal import yayoi_file
from .api import Caller, Limit, body_of
from .rendering import disposition

router = APIRouter(prefix="/api", generate_unique_id_function=lambda route: route.name)
_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


@router.post("/imports/{kind}", openapi_extra={"requestBody": {"content": _FILE}})
def import_rows(
    ledger: Caller,
    kind: Kind,
    body: Annotated[bytes, Depends(body_of)],
    name: Annotated[str, Query(max_length=255, description="For the history.")] = "upload",
    company: CompanyId | None = None,
    mapping: str | None = None,
    dry_run: bool = False,
    partial: bool = False,
) -> ImportResult:
    """The body is the file. If a row is bad, `ok` is false and nothing is stored, unless `partial`."""
    with tempfile.TemporaryDirectory(prefix="yakkan-") as folder:
        (path := Path(folder) / "upload").write_bytes(body)
        return import_file(
            ledger,
            kind,
            path,
            name=name,
            company=company,
            mapping=mapping,
            dry_run=dry_run,
            partial=partial,
        )


@router.get("/deposits/unidentified")
def list_unidentified_money(
    ledger: Caller, company: CompanyId | None = None, limit: Limit = 100
) -> list[Unidentified]:
    """Money on nobody's account, oldest first, with the customers whose it might be."""
    return unidentified_money(ledger, company, limit=limit)


@router.get("/closes/{company}/{month}")
def get_close(ledger: Caller, company: CompanyId, month: Month) -> Close:
    """As it was recorded, or else as the month stands."""
    return ledger.monthly_close(company, month)


@router.post("/closes/{company}/{month}")
def record_close(ledger: Caller, company: CompanyId, month: Month) -> Close:
    """Fix the month's figures. A repeat gives the same ones."""
    return ledger.close_month(company, month)


@router.get("/closes/{company}/{month}/journal")
def get_journal(ledger: Caller, company: CompanyId, month: Month) -> Journal:
    """The entries of a recorded close."""
    return ledger.journal(company, month)


@router.get(
    "/closes/{company}/{month}/yayoi",
    response_class=Response,
    responses={200: {"content": _FILE}},
)
def get_yayoi_file(ledger: Caller, company: CompanyId, month: Month) -> Response:
    """The same entries, as the file that 弥生 imports."""
    content, name = yayoi_file(ledger.journal(company, month)), f"{company}-{month}-yayoi.txt"
    return Response(content, media_type="application/octet-stream", headers=disposition(name))
