"""A file of regular readings."""

from collections.abc import Sequence

from ...domain.metering.events import ReadingRecorded
from ..commands import RecordReading
from ..unit_of_work.keys import site_key
from .importer import SUPERSEDED, Importer, Values

_COLUMNS = {
    "on": "date",
    "supply_point": "supply_point",
    "reading": "reading",
    "month": "month",
    "company_delay": "company_delay",
}


class Readings(Importer):
    kind, role = "readings", RecordReading.role
    needs = ("supply_point", "date", "reading")
    subject = "supply_point"

    @staticmethod
    def place(values: Values) -> bytes:
        """Oldest first at each meter, and the meters in the order of the log's index."""
        return site_key(values["supply_point"]) + values["date"].isoformat().encode()

    def load(self, batch: Sequence[Values]) -> None:
        self.work.resume(supply_points=[values["supply_point"] for values in batch])

    def store(self, values: Values) -> str:
        point = values["supply_point"]
        with self.finding("supply_point", point, "supply_point"):
            site = self.work.meter(point, values["date"], values.get("month"))
        given = values["date"], values["reading"]
        for entry in site.history:
            event = entry.event
            if type(event) is ReadingRecorded and (event.on, event.reading) == given:
                if not any((mark.on, mark.reading) == given for mark in site.point.marks()):
                    self.remark(SUPERSEDED)
                return site.point.company
        self.perform(RecordReading, values, _COLUMNS)
        return site.point.company
