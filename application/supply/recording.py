"""Recording at a site: nothing may contradict what is there, and renewals keep in step."""

from datetime import date

from ...domain.contract.events import RenewalVoided
from ...domain.contracting import changes
from ...domain.contracting.consistency import check_charges, check_contracts, check_meter
from ...domain.events import Event
from ...domain.site import Site
from ...domain.supplying.extras import check_options, holders, ways_to_note
from ..unit_of_work.work import Work


def record_checked(work: Work, site: Site, *events: Event) -> Site:
    """Records events at a site, unless they contradict what is there."""
    return settle(work, site, work.record_at(site, *events), events[0].on)


def settle(work: Work, before: Site, site: Site, on: date) -> Site:
    check_meter(site)
    check_charges(site)
    check_options(before, site)
    check_contracts(before, site)
    if site.book.prices_by_way(site.point.company):
        for name in sorted(holders(site) - holders(before)):
            site = note_ways(work, site, name)
    return void_undone(work, site, on)


def note_ways(work: Work, site: Site, customer: str) -> Site:
    noted = ways_to_note(site, work.customer_in_full(customer), work.today)
    return work.record_at(site, *noted) if noted else site


def note_ways_everywhere(work: Work, customer: str, company: str) -> None:
    """After a change to how a customer pays."""
    if work.book.prices_by_way(company):
        for site in work.customer_in_full(customer).sites:
            if site.point.company == company and customer in holders(site):
                note_ways(work, site, customer)


def void_undone(work: Work, site: Site, on: date) -> Site:
    """Voids recorded renewals that a backdated exit, or a term that ran longer, has undone."""
    for contract in list(site.contracts.values()):
        undone = changes.renewals(site, contract, min(on, work.today))
        if voided := [event for event in undone if isinstance(event, RenewalVoided)]:
            site = work.record_at(site, *voided)
    return site


def renew_due(work: Work, site: Site, contract: str, on: date) -> Site:
    """By the command's own date, and never ahead of the clock."""
    due = changes.renewals(site, site.contracts[contract], min(on, work.today))
    return work.record_at(site, *due) if due else site
