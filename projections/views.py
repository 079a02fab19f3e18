"""Every view. One that describes a site needs only its module, and a line here."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..domain.site import Site
from . import (
    accounts,
    books,
    contracts,
    documents,
    holds,
    occupants,
    outline,
    payments,
    queue,
    supply_points,
)
from .table import Values, View

# They are written whenever an event is recorded at the site. After a routine reading that is
# decided from a snapshot, only `supply_points` is.
OF_A_SITE: dict[View[Any], Callable[[bytes, Site], Iterable[Values]]] = {
    module.VIEW: module.rows for module in (supply_points, occupants, contracts, holds)
}
_OTHERS = (accounts, books, payments, documents, queue, outline)
BY_NAME: dict[str, View[Any]] = {
    view.name: view for view in (*OF_A_SITE, *(module.VIEW for module in _OTHERS))
}


def site_rows(sites: Mapping[bytes, Site]) -> dict[str, list[Values]]:
    """By the name of the view."""
    return {
        view.name: [row for key, site in sites.items() for row in rows(key, site)]
        for view, rows in OF_A_SITE.items()
    }
