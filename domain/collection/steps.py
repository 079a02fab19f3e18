"""The next step against an account: a reminder, two notices, and the booking of a stop.

Where an account has got to is read from the steps recorded for the bills that are still unpaid.
So paying ends it, a reversed step is due again, and no step is taken twice.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Literal

from ..account.arrangements import (
    CollectionPaused,
    InstalmentsAgreed,
    Standing,
    arrangements,
    reminded_on,
)
from ..account.customer import Customer
from ..account.debts import Debt
from ..account.events import SlipIssued
from ..days import DAY
from ..events import Event
from ..fieldwork import planning
from ..fieldwork.bookings import Booking, bookings, find_open
from ..fieldwork.events import BookingCalledOff, WorkBooked
from ..metering.events import StopNoticeGiven
from ..refusal import Refusal
from ..site import Site
from ..supplying import stops
from ..values import Said
from .booked_stops import doubt, stops_for_debt
from .reminding import remind, slip_for

StepKind = Literal["call_off", "reminder", "first_notice", "last_notice", "stop"]


@dataclass(frozen=True)
class Step:
    """It can be taken from `due_on`. `stop_on` is the day that it then names, books or calls off."""

    kind: StepKind
    due_on: date
    debts: Sequence[Debt] = ()
    site: Site | None = None
    stop_on: date | None = None
    booking: Booking | None = None
    why: Said | None = None

    @property
    def amount(self) -> int:
        return sum(debt.unpaid for debt in self.debts)


def next_steps(customer: Customer, company: str, today: date) -> list[Step]:
    """Stops to call off, then any reminder, then a step for each supply in arrears."""
    standing, terms = Standing.of(customer, company, today), customer.book.settings(company, today)
    steps = list(_stops_to_call_off(customer, standing))
    if standing.respite() or not (arrears := standing.arrears()):
        return steps
    supplies = _supplies_in_arrears(customer, standing)
    reminders = partial(reminded_on, customer.history, company)
    # No supply gets a notice before its own bills have been in a reminder.
    oldest = map(_oldest_due, [arrears, *(debts for _, debts in supplies)])
    if untold := [day for day in oldest if not reminders(day)]:
        steps.append(Step("reminder", min(untold) + timedelta(terms.reminder_after_days), arrears))
    called_off = [step.site for step in steps]
    for site, debts in supplies if terms.collection_goes_to != "reminder" else ():
        told = reminders(_oldest_due(debts))
        if told and (site in called_off or not find_open(site, "stop", None)):
            first_day = told[0] + timedelta(terms.stop_notice_after_days)
            step = _towards_a_stop(customer, standing, site, debts, first_day)
            is_wanted = step.kind != "stop" or terms.collection_goes_to == "stop"
            if is_wanted and step.amount >= terms.stop_from_yen and _fits(customer, step, today):
                steps.append(step)
    return steps


def events_of(step: Step, customer: Customer, company: str, today: date) -> Sequence[Event]:
    """Those that are not of the account belong to the step's site."""
    if held := step.booking:
        about = held.made.model_dump(include={"kind", "customer"})
        about |= {"day": held.day, "slot": held.slot, "booking": held.position}
        return [BookingCalledOff(on=today, reason=step.why and step.why.ja, **about)]
    if step.kind == "stop":
        return [_booking(customer, step, today)]
    slip = _slip(step, customer, company, today)
    if step.kind == "reminder":
        return remind(customer, company, today, today, with_slip=bool(slip))
    notice = StopNoticeGiven(
        on=today,
        customer=customer.id,
        unpaid=step.amount,
        stop_on=step.stop_on,
        documents=tuple(sorted({debt.demand.event for debt in step.debts if debt.demand})),
        with_slip=bool(slip),
    )
    return [notice, slip] if slip else [notice]


def _slip(step: Step, customer: Customer, company: str, today: date) -> SlipIssued | None:
    """A notice needs its own, since the reminder's runs out before the stop. It lasts until then."""
    if customer.book.settings(company, today).reminder_has_slip:
        with suppress(Refusal):  # Slips are off, or stores do not take such a sum.
            slip = slip_for(customer, company, today, today, step.debts)
            return slip.model_copy(update={"last_day": max(slip.last_day, step.stop_on or today)})
    return None


def _oldest_due(debts: Sequence[Debt]) -> date:
    return min(debt.due_on for debt in debts if debt.due_on)


def _sites(customer: Customer, standing: Standing) -> list[Site]:
    own = (site for site in customer.sites if site.point.company == standing.account.company)
    return sorted(own, key=lambda site: site.point.id)


def _stops_to_call_off(customer: Customer, standing: Standing) -> Iterator[Step]:
    """Only before its day. From then on the gas may be off, and a person must find out."""
    for site in _sites(customer, standing):
        for one in stops_for_debt(site):
            if one.made.customer == customer.id and one.day > standing.day:
                found = doubt(site, one, standing)
                if found and found.is_groundless:
                    yield Step("call_off", standing.day, (), site, one.day, one, found.why)


def _supplies_in_arrears(customer: Customer, standing: Standing) -> list[tuple[Site, list[Debt]]]:
    """Each answers for its own bills. A customer's only one also answers for a balance brought in."""
    points = customer.supplied_at(standing.account.company)
    found: list[tuple[Site, list[Debt]]] = []
    for site in _sites(customer, standing):
        supply = site.point.supply_on(standing.day)
        if site.point.id in points and supply and not supply.stop_on(date.max):
            own = (site.point.id, None) if len(points) == 1 else (site.point.id,)
            debts = [debt for debt in standing.arrears() if debt.supply_point in own]
            found += [(site, debts)] if debts else []
    return found


def _towards_a_stop(
    customer: Customer, standing: Standing, site: Site, debts: Sequence[Debt], first_day: date
) -> Step:
    company, today = site.point.company, standing.day
    terms = site.book.settings(company, today)
    given = stops.notices_for(site, debts, today)
    named = [one.stop_on for one in given if one.stop_on]
    kind: StepKind = "last_notice" if given else "first_notice"
    ahead = terms.stop_last_notice_days if given else terms.stop_first_notice_days
    earliest = max([stops.first_day_to_stop(site, debts, given, today), *named])
    due_on = max(first_day, given[-1].on + DAY) if given else first_day
    if len(given) > 1 and _still_stands(customer, site, given[-1], today):
        kind, ahead = "stop", 1
    elif given:
        due_on = max(due_on, earliest - timedelta(ahead))
    stop_on = max(earliest, max(due_on, today) + timedelta(max(ahead, 1)))
    return Step(kind, due_on, debts, site, site.book.deadline(company, stop_on, 0))


def _still_stands(customer: Customer, site: Site, notice: StopNoticeGiven, today: date) -> bool:
    """Nobody is cut off on an old notice, or on one that they have had reason to think withdrawn."""
    company = site.point.company
    lapses = timedelta(site.book.settings(company, today).stop_notice_lapses_days)
    booked = [one.made.on for one in bookings(site) if one.kind == "stop"]
    arranged = [
        one.on
        for one in arrangements(customer.history, company)
        if isinstance(one, CollectionPaused | InstalmentsAgreed)
    ]
    withdrawn = any(day > notice.on for day in booked) or any(d >= notice.on for d in arranged)
    return not withdrawn and today <= (notice.stop_on or notice.on) + lapses


def _booking(customer: Customer, step: Step, today: date) -> WorkBooked:
    assert step.stop_on
    return WorkBooked(
        on=today, kind="stop", day=step.stop_on, customer=customer.id, reason="non_payment"
    )


def _fits(customer: Customer, step: Step, today: date) -> bool:
    """No stop is threatened or booked that other booked work rules out, such as a move-out."""
    assert step.site
    if find_open(step.site, "stop", None):  # It is about to be called off.
        return step.kind != "stop"
    return not planning.new_conflicts(step.site, step.site.after(_booking(customer, step, today)))
