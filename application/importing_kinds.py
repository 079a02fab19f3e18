"""Each kind of file that can be imported."""

from .importing import Importer, Kind
from .importing_customers import Customers
from .importing_figures import Calendar, FuelPrices
from .importing_payments import Payments
from .importing_readings import Readings

IMPORTERS: dict[Kind, type[Importer]] = {
    importer.kind: importer for importer in (Readings, Customers, Payments, FuelPrices, Calendar)
}
