"""The API's routes for supply points and their meters."""

from typing import Annotated

from fastapi import APIRouter, Query

from ...application import supply
from ...application.supply import ExpiringMeter, SupplyPointView
from ...domain.days import Month
from ...domain.values import CompanyId
from .api import Caller, Limit, Named
from .paging import Page, page_of

router = APIRouter(prefix="/api", generate_unique_id_function=lambda route: route.name)
Place = Annotated[str, Query(max_length=300, description="The `next` of the page before.")]


@router.get("/supply-points/{supply_point:path}")
def get_supply_point(ledger: Caller, supply_point: Named) -> SupplyPointView:
    """As it stands today: its contracts, its meters with their readings, and any stop."""
    return supply.supply_point_view(ledger, supply_point)


@router.get("/meters/expiring")
def list_expiring_meters(
    ledger: Caller,
    company: CompanyId | None = None,
    by: Month | None = None,
    cursor: Place = "",
    limit: Limit = 100,
) -> Page[ExpiringMeter]:
    """The earliest first. By default it looks the company's `meter_expiry_notice_months` ahead."""
    found = supply.expiring_meters(ledger, company, by=by, after=cursor)
    return page_of(found, limit, ExpiringMeter.place)
