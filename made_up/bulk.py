"""Writes a population's events and views in bulk. Workers make them, and one process stores them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from sqlalchemy import Table

from ..application.unit_of_work import personal
from ..application.unit_of_work.reader import Reader, by_key
from ..application.unit_of_work.work import Work
from ..domain.account import settling
from ..domain.account.account import Account
from ..domain.account.events import CustomerRegistered
from ..domain.contracting.changes import renewals
from ..domain.days import Month, day_in
from ..domain.events import Event, Logged
from ..domain.metering.supply_point import Mark, mark_of
from ..domain.site import Entry, Site
from ..projections import accounts, log, queue, sql, tables
from ..projections.log import Row
from ..projections.site_views import site_rows
from ..projections.sql import Values
from .households import Household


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

    rows: list[Row] = field(default_factory=list[Row])
    details: list[personal.Version] = field(default_factory=list[personal.Version])
    changed: list[Values] = field(default_factory=list[Values])
    reopened: list[bytes] = field(default_factory=list[bytes])  # Their checkpoints are void.
    views: dict[str, tuple[list[object], list[Values]]] = field(
        default_factory=dict[str, tuple[list[object], list[Values]]]
    )

    def add(self, key: bytes, events: Iterable[Event], versions: dict[bytes, int]) -> list[Logged]:
        added: list[Logged] = []
        for event in events:
            stream = log.stream_of(key, event)
            version = versions[stream] = versions.get(stream, 0) + 1
            self.rows.append(
                Row(len(self.rows) + 1, stream, version, event.topic, log.body_of(event))
            )
            added.append(Entry(2**62 + len(self.rows), event))
        return added

    def show(self, owners: Iterable[object], rows: dict[Table, list[Values]]) -> None:
        owners = list(owners)
        self.views |= {table.name: (owners, found) for table, found in rows.items()}


def move_in(reader: Reader, share: Share) -> Made:
    made, sites, today = Made(), dict[bytes, Site](), reader.today
    for home in share.households():
        person, place = home.details()
        registered = CustomerRegistered(on=today, customer=home.customer)
        made.add(log.customer_key(home.customer), [registered], {})
        made.details.append(personal.Version("customer", home.customer, len(made.rows), person))
        made.details.append(
            personal.Version("supply_point", home.supply_point, len(made.rows) + 1, place)
        )
        key = log.site_key(home.supply_point)
        events = [*home.moves_in(share.month, today), *home.joins(reader.book, share.month)]
        sites[key] = Site(made.add(key, events, {}), reader.book)
        made.changed.append((key, home.company, len(made.rows), len(events)))
    made.show(sites, site_rows(sites))
    return made


def read(reader: Reader, share: Share) -> Made:
    """A month's readings and new contracts. It leaves the views of sites to `read_last`."""
    made, sites, month = Made(), dict[bytes, Site](), share.month
    homes = {log.site_key(home.supply_point): home for home in share.households()}
    query = "select key, coalesce(meter_version, 1) from billing_queue where key in"
    checkpoints = sorted(sql.fetch_in(reader.connection, query, list(homes)))
    # Each tail starts with the reading that its checkpoint stands at.
    for key, tail in by_key(reader.tx.tails([(k + log.MAIN, at - 1) for k, at in checkpoints])):
        home, marks = homes[key], [mark_of(log.decode(row).event, row.position) for row in tail]
        joining = list(home.joins(reader.book, month))
        events = [*_readings(home, month, list(filter(None, marks))), *joining]
        added = made.add(key, events, {tail[-1].stream: tail[-1].version})
        made.changed.append((key, home.company, len(made.rows), len(added)))
        if joining:  # Commands find a contract by its view.
            sites[key] = Site([*reader.history(key), *added], reader.book)
            made.reopened.append(key)
    made.show(sites, site_rows(sites))
    return made


def read_last(reader: Reader, share: Share) -> Made:
    """The last month's readings, and every renewal. Only this reads whole histories."""
    made, sites = Made(), dict[bytes, Site]()
    homes = {log.site_key(home.supply_point): home for home in share.households()}
    reader.load(homes)
    for key, home in homes.items():
        site, history = reader.site(home.supply_point), reader.history(key)
        events = list(_readings(home, share.month, site.point.marks()))
        for contract in site.contracts.values() if events else ():
            events += renewals(site, contract, day_in(share.month, 1))
        if added := made.add(key, events, {e.row.stream: e.row.version for e in history}):
            sites[key] = Site([*history, *added], reader.book)
            made.changed.append((key, home.company, len(made.rows), len(added)))
    made.show(sites, site_rows(sites))
    return made


def _readings(home: Household, month: Month, marks: Sequence[Mark]) -> Iterable[Event]:
    if marks[-1].kind == "end":
        return ()
    unread, dial = next((n, m.dial) for n, m in enumerate(marks[::-1], 1) if m.dial is not None)
    return home.is_read(month, dial, unread)


def pay(work: Work, share: Share, versions: list[int]) -> None:
    """A month's payments. An account keeps their positions, so no worker can make these.

    `versions` holds, by household, the version that its customer's stream had when last seen.
    """
    made, homes = Made(), {log.customer_key(home.customer): home for home in share.households()}
    for row in work.tx.tails(sorted((k + log.MAIN, versions[h.number]) for k, h in homes.items())):
        versions[homes[row.stream[: log.KEY_SIZE]].number] = row.version
    found = accounts.of(work.connection, work.book, [home.customer for home in homes.values()])
    paid: list[tuple[str, Account]] = []
    for key, home in homes.items():
        account = found.get((home.customer, home.company))
        if account and (payments := list(home.pays(account, share.month))):
            own, first = {home.company: account}, work.position + len(made.rows) + 1
            steps = [settling.entries(own, one, at) for at, one in enumerate(payments, first)]
            settling.settle(own, chain.from_iterable(steps))
            made.add(key, payments, {key + log.MAIN: versions[home.number]})
            versions[home.number] += len(payments)
            paid.append((home.customer, account))
    if paid:
        store(work, made)
        accounts.write(work.connection, paid)


def store(work: Work, made: Made) -> None:
    base, stamp = work.position, log.with_fields(b"{", stamp=work.stamp)
    work.tx.append_copies(
        [
            Row(base + position, stream, version, topic, stamp + body[1:])
            for position, stream, version, topic, body in made.rows
        ]
    )
    work.position += len(made.rows)
    details = [version._replace(position=base + version.position) for version in made.details]
    personal.write(work.connection, details)
    for name, (owners, rows) in made.views.items():
        sql.replace(work.connection, tables.VIEWS.tables[name], owners, rows)
    queued = [
        (key, company, base + position, count) for key, company, position, count in made.changed
    ]
    sql.execute(work.connection, queue.ADD, queued)
    void = "update billing_queue set meter_version = null, checkpoint = null where key = ?"
    sql.execute(work.connection, void, [(key,) for key in made.reopened])
