"""Writes a population's events and views in bulk. Workers make them, and one process stores them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import Table

from ...domain.account.customer import Customer
from ...domain.account.events import CustomerRegistered
from ...domain.contract.changes import renewals
from ...domain.days import Month, day_in
from ...domain.events import Event, Logged
from ...domain.site import Entry, Site
from ...projections import log, queue, sql, tables
from ...projections.accounts import account_rows
from ...projections.log import Row
from ...projections.site_views import site_rows
from ...projections.sql import Values
from .. import personal
from ..reader import Reader
from ..work import Work
from .households import Household


class Share(NamedTuple):
    seed: int
    numbers: Sequence[int]
    last: Month
    months: int

    def households(self) -> list[Household]:
        return [Household(self.seed, number, self.last, self.months) for number in self.numbers]


@dataclass
class Made:
    """Positions count from 1 here, and are moved to the end of the log when it is stored."""

    rows: list[Row] = field(default_factory=list[Row])
    details: list[personal.Version] = field(default_factory=list[personal.Version])
    changed: list[Values] = field(default_factory=list[Values])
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
    """Everything at the meter and on the contract, up to the last month but one."""
    made, sites, today = Made(), dict[bytes, Site](), reader.today
    for home in share.households():
        person, place = home.details()
        registered = CustomerRegistered(on=today, customer=home.customer)
        made.add(log.customer_key(home.customer), [registered], {})
        made.details.append(personal.Version("customer", home.customer, len(made.rows), person))
        made.details.append(
            personal.Version("supply_point", home.supply_point, len(made.rows) + 1, place)
        )
        key, versions = log.site_key(home.supply_point), dict[bytes, int]()
        history = made.add(key, home.before_the_last_month(reader.book, today), versions)
        site = Site(history, reader.book)
        for contract in site.contracts.values() if share.months > 1 else ():
            if due := made.add(key, renewals(site, contract, day_in(share.last, 1)), versions):
                site = Site([*history, *due], reader.book)
        sites[key] = site
        made.changed.append((key, home.company, len(made.rows), len(site.history)))
    made.show(sites, site_rows(sites))
    return made


def pay_and_read(reader: Reader, share: Share) -> Made:
    """Payments of what has been billed, and the last month's readings."""
    made, sites, customers = Made(), dict[bytes, Site](), list[Customer]()
    homes = share.households()
    reader.place({home.customer: {log.site_key(home.supply_point)} for home in homes})
    for home in homes:
        keys = log.site_key(home.supply_point), log.customer_key(home.customer)
        at_site, on_account = map(reader.history, keys)
        versions = {e.row.stream: e.row.version for e in (*at_site, *on_account)}
        site = reader.site(home.supply_point)
        paid = home.payments(list(site.billing.issued.values()), reader.today)
        customers.append(
            Customer([*on_account, *made.add(keys[1], paid, versions)], [site], reader.book)
        )

        marks = site.point.marks()
        if marks[-1].kind == "end":
            continue
        dial = next(mark.dial for mark in reversed(marks) if mark.dial is not None)
        reading = home.last_reading(dial, 1 + (marks[-1].kind == "estimate"))
        sites[keys[0]] = Site([*at_site, *made.add(keys[0], [reading], versions)], reader.book)
        made.changed.append((keys[0], home.company, len(made.rows), 1))
    made.show(sites, site_rows(sites))
    made.show((home.customer for home in homes), {tables.accounts: account_rows(customers)})
    return made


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
    # A checkpoint stays: all that is added to a billed site is a regular reading.
    queued = [
        (key, company, base + position, count) for key, company, position, count in made.changed
    ]
    sql.execute(work.connection, queue.ADD, queued)
