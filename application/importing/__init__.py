"""Each kind of file that can be imported."""

from .importer import Entry, Gap, Importer, ImportResult, Kind, RowError, Unreadable, source_of
from .storing import Import, Reject, importer_for, questions_asked, role_to_import
