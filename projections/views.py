"""Every view. One that describes a site or a customer needs only its module, and its name here."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ..domain.events import Event, Logged
from ..domain.site import Site
from . import (
    accounts,
    arrangements,
    bookings,
    books,
    contacts,
    contracts,
    disclosures,
    documents,
    follow_ups,
    handling,
    holds,
    meters,
    occupants,
    outline,
    payments,
    queue,
    supply_points,
    unidentified,
)
from .table import Values, View

# They are written whenever an event is recorded at the site. After a routine reading that is
# decided from a snapshot, only `supply_points` is.
OF_A_SITE: dict[View[Any], Callable[[bytes, Site], Iterable[Values]]] = {
    module.VIEW: module.rows
    for module in (supply_points, meters, occupants, contracts, holds, disclosures, bookings)
}
# They are written from the customer's own events, when one of the kinds in `EVENTS` is recorded.
_OF_A_CUSTOMER: tuple[Any, ...] = (arrangements, contacts, follow_ups)
OF_A_CUSTOMER: dict[View[Any], Callable[[str, Sequence[Logged]], Iterable[Values]]] = {
    module.VIEW: module.rows for module in _OF_A_CUSTOMER
}
CUSTOMER_EVENTS: set[type[Event]] = {kind for module in _OF_A_CUSTOMER for kind in module.EVENTS}
_OTHERS = (accounts, books, payments, documents, queue, outline, unidentified, handling)
BY_NAME: dict[str, View[Any]] = {
    view.name: view for view in (*OF_A_SITE, *OF_A_CUSTOMER, *(one.VIEW for one in _OTHERS))
}


def site_rows(sites: Mapping[bytes, Site]) -> dict[str, list[Values]]:
    """By the name of the view."""
    return {
        view.name: [row for key, site in sites.items() for row in rows(key, site)]
        for view, rows in OF_A_SITE.items()
    }


def customer_rows(histories: Mapping[str, Sequence[Logged]]) -> dict[str, list[Values]]:
    return {
        view.name: [row for name, history in histories.items() for row in rows(name, history)]
        for view, rows in OF_A_CUSTOMER.items()
    }
