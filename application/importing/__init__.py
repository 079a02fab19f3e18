"""Each kind of file that can be imported."""

from .importer import Entry, Gap, Importer, ImportResult, Kind, RowError, source_of
from .storing import Reject, importer_for, questions_asked, store_entries

__all__ = [
    "Entry",
    "Gap",
    "ImportResult",
    "Importer",
    "Kind",
    "Reject",
    "RowError",
    "importer_for",
    "questions_asked",
    "source_of",
    "store_entries",
]
