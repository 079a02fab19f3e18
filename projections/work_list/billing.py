"""Finished periods that have no bill."""

from collections.abc import Sequence
from datetime import timedelta

from ...domain.billing.plausibility import IMPLAUSIBLE, NEGATIVE
from ...domain.values import Said
from ...words import say
from .. import holds, queue
from ..billing.assessment import assess
from .items import Found, Item, More, Sources

BILLING_GRACE_DAYS = 14


def unissued(ledger: Sources, companies: Sequence[str], limit: int) -> Found:
    """No run has issued them, and they are not listed as held."""
    cutoff = ledger.today - timedelta(BILLING_GRACE_DAYS)
    rows, more = queue.oldest_unbilled(ledger.tx, companies, cutoff, limit)
    yield More("unbilled", more)
    for site in ledger.each_site(row.key for row in rows):
        point, end = site.point, queue.first_unbilled(site)
        if end and (supply := point.supply_on(end)):
            why = say("work.unissued", end=end)
            yield Item("unbilled", point.company, end, why, supply.customer_on(end), point.id)


def held(ledger: Sources, companies: Sequence[str], limit: int) -> Found:
    rows = holds.of(ledger.tx, companies)
    # A clerk who has corrected the reading is done, though only a run takes the hold away.
    for_usage = {row.key for row in rows if row.code in (IMPLAUSIBLE, NEGATIVE)}
    still_held = {
        site.point.id: {one.period.end for one in assess(site) if one.hold}
        for site in ledger.each_site(for_usage)
    }
    for row in rows:
        ends = still_held.get(row.supply_point)
        if ends is None or row.period_end in ends:
            hold = row.view()
            why = Said(
                en=hold.message, ja=hold.message_ja, sentence=hold.sentence, values=hold.values
            )
            yield Item("hold", row.company, hold.period_end, why, None, row.supply_point)
