"""Each kind of file that can be imported."""

from .customers import Customers
from .figures import Calendar, FuelPrices
from .importer import Entry, Gap, Importer, ImportResult, Kind, RowError, source_of
from .payments import Payments
from .readings import Readings

__all__ = ["IMPORTERS", "Entry", "Gap", "ImportResult", "Importer", "Kind", "RowError", "source_of"]

IMPORTERS: dict[Kind, type[Importer]] = {
    importer.kind: importer for importer in (Readings, Customers, Payments, FuelPrices, Calendar)
}
