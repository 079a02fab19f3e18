"""Fuel prices, the subsidy, and the unit prices that they give."""

from fastapi import APIRouter, Response

from ....domain.days import add_months
from ....domain.refusal import Refusal
from ....domain.tariff.rulebook import fuel_window
from .place import HOME, Here

router = APIRouter(prefix=HOME)
MONTHS_SHOWN = 4


@router.get("/prices")
def prices(at: Here) -> Response:
    months = [add_months(at.month, 1 - n) for n in range(MONTHS_SHOWN)]
    # The window that ended last month is not needed yet, but whoever posts it looks for it.
    ahead = add_months(at.month, 2)
    if any(end == fuel_window(ahead)[-1] for end, _ in at.visit.book.fuel_prices):
        months.insert(0, ahead)
    try:
        table, findings = at.ledger.unit_prices(at.company, at.month), ()
    except Refusal as lack:
        table, findings = None, lack.findings
    windows = {month: fuel_window(month) for month in months}
    return at.page("prices", windows=windows, table=table, findings=findings)
