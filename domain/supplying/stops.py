"""Stopping a supply (供給停止, 休止) and restarting it."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import TypeVar

from ...words import Message, say
from ..account.account import Account
from ..contracting.findings import require_cleared
from ..metering import events as ev
from ..refusal import Finding, invalid_input, invalid_state
from ..site import Site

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


def cleared(site: Site, account: Account, event: E, override: str | None) -> E:
    """A stop or a restart, with what was waived for it. `account` is as it stood on its day."""
    found: list[Finding] = []
    if isinstance(event, ev.SupplyResumed):
        found += obstacles_to_resuming(site, account, event.on)
    elif isinstance(event, ev.SupplyStopped) and event.reason == "non_payment":
        found += obstacles_to_stopping(site, account, event.on)
    require_cleared(found, override)
    return (
        event.model_copy(update={"override": override, "overridden": tuple(found)})
        if found
        else event
    )


def obstacles_to_stopping(site: Site, account: Account, on: date) -> Iterator[Finding]:
    """For non-payment: a bill in arrears for long enough, and two notices since it was issued."""
    overdue = [debt for debt in account.unpaid if debt.is_overdue(on)]
    if not overdue:
        yield _waivable(say("account.nothing_overdue", customer=holder(site, on), on=on))
        return
    terms = site.book.settings(site.point.company, on)
    read_on = min(debt.period_end or debt.on for debt in overdue)
    if on < (first_day := read_on + timedelta(terms.stop_after_days)):
        why = say("stop.too_soon", read_on=read_on, days=terms.stop_after_days, first_day=first_day)
        yield _waivable(why, first_day)
    days = _notices(site, min(debt.on for debt in overdue), on)
    ahead = terms.stop_first_notice_days, terms.stop_last_notice_days
    if len(days) < len(ahead):
        yield _waivable(say("stop.needs_notices", given=len(days), first=ahead[0], last=ahead[1]))
    elif on < (first_day := max(day + timedelta(n) for day, n in zip(days, ahead, strict=False))):
        why = say("stop.notices_too_recent", first=days[0], second=days[1], first_day=first_day)
        yield _waivable(why, first_day)


def _notices(site: Site, since: date, on: date) -> Sequence[date]:
    """The days of those to the present holder that no earlier stop has used."""
    stopped = [mark.on for mark in site.point.marks() if mark.kind == "resume" and mark.on <= on]
    since, customer = max([since, *stopped]), holder(site, on)
    given = (event for _, event in site.recorded(ev.StopNoticeGiven))
    return sorted({one.on for one in given if since <= one.on <= on and one.customer == customer})


def obstacles_to_resuming(site: Site, account: Account, on: date) -> Iterator[Finding]:
    stops = [mark.event for mark in site.point.marks() if mark.kind == "stop" and mark.on <= on]
    for_debt = (
        stops and isinstance(stops[-1], ev.SupplyStopped) and stops[-1].reason == "non_payment"
    )
    if for_debt and (overdue := account.overdue(on)):
        why = say("stop.still_overdue", overdue=overdue, on=on)
        yield Finding.of("arrears", why, overridable=True)


def _waivable(why: Message, passes_on: date | None = None) -> Finding:
    return Finding.of("invalid_state", why, passes_on=passes_on, overridable=True)
