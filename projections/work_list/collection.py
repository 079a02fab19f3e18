"""Instalment plans that are broken, and booked stops that should not go ahead as they are."""

from collections.abc import Sequence

from ...domain.collection.booked_stops import doubt, stops_for_debt
from ...words import say
from .. import arrangements, bookings
from .items import Found, Item, Sources


def broken_plans(ledger: Sources, companies: Sequence[str], limit: int) -> Found:
    owners = arrangements.owing_under_a_plan(ledger.tx, companies)
    found = arrangements.standings(ledger.tx, ledger.book, ledger.today, owners)
    for (customer, company), standing in found.items():
        plan, progress = standing.agreed.plan, standing.progress()
        if plan and progress and progress.state == "broken":
            why = say("work.plan_broken", yen=progress.behind)
            yield Item("plan_broken", company, plan.on, why, customer, amount=progress.behind)


def doubtful_stops(ledger: Sources, companies: Sequence[str], limit: int) -> Found:
    rows = bookings.stops(ledger.tx, companies)
    owners = {(row.customer or "", row.company) for row in rows}
    standings = arrangements.standings(ledger.tx, ledger.book, ledger.today, owners)
    for site in ledger.each_site(sorted({row.key for row in rows})):
        for booking in stops_for_debt(site):
            customer, company = booking.made.customer, site.point.company
            if found := doubt(site, booking, standings[customer or "", company]):
                why = say("collection.do_not_stop", cause=found.why)
                yield Item("stop_in_doubt", company, booking.day, why, customer, site.point.id)
