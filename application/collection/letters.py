"""What a reminder or a notice of a stop says. Each is as it was known when it was recorded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from ...domain.account import slips
from ...domain.account.arrangements import Standing
from ...domain.account.debts import Debt
from ...domain.account.events import Reminded, SlipIssued
from ...domain.batches import batches
from ...domain.days import JAPAN
from ...domain.events import standing
from ...domain.metering.events import StopNoticeGiven
from ...domain.refusal import checked, invalid_state, not_found
from ...domain.supplying import stops
from ...domain.tariff.company import Settings
from ...domain.values import Day, Model, Whole
from ...projections import arrangements
from ...words import say
from ..ledger import Ledger
from ..printing.parties import Issuer, Particulars, Recipient, issuer
from ..unit_of_work.keys import customer_key
from ..unit_of_work.reader import BATCH, Reader
from ..unit_of_work.store import Recorded

Kind = Literal["reminder", "first_notice", "last_notice"]


class LetterView(Model):
    """`event` names it. It is not `to_send` once it has been paid, or collection is paused."""

    event: int
    customer: str
    supply_point: str | None
    amount: int
    to_send: bool


class Slip(NamedTuple):
    code: slips.Barcode | None
    number: str
    tax: int


@dataclass(frozen=True)
class CollectionLetter:
    """`number` is the payment number for a transfer: its slip's, or else its oldest invoice's."""

    kind: Kind
    event: int
    on: date
    issuer: Issuer
    recipient: Recipient
    settings: Settings
    debts: Sequence[Debt]
    sample: bool
    stop_on: date | None = None
    slip: Slip | None = None
    number: str | None = None


class _Asked(Model):
    day: Day | None = None
    event: Annotated[Whole, Field(ge=1)] | None = None


def collection_letters(ledger: Ledger, company: str, day: date | None = None) -> list[LetterView]:
    """Those dated that day, by default today, whether a run or a clerk recorded them."""
    day = checked(_Asked, {"day": day}).day
    with ledger.runtime.reading() as reader:
        reader.require_company(company)
        day = day or reader.today
        # Nothing is recorded before its own day.
        after = reader.tx.log.position_at(datetime.combine(day, time.min, JAPAN)) - 1
        found = [*reader.events_of(Reminded, after), *reader.events_of(StopNoticeGiven, after)]
        positions = sorted(position for position, event in found if event.on == day)
        return [one for some in batches(positions, BATCH) for one in _listed(reader, company, some)]


def _listed(reader: Reader, company: str, positions: Sequence[int]) -> Iterator[LetterView]:
    entries = reader.tx.log.at(positions)
    reader.load(entry.key for entry in entries)
    own = [
        (entry, found.event, found.supply_point)
        for entry in entries
        if (found := _told(reader, entry)) and found.company == company and _stands(reader, entry)
    ]
    owners = {(event.customer, company) for _, event, _ in own}
    now = arrangements.standings(reader.tx, reader.book, reader.today, owners)
    for entry, event, point in own:
        present = now[event.customer, company]
        yield LetterView(
            event=entry.position,
            customer=event.customer,
            supply_point=point,
            amount=event.overdue if isinstance(event, Reminded) else event.unpaid,
            to_send=bool(_asked_for(event, present)) and not present.respite(),
        )
    reader.forget()


class _Told(NamedTuple):
    event: Reminded | StopNoticeGiven
    company: str
    supply_point: str | None


def _told(reader: Reader, entry: Recorded) -> _Told | None:
    event = entry.event
    if isinstance(event, Reminded) and event.method == "letter":
        return _Told(event, event.company, None)
    if isinstance(event, StopNoticeGiven) and (site := reader.site_at(entry.key)):
        return _Told(event, site.point.company, site.point.id)
    return None


def _stands(reader: Reader, entry: Recorded) -> bool:
    return any(one.position == entry.position for one in standing(reader.history(entry.key)))


def _asked_for(event: Reminded | StopNoticeGiven, account: Standing) -> list[Debt]:
    """What is unpaid of the bills that the letter is about."""
    if isinstance(event, Reminded):
        return account.arrears(event.on)
    return [debt for debt in account.account.unpaid if stops.asks_for(event, debt)]


def collection_letter(ledger: Ledger, event: int) -> CollectionLetter:
    checked(_Asked, {"event": event})
    with ledger.runtime.reading() as reader:
        for entry in reader.tx.log.at([event]):
            if (told := _told(reader, entry)) and reader.may_see(told.company):
                if not _stands(reader, entry):
                    raise invalid_state(say("reversal.already", event=event))
                return _letter(reader, entry, told)
    raise not_found(say("collection.no_letter", event=event), field="event")


def _letter(reader: Reader, entry: Recorded, told: _Told) -> CollectionLetter:
    (event, company, point), then = told, reader.up_to(entry.position)
    customer, settings = then.customer(event.customer), then.book.settings(company, event.on)
    debts = _asked_for(event, Standing.of(customer, company, event.on))
    kind: Kind = "reminder"
    stop_on = slip = None
    if isinstance(event, StopNoticeGiven):
        given = stops.notices_for(then.site(point or ""), debts, event.on)
        kind, stop_on = "last_notice" if len(given) > 1 else "first_notice", event.stop_on
    if event.with_slip:
        position, issued = next(
            (one.position, one.event)
            for one in reader.history(customer_key(event.customer))
            if one.position > entry.position and type(one.event) is SlipIssued
        )
        number = slips.payment_number(position, event.customer)
        figures = issued.amount, issued.tax, issued.last_day, issued.reissue
        slip = Slip(slips.barcode(settings, number, *figures), number, issued.tax)
    # A reminder goes to where the customer lives now, and only failing that to the old address.
    places = [point, *customer.supplied_at(company), *(debt.supply_point for debt in debts)]
    place = next(filter(None, places), "")
    known = Particulars(then, company, [(event.customer, place)])
    numbers = {debt.invoice for debt in debts}
    bills = [one for _, one in customer.issued(company) if one.invoice.number in numbers]
    unpaid = {debt.demand.event for debt in debts if debt.demand}
    oldest = min((one.position for one in bills if one.position in unpaid), default=None)
    of_oldest = slips.payment_number(oldest, event.customer) if oldest else None
    return CollectionLetter(
        kind=kind,
        event=entry.position,
        on=event.on,
        issuer=issuer(reader, then.book, company, event.on),
        recipient=known.recipient(event.customer, place, entry.position),
        settings=settings,
        debts=debts,
        sample=any(one.invoice.bill.sample for one in bills),
        stop_on=stop_on,
        slip=slip,
        number=slip.number if slip else of_oldest,
    )
