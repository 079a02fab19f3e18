"""Writes a population's events and views in bulk. Workers make them, and one process stores them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from ..application.unit_of_work.keys import customer_key, site_key
from ..application.unit_of_work.reader import Reader
from ..application.unit_of_work.records import personal
from ..application.unit_of_work.store import Packed, Signature
from ..application.unit_of_work.work import Work
from ..domain.account import settling
from ..domain.account.account import Account
from ..domain.account.events import CustomerRegistered
from ..domain.contracting.changes import renewals
from ..domain.days import Month, day_in
from ..domain.events import Event, Logged
from ..domain.metering.supply_point import Mark, mark_of
from ..domain.site import Entry, Site
from ..projections import accounts, queue
from ..projections.table import Values
from ..projections.views import BY_NAME, site_rows
from .households import Household

SIGNATURE = Signature("simulate", "simulate")


class Share(NamedTuple):
    seed: int
    numbers: Sequence[int]
    last: Month
    months: int
    month: Month  # The one to make now.

    def households(self) -> list[Household]:
        return [Household(self.seed, number, self.last, self.months) for number in self.numbers]


@dataclass
class Made:
    """Positions count from 1 here, and are moved to the end of the log when it is stored."""

    events: list[Packed] = field(default_factory=list[Packed])
    details: list[personal.Version] = field(default_factory=list[personal.Version])
    queued: dict[bytes, queue.Addition] = field(default_factory=dict[bytes, queue.Addition])
    sites: list[bytes] = field(default_factory=list[bytes])
    views: dict[str, list[Values]] = field(default_factory=dict[str, list[Values]])

    def add(
        self, reader: Reader, key: bytes, events: Sequence[Event], company: str = ""
    ) -> list[Logged]:
        """`company` is given for a site."""
        before = len(self.events)
        self.events += [reader.tx.log.pack(key, event, SIGNATURE) for event in events]
        if company and events:
            self.queued[key] = queue.Addition.of(company, len(self.events), events)
        return [Entry(2**62 + at, event) for at, event in enumerate(events, before + 1)]

    def show(self, sites: dict[bytes, Site]) -> "Made":
        self.sites, self.views = list(sites), site_rows(sites)
        return self


def move_in(reader: Reader, share: Share) -> Made:
    made, sites, today = Made(), dict[bytes, Site](), reader.today
    for home in share.households():
        person, place = home.details()
        registered = CustomerRegistered(on=today, customer=home.customer)
        made.add(reader, customer_key(home.customer), [registered])
        made.details.append(personal.Version("customer", home.customer, len(made.events), person))
        made.details.append(
            personal.Version("supply_point", home.supply_point, len(made.events) + 1, place)
        )
        key = site_key(home.supply_point)
        events = [*home.moves_in(share.month, today), *home.joins(reader.book, share.month)]
        sites[key] = Site(made.add(reader, key, events, home.company), reader.book)
    return made.show(sites)


def read(reader: Reader, share: Share) -> Made:
    """A month's readings and new contracts. It leaves the views of sites to `read_last`."""
    made, sites, month = Made(), dict[bytes, Site](), share.month
    homes = {site_key(home.supply_point): home for home in share.households()}
    # Each tail starts with the reading that its checkpoint stands at.
    after = sorted(
        (row.key, (row.meter_version or 1) - 1) for row in queue.VIEW.of(reader.tx, homes)
    )
    for tail in reader.tx.log.meter_events(after):
        key, marks = tail.key, [mark_of(entry.event, entry.position) for entry in tail.history()]
        home = homes[key]
        joining = list(home.joins(reader.book, month))
        events = [*_readings(home, month, list(filter(None, marks))), *joining]
        added = made.add(reader, key, events, home.company)
        if joining:  # Commands find a contract by its view.
            sites[key] = Site([*reader.history(key), *added], reader.book)
    return made.show(sites)


def read_last(reader: Reader, share: Share) -> Made:
    """The last month's readings, and every renewal. Only this reads whole histories."""
    made, sites = Made(), dict[bytes, Site]()
    homes = {site_key(home.supply_point): home for home in share.households()}
    reader.load(homes)
    for key, home in homes.items():
        site, history = reader.site(home.supply_point), reader.history(key)
        events = list(_readings(home, share.month, site.point.marks()))
        for contract in site.contracts.values() if events else ():
            events += renewals(site, contract, day_in(share.month, 1))
        if added := made.add(reader, key, events, home.company):
            sites[key] = Site([*history, *added], reader.book)
    return made.show(sites)


def _readings(home: Household, month: Month, marks: Sequence[Mark]) -> Iterable[Event]:
    if marks[-1].kind == "end":
        return ()
    unread, dial = next((n, m.dial) for n, m in enumerate(marks[::-1], 1) if m.dial is not None)
    return home.is_read(month, dial, unread)


def pay(work: Work, share: Share) -> None:
    """A month's payments. An account keeps their positions, so no worker can make these."""
    made, homes = Made(), share.households()
    found = accounts.of(work.tx, work.book, [home.customer for home in homes])
    paid: list[tuple[str, Account]] = []
    for home in homes:
        account = found.get((home.customer, home.company))
        if account and (payments := list(home.pays(account, share.month))):
            own, first = {home.company: account}, work.position + len(made.events) + 1
            steps = [settling.entries(own, one, at) for at, one in enumerate(payments, first)]
            settling.settle(own, chain.from_iterable(steps))
            made.add(work, customer_key(home.customer), payments)
            paid.append((home.customer, account))
    store(work, made)
    accounts.write(work.tx, paid)


def store(work: Work, made: Made) -> None:
    base = work.position
    work.tx.log.append(made.events, work.at)
    work.position += len(made.events)
    personal.write(work.tx, [one._replace(position=base + one.position) for one in made.details])
    for name, rows in made.views.items():
        BY_NAME[name].replace(work.tx, made.sites, rows)
    queue.enqueue(work.tx, made.queued, base)
