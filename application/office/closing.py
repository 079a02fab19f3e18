"""A company's month: from the view of its books or, as known earlier, from the log."""

from typing import NamedTuple

from ...domain.account.customer import Customer
from ...domain.days import Month, add_months
from ...domain.office import Figures, MonthClosed
from ...domain.progress import Progress
from ...projections import books, close
from ..accounts.shares import customers_in, shares
from ..unit_of_work.jobs import Jobs
from ..unit_of_work.keys import closes_key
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
    if own is None and reader.upto is None:
        own = books.figures(reader.tx, company, month)
    own = own or figures(jobs, reader, company, month, Customer.account, progress)
    before = recorded_closes(reader, company).get(add_months(month, -1))
    report = close.report(company, month, reader.last_position(), own, before and before.figures)
    return report.model_copy(update={"recorded": recorded is not None}), own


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
