"""What a `Ledger` does with booked work."""

from datetime import date

from ...domain.refusal import checked
from ...domain.values import Day, Model
from ..unit_of_work.runtime import Desk
from .listing import BookingView, booked_work


class _Wanted(Model):
    day: Day | None


class FieldworkDesk(Desk):
    def bookings(
        self,
        day: date | str | None = None,
        *,
        company: str | None = None,
        supply_point: str | None = None,
        customer: str | None = None,
    ) -> list[BookingView]:
        """Those that are open: by day, company, time and walking order."""
        day = checked(_Wanted, {"day": day}).day
        with self._reading(customer=customer, supply_point=supply_point) as reader:
            return booked_work(reader, day, company, supply_point, customer)
