"""Supply points, moves and readings."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .held import ChargeView, ExtrasView
    from .meter_lists import (
        ExpiringMeter,
        MeterToRead,
        expiring_meters,
        reading_round,
        shared_numbers,
    )
    from .showing import (
        MeterView,
        Premises,
        ReadingView,
        SupplyPointView,
        addresses_of,
        premises_of,
        supplied_at,
        supply_point_view,
    )

__getattr__ = on_first_use(__name__)
