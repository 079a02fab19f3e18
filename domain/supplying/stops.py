"""Stopping a supply (供給停止, 休止) and restarting it."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import TypeVar

from ...words import Message, say
from ..account.account import Account
from ..account.arrangements import Standing
from ..account.debts import Debt
from ..contracting.findings import require_cleared
from ..metering import events as ev
from ..refusal import Finding, invalid_input, invalid_state
from ..site import Site
from ..tariff.company import Settings

E = TypeVar("E", bound=ev.Interruption)


def holder(site: Site, on: date) -> str:
    if (supply := site.point.supply_on(on)) is None:
        raise invalid_state(say("supply.vacant", point=site.point.id, on=on))
    return supply.customer_on(on)


def notice(site: Site, account: Account, on: date, stop_on: date | None) -> ev.StopNoticeGiven:
    """`account` is the holder's, as it stood on that day."""
    customer, unpaid = holder(site, on), sum(d.unpaid for d in account.unpaid if d.demand)
    if not unpaid:
        raise invalid_state(say("stop.nothing_unpaid", customer=customer, on=on))
    if stop_on and stop_on <= on:
        raise invalid_input("stop_on", say("stop.day_not_later", on=on))
    return ev.StopNoticeGiven(on=on, customer=customer, unpaid=unpaid, stop_on=stop_on)


def cleared(site: Site, standing: Standing, event: E, override: str | None) -> E:
    """A stop or a restart, with what was waived for it. `standing` is that of its day."""
    found: list[Finding] = []
    if isinstance(event, ev.SupplyResumed):
        found += obstacles_to_resuming(site, standing, event.on)
    elif isinstance(event, ev.SupplyStopped) and event.reason == "non_payment":
        found += obstacles_to_stopping(site, standing, event.on)
    require_cleared(found, override)
    return (
        event.model_copy(update={"override": override, "overridden": tuple(found)})
        if found
        else event
    )


def obstacles_to_stopping(site: Site, standing: Standing, on: date) -> Iterator[Finding]:
    """For non-payment: a bill in arrears for long enough, two notices of it, and no respite."""
    if not (overdue := standing.arrears(on)):
        yield _waivable(say("account.nothing_overdue", customer=holder(site, on), on=on))
        return
    if respite := standing.respite():
        yield _waivable(respite)
    terms = site.book.settings(site.point.company, on)
    if on < (first_day := first_day_to_stop(site, overdue, (), on)):
        read_on, days = _read_on(overdue), terms.stop_after_days
        why = say("stop.too_soon", read_on=read_on, days=days, first_day=first_day)
        yield _waivable(why, first_day)
    given = notices_for(site, overdue, on)
    ahead = terms.stop_first_notice_days, terms.stop_last_notice_days
    if len(given) < len(ahead):
        yield _waivable(say("stop.needs_notices", given=len(given), first=ahead[0], last=ahead[1]))
    elif on < (first_day := _after_notices(terms, given)):
        first, second = (one.on for one in given[:2])
        why = say("stop.notices_too_recent", first=first, second=second, first_day=first_day)
        yield _waivable(why, first_day)


def first_day_to_stop(
    site: Site, overdue: Sequence[Debt], given: Sequence[ev.StopNoticeGiven], on: date
) -> date:
    """As far as these bills and the notices so far decide it, by the terms in force on a day."""
    terms = site.book.settings(site.point.company, on)
    return max(_read_on(overdue) + timedelta(terms.stop_after_days), _after_notices(terms, given))


def _read_on(overdue: Sequence[Debt]) -> date:
    return min(debt.period_end or debt.on for debt in overdue)


def _after_notices(terms: Settings, given: Sequence[ev.StopNoticeGiven]) -> date:
    ahead = terms.stop_first_notice_days, terms.stop_last_notice_days
    days = (one.on + timedelta(n) for one, n in zip(given, ahead, strict=False))
    return max(days, default=date.min)


def asks_for(notice: ev.StopNoticeGiven, debt: Debt) -> bool:
    if debt.demand is None:
        return False
    return debt.demand.event in notice.documents if notice.documents else debt.on <= notice.on


def notices_for(site: Site, debts: Sequence[Debt], on: date) -> list[ev.StopNoticeGiven]:
    """Those to the present holder for one of these debts that no earlier stop has used, one a day."""
    resumed = [mark.on for mark in site.point.marks() if mark.kind == "resume" and mark.on <= on]
    since, customer = max(resumed, default=date.min), holder(site, on)
    given = {
        one.on: one
        for _, one in site.recorded(ev.StopNoticeGiven)
        if since <= one.on <= on and one.customer == customer
        if any(asks_for(one, debt) for debt in debts)
    }
    return [given[day] for day in sorted(given)]


def obstacles_to_resuming(site: Site, standing: Standing, on: date) -> Iterator[Finding]:
    stops = [mark.event for mark in site.point.marks() if mark.kind == "stop" and mark.on <= on]
    for_debt = (
        stops and isinstance(stops[-1], ev.SupplyStopped) and stops[-1].reason == "non_payment"
    )
    overdue = sum(debt.unpaid for debt in standing.arrears(on) if not standing.awaits_debit(debt))
    if for_debt and overdue and not standing.keeps_a_plan:
        why = say("stop.still_overdue", overdue=overdue, on=on)
        yield Finding.of("arrears", why, overridable=True)


def _waivable(why: Message, passes_on: date | None = None) -> Finding:
    return Finding.of("invalid_state", why, passes_on=passes_on, overridable=True)
