"""How a paper asks to be paid, and the debits that it acknowledges."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from ...domain.account import events as ev
from ...domain.account import slips
from ...domain.account.receipts import stamp_duty
from ...domain.days import JAPAN
from ...domain.debit.requesting import usual_debit_day
from ...domain.events import Logged, Reversed, standing
from ...domain.tariff.company import Settings
from ...domain.tariff.lines import PaysBy
from ...domain.tariff.rulebook import Rulebook
from ...projections.debit_register import Register
from ..results import DocumentView, NoticeView
from ..unit_of_work.keys import customer_key, register_key
from ..unit_of_work.reader import Reader
from ..unit_of_work.store import Recorded

_WAYS = frozenset({ev.BillingWaySet.topic, Reversed.topic})
_MONEY = frozenset({ev.PaymentRecorded.topic, ev.PaymentBounced.topic})


class Debited(NamedTuple):
    on: date
    amount: int


@dataclass(frozen=True)
class Paying:
    """`number` is the payment number, and `tax` is the tax in what is asked."""

    way: PaysBy
    settings: Settings
    number: str
    tax: int
    barcode: slips.Barcode | None
    debit_on: date | None = None
    debited: tuple[Debited, ...] = ()


def printed_on(entry: Recorded) -> date:
    """A backdated paper still goes out with the accounts and numbers of the day it was made."""
    return max(entry.event.on, entry.stamp.at.astimezone(JAPAN).date())


class Payers:
    """Some customers' histories, fetched at once. Only the few events that matter are decoded."""

    def __init__(self, reader: Reader, customers: Iterable[str]) -> None:
        self._reader = reader
        keys = sorted(set(map(customer_key, customers)))
        self._stored = {subject.key: subject for subject in reader.tx.log.subjects(keys)}

    def paying(
        self,
        book: Rulebook,
        entry: Recorded,
        paper: DocumentView | NoticeView,
        tax: int,
        has_mandate: bool,
        since: int | None = None,
    ) -> Paying:
        """`book` is as it was at `entry`. Debits count if recorded after the position `since`."""
        day, company = printed_on(entry), paper.company
        settings = book.settings(company, day)
        number = slips.payment_number(entry.position, paper.customer)
        entries = self._entries(paper.customer, entry.position, since)
        way = "debit" if has_mandate else _chosen_way(entries, company, day)
        code = debit_on = None
        if way == "debit":
            # What is entered after its own due date is history, and so is its debit.
            billed_on = paper.issued_on if day > paper.due_on else day
            requested = self._requested(company, entry.position)
            debit_on = usual_debit_day(book, settings, billed_on, requested)
        elif way != "card":  # The card is charged, so a slip would have it paid twice.
            code = slips.barcode(settings, number, paper.amount_due, tax, paper.due_on)
        return Paying(way, settings, number, tax, code, debit_on, _debited(entries, company))

    def _requested(self, company: str, upto: int) -> set[date]:
        """A day has one request, so a paper that comes after it waits for the next."""
        then = (one for one in self._reader.history(register_key(company)) if one.position < upto)
        requests = Register(company, then).requests.values()
        return {one.made.debit_on for one in requests if one.status != "cancelled"}

    def _entries(self, customer: str, upto: int, since: int | None) -> list[Logged]:
        def matters(at: int, topic: str) -> bool:
            return at <= upto and (topic in _WAYS or (topic in _MONEY and at > (since or upto)))

        subject = self._stored.get(customer_key(customer))
        return [*standing(subject.history(matters))] if subject else []


def _chosen_way(entries: Iterable[Logged], company: str, day: date) -> PaysBy:
    chosen: list[tuple[date, int, PaysBy]] = [
        (way.on, entry.position, way.pays_by)
        for entry in entries
        if type(way := entry.event) is ev.BillingWaySet
        and way.company == company
        and way.pays_by
        and way.on <= day
    ]
    return max(chosen)[2] if chosen else "slip"


def _debited(entries: list[Logged], company: str) -> tuple[Debited, ...]:
    """None if they would make the invoice a receipt that needs a revenue stamp."""
    bounced = {e.event.payment for e in entries if type(e.event) is ev.PaymentBounced}
    found = sorted(
        Debited(paid.on, paid.amount)
        for entry in entries
        if type(paid := entry.event) is ev.PaymentRecorded
        and (paid.method, paid.company) == ("debit", company)
        and entry.position not in bounced
    )
    return () if stamp_duty(sum(one.amount for one in found)) else tuple(found)
