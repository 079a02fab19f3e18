"""The monthly close (月次締め), and its journal (仕訳)."""

from collections.abc import Sequence
from typing import Literal

from fastapi import APIRouter, Response

from ....application.access import digest_of
from ....application.month import Job, close_obstacle, left_undone
from ....application.office import Close
from ....domain.refusal import Refusal
from ...files import export_close, export_journal
from ..rendering import redirect
from ..visit import Form, Supervisor
from .place import HOME, At, Here, exported

router = APIRouter(prefix=HOME)


def _fingerprint(report: Close) -> str:
    """Of the figures alone, so that work on another month does not put a close off."""
    return digest_of(report.model_dump_json(exclude={"known_to", "recorded"}))


def _page(at: At, report: Close, *, outdated: bool = False) -> Response:
    about = at.ledger, at.company, at.month
    obstacle = None if report.recorded else close_obstacle(*about)
    undone: Sequence[Job] = () if report.recorded or obstacle else left_undone(*about)
    return at.page(
        "close",
        409 if outdated else 200,
        report=report,
        obstacle=obstacle,
        undone=undone,
        outdated=outdated,
        previewed=_fingerprint(report),
    )


@router.get("/close")
def close(at: Here) -> Response:
    return _page(at, at.ledger.monthly_close(at.company, at.month))


@router.post("/close")
def record_close(visit: Supervisor, at: Here, sent: Form) -> Response:
    """A close is for ever, so figures that have moved since they were shown are shown again."""
    report = at.ledger.monthly_close(at.company, at.month)
    if not report.recorded and sent["previewed"] != _fingerprint(report):
        return _page(at, report, outdated=True)
    at.ledger.close_month(at.company, at.month)
    return redirect(at.link("close"))


@router.get("/close.xlsx")
def close_file(at: Here) -> Response:
    report, name = at.ledger.monthly_close(at.company, at.month), f"{at.company}-{at.month}"
    language = at.visit.language
    return exported(f"{name}-close.xlsx", lambda to: export_close(report, to, language=language))


@router.get("/journal")
def journal(at: Here) -> Response:
    try:
        found = at.ledger.journal(at.company, at.month)
    except Refusal as fault:
        if fault.code != "invalid_state":
            raise
        found = None
    return at.page("journal", journal=found)


@router.get("/journal-file")
def journal_file(at: Here, format: Literal["csv", "xlsx", "yayoi"] = "csv") -> Response:
    found, yayoi = at.ledger.journal(at.company, at.month), format == "yayoi"
    name = f"{at.company}-{at.month}-{'yayoi.txt' if yayoi else f'journal.{format}'}"
    language = at.visit.language
    return exported(name, lambda to: export_journal(found, to, yayoi=yayoi, language=language))
