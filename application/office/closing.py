"""A company's month: from the view of its books or, as known earlier, from the log."""

from dataclasses import replace
from typing import NamedTuple

from ...domain.account.customer import Customer
from ...domain.days import Month, add_months
from ...domain.journal import Journal, journal
from ...domain.office import Figures, MonthClosed
from ...domain.progress import Progress
from ...domain.refusal import invalid_state
from ...projections import books, close, unidentified
from ...words import say
from ..accounts.shares import customers_in, shares
from ..unit_of_work.jobs import Jobs
from ..unit_of_work.keys import DEPOSITS, closes_key, ranges
from ..unit_of_work.reader import Reader


class _Share(NamedTuple):
    customers: list[str]
    company: str
    month: Month
    upto: int
    account: close.AccountOf


def recorded_closes(reader: Reader, company: str) -> dict[Month, MonthClosed]:
    reader.require_company(company)
    history = [e for own in reader.tx.log.subjects([closes_key(company)]) for e in own.history()]
    return close.recorded_closes(history, reader.last_position())


def month_of_books(
    jobs: Jobs, reader: Reader, company: str, month: Month, afresh: bool, progress: Progress
) -> tuple[close.Close, Figures]:
    """A month that was recorded as closed gives the same figures for ever, unless `afresh`."""
    recorded = recorded_closes(reader, company).get(month)
    if afresh or recorded is None:
        recorded = own = None
    else:
        reader, own = reader.up_to(recorded.known_to), recorded.figures
    own = own or _worked_out(jobs, reader, company, month, progress)
    before = recorded_closes(reader, company).get(add_months(month, -1))
    report = close.report(company, month, reader.last_position(), own, before and before.figures)
    return report.model_copy(update={"recorded": recorded is not None}), own


def _worked_out(
    jobs: Jobs, reader: Reader, company: str, month: Month, progress: Progress
) -> Figures:
    if reader.upto is None:
        own = books.figures(reader.tx, company, month)
        waiting = unidentified.of_company(reader.tx, company)
    else:
        own = figures(jobs, reader, company, month, Customer.account, progress)
        groups = reader.scan(ranges(DEPOSITS, 1)[0])
        rows = (row for one in groups for row in unidentified.rows(one.key, one.history()))
        waiting = [row for row in rows if row.company == company]
    moved, earlier = unidentified.movements(waiting, month)
    return replace(own, unidentified=moved, earlier_unidentified=earlier)


def journal_of(reader: Reader, company: str, month: Month) -> Journal:
    closes = recorded_closes(reader, company)
    if month not in closes or not (own := closes[month].figures):
        raise invalid_state(say("journal.not_closed", company=company, month=month))
    earlier = [name for name, one in closes.items() if name < month and one.figures]
    before = closes[max(earlier)].figures if earlier else None  # Format 1 could skip a month.
    accounts = reader.book.settings(company, reader.today)
    return journal(
        company, month, accounts, own, close.dated_earlier(own, before) if before else None
    )


def figures(
    jobs: Jobs,
    reader: Reader,
    company: str,
    month: Month,
    account: close.AccountOf,
    progress: Progress,
) -> Figures:
    upto = reader.last_position()
    tasks = [_Share(share, company, month, upto, account) for share in shares(reader, company)]
    return close.summed(list(jobs.each(_figures_of, tasks, progress)))


def _figures_of(reader: Reader, share: _Share) -> Figures:
    customers = customers_in(reader.up_to(share.upto), share.customers)
    return close.figures(customers, share.company, share.month, share.account)
