"""Replay, a share of the sites at a time. It reads no view of a site, and writes nothing."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ...domain.days import Month
from ...domain.metering.events import SupplyPointRegistered
from ...domain.refusal import Refusal
from ...domain.site import Site, site_from
from ...projections.billing.difference import LateCharge
from ...projections.replay import Outcome, replay_site
from ..billing.drafting import late_charges
from ..unit_of_work.keys import KeyRange
from ..unit_of_work.reader import Reader
from ..unit_of_work.store import Subject


class Share(NamedTuple):
    sites: KeyRange
    companies: Sequence[str]
    month: Month | None


def replay_share(reader: Reader, share: Share) -> Outcome:
    outcome = Outcome()
    for name, site in sites_in(reader, share.sites, share.companies):
        if isinstance(site, Refusal):
            outcome.unreadable(name, site)
        elif site.billing.issued:
            replay_site(site, share.month, reader.today, partial(_charges, reader, site), outcome)
    return outcome


def _charges(reader: Reader, site: Site, position: int | None) -> LateCharge:
    return late_charges(reader if position is None else reader.up_to(position), site)


def sites_in(
    reader: Reader, sites: KeyRange, companies: Sequence[str]
) -> Iterator[tuple[str, Site | Refusal]]:
    """Each site's name, with the site or the reason that it cannot be read."""
    everyone = set(companies) >= set(reader.book.companies)
    for stored in reader.scan(sites):
        if not everyone and (first := registration(stored)) and first.company not in companies:
            continue
        try:
            site = site_from(stored.history(), reader.book)
        except Refusal as fault:
            first = registration(stored)
            yield first.supply_point if first else stored.key.hex(), fault
        else:
            yield site.point.id, site


def registration(stored: Subject) -> SupplyPointRegistered | None:
    event = next(stored.readable(), None)
    return event if isinstance(event, SupplyPointRegistered) else None
