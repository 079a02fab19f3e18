"""A file of the results of booked work, such as a day's list that the field staff filled in."""

from collections.abc import Sequence

from ...domain.events import Event, standing
from ...domain.fieldwork.bookings import FACTS, find_open
from ...domain.metering.decisions import meter_named
from ...domain.metering.meter import Plate
from ...domain.refusal import Refusal
from ...domain.site import Site
from ...words import say
from ..fieldwork.completing import RESULT_FIELDS, CompleteWork
from ..unit_of_work.keys import site_key
from .importer import SUPERSEDED, Importer, RowRefusal, Values
from .unread import require_read

_COLUMNS = {"on": "date"} | {f: f for f in ("supply_point", "kind", "meter", *RESULT_FIELDS)}


class WorkResults(Importer):
    kind, role = "work-results", CompleteWork.role
    needs = ("supply_point", "kind", "date")
    subject = "supply_point"

    @staticmethod
    def place(values: Values) -> bytes:
        """Oldest first at each supply point. Within a day, the leaver goes before the newcomer."""
        turn = f"{values['date']}{list(FACTS).index(values['kind'])}"
        return site_key(values["supply_point"]) + turn.encode()

    def load(self, batch: Sequence[Values]) -> None:
        self.work.load(site_key(values["supply_point"]) for values in batch)

    def store(self, values: Values) -> str:
        site = self.site(values["supply_point"])
        if not any(field in values for field in RESULT_FIELDS):
            self.remark(say("import.no_result"))
        elif not self._was_entered(site, values):
            _require_read(site, values)
            self.perform(CompleteWork, values, _COLUMNS)
        return site.point.company

    def _was_entered(self, site: Site, values: Values) -> bool:
        """A result that was reversed stays so, unless the work has been booked anew."""
        try:
            meter = meter_named(site.point, values.get("meter"), values["date"]).name
        except Refusal as found:
            raise RowRefusal("meter", found.code, found.findings[0].cause) from found
        same = {one.position for one in site.history if _says(one.event, values, meter)}
        if any(one.position in same for one in standing(site.history)):
            return True
        booking = find_open(site, values["kind"], meter)
        if same and (booking is None or booking.position < max(same)):
            self.remark(SUPERSEDED)
            return True
        return False


def _require_read(site: Site, values: Values) -> None:
    on, point = values["date"], site.point
    if "reading" in values:
        require_read(meter_named(point, values.get("meter"), on), on, values["reading"], "reading")
    for name, reading in values.get("other_meters", {}).items():
        if name in point.added:
            require_read(point.added[name], on, reading, "other_meters")


def _says(event: Event, values: Values, meter: str | None) -> bool:
    if type(event) is not FACTS[values["kind"]] or event.on != values["date"]:
        return False
    held = dict(event)
    held.setdefault("reading", held.get("old_reading"))
    figures = ("reading", "new_reading", "result", *Plate._fields)
    return held.get("meter") == meter and all(held.get(f) == values.get(f) for f in figures)
