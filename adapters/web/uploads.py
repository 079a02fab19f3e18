"""A file of rows is checked first. It is then imported by naming the task that checked it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ...application.importing import ImportResult, Kind, importer_for
from ...domain.refusal import not_found
from ...words import say
from ..files import import_file
from .tasks import Task, result_of
from .visit import Sent, Visit


@dataclass(frozen=True)
class Uploaded:
    """A file that has only been checked is `kept`, so that it need not be chosen again."""

    figures: ImportResult
    kept: Path | None
    company: str | None
    mapping: str | None


def check_or_import(
    visit: Visit, sent: Sent, kind: Kind, *, checking: bool = True
) -> Callable[[Task], Uploaded]:
    """Without `checking`, an upload is imported at once."""
    importer_for(visit.ledger, kind)
    sent.values["kind"] = kind  # For the form that tries again.
    dry_run = checking and not sent["checked"]

    def work(task: Task) -> Uploaded:
        if sent["checked"]:
            seen = result_of(visit, sent["checked"], Uploaded)
            if seen.figures.kind != kind or not (seen.kept and seen.kept.exists()):
                raise not_found(say("web.refused.result_gone"))
            path, name, company, mapping = seen.kept, seen.figures.name, seen.company, seen.mapping
        else:
            upload = sent.required_file()
            path, name = upload.save(task.folder), upload.name
            company, mapping = sent["company"] or None, sent["mapping"] or None
        rejects, is_wanted = task.folder / "rejected-rows.csv", bool(sent["checked"])
        try:
            figures = import_file(
                visit.ledger,
                kind,
                path,
                name=name,
                dry_run=dry_run,
                partial=not dry_run and sent["mode"] == "partial",
                rejects=rejects,
                progress=task.progress,
                company=company,
                mapping=mapping,
            )
            is_wanted = dry_run and figures.imported + figures.withheld > 0
        finally:
            task.file = rejects if rejects.exists() else None
            if not is_wanted:
                path.unlink(missing_ok=True)
        return Uploaded(figures, path if is_wanted else None, company, mapping)

    return work
