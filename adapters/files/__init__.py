"""The office's files: CSV, TSV and xlsx. What `__all__` lists is public."""

from .day_list import export_bookings
from .export import (
    export_close,
    export_history,
    export_invoices,
    export_meters,
    export_receivables,
    export_round,
)
from .importing import import_file
from .journal import export_journal
from .mappings import save_mapping
from .templates import write_template

__all__ = [
    "export_bookings",
    "export_close",
    "export_history",
    "export_invoices",
    "export_journal",
    "export_meters",
    "export_receivables",
    "export_round",
    "import_file",
    "save_mapping",
    "write_template",
]
