"""Applications, facts that staff must weigh, and terms that are about to end."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import cache
from itertools import islice

from ...domain.contracting import findings
from ...domain.days import add_months, day_in
from ...domain.tariff.plan import company_of
from ...domain.values import Text
from ...words import say
from .. import contracts
from .items import Found, Item, Sources

TERM_NOTICE_DAYS = 45
MOVE_IN_GRACE_DAYS = 45


def awaiting_staff(ledger: Sources, companies: Sequence[str], limit: int) -> Found:
    rows = contracts.awaiting_staff(ledger.tx, companies)
    reviews = [row for row in rows if row.review and row.decision != "applied"]
    yield from _reviews([row for row in reviews if row.review != contracts.BARRED])
    rows = [row for row in rows if row.decision == "applied" or row.review == contracts.BARRED]
    sites = {site.point.id: site for site in ledger.each_site(row.key for row in rows)}
    for row in rows:
        about, site = (row.customer, row.supply_point, row.contract), sites.get(row.supply_point)
        if row.decision == "applied":
            plan = Text(en=row.plan, ja=row.plan)
            yield Item("application", row.company, row.applied_on, plan, *about)
        if site is None:
            continue
        contract = site.contracts[row.contract]
        if bar := site.held_back().get(row.contract):
            yield Item(
                "barred", row.company, bar.start, findings.not_started(contract, bar), *about
            )
            continue
        yield from _reviews([row] if row.review else [])
        rules = ledger.book.rules(row.plan, ledger.today)
        inspects = rules.inspection_first or rules.refused_entry or rules.removal
        if row.decision == "applied" and inspects:
            for found in islice(findings.installation(contract, rules, ledger.today), 1):
                yield Item("inspection", row.company, row.applied_on, found, *about)


def _reviews(rows: Sequence[contracts.Row]) -> Found:
    for row in rows:
        kind = "inspection" if row.review == "entry_refused" else "review"
        about = row.customer, row.supply_point, row.contract
        yield Item(kind, row.company, row.review_on, say(f"work.review.{row.review}"), *about)


def terms(ledger: Sources, companies: Sequence[str], limit: int) -> Found:
    today, horizon = ledger.today, ledger.today + timedelta(TERM_NOTICE_DAYS)

    @cache
    def term_end(plan: str, month: str, reading_day: int) -> date:
        """Steps over renewals that nobody has recorded."""
        rule = ledger.book.rules(plan, today).term
        by_year = rule.kind == "fiscal_year"
        moved = ledger.book.company(company_of(plan)).moved_readings
        end = day_in(month, 31) if by_year else moved.get((month, reading_day))
        end = end or day_in(month, reading_day)
        later = add_months(month, 12 if by_year else rule.months)
        return end if end >= today else term_end(plan, later, reading_day)

    for row, reading_day in contracts.ending(ledger.tx, companies, today, horizon):
        about, last_day = (row.customer, row.supply_point, row.contract), row.last_day or date.max
        end = term_end(row.plan, row.term_month, reading_day) if row.term_month else date.max
        if today <= last_day <= min(end, horizon):
            yield Item(
                "term_ending", row.company, last_day, say("work.ends", plan=row.plan), *about
            )
        elif end <= horizon and end < last_day:
            yield Item("term_ending", row.company, end, say("work.renews", plan=row.plan), *about)


def never_moved_in(ledger: Sources, companies: Sequence[str], limit: int) -> Found:
    """No reading is expected, and none is missed, where the move-in was never entered."""
    cutoff = ledger.today - timedelta(MOVE_IN_GRACE_DAYS)
    for site in ledger.each_site(contracts.without_their_customer(ledger.tx, companies, cutoff)):
        for contract, line in site.approved():
            start = findings.presumed_start(contract, line)
            if line.supply is None and line.exit is None and start < cutoff:
                about = contract.customer_on(ledger.today), site.point.id, contract.id
                yield Item("unbilled", site.point.company, start, say("work.no_move_in"), *about)
