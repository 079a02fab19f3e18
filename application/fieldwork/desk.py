"""What a `Ledger` does with booked work."""

from datetime import date

from ...domain.values import Id
from ..arguments import checking
from ..unit_of_work.runtime import Desk
from .listing import BookingView, booked_work


class FieldworkDesk(Desk):
    @checking
    def bookings(
        self,
        day: date | None = None,
        *,
        company: str | None = None,
        supply_point: Id | None = None,
        customer: Id | None = None,
    ) -> list[BookingView]:
        """Those that are open: by day, company, time and walking order."""
        with self._reading() as reader:
            return booked_work(reader, day, company, supply_point, customer)
