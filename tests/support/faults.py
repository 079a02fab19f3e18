"""A small made-up town, and ways to interrupt the work that is done on it."""

import multiprocessing
import os
import signal
from collections import defaultdict
from contextlib import contextmanager
from datetime import UTC, datetime
from itertools import count, pairwise
from unittest import mock

import pytest
from sqlalchemy import Engine, event

from yakkan.adapters.store.log import SqlLog
from yakkan.application import Ledger
from yakkan.application.audit import seal
from yakkan.application.billing import run
from yakkan.application.unit_of_work import jobs
from yakkan.projections.table import VIEWS

from . import Desk
from support import sql

LONG = os.environ.get("YAKKAN_LONG") == "1"
APR11, MAY10, JUN10, JUL10 = "2025-04-11", "2025-05-10", "2025-06-10", "2025-07-10"
TOWN = {
    "A": "ota/hot-plan",
    "B": "ota/hot-plan",
    "C": "chuen/cogeneration",
    "D": "chuen/cogeneration",
}
PATIENCE = 120  # Seconds. Only a test that has already failed waits this long.

forks = pytest.mark.skipif(os.name != "posix", reason="needs fork")
kills = pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")


def noon():
    """A clock that stands still, so that the same work gives the same bytes."""
    return datetime(2026, 12, 1, 3, tzinfo=UTC)


def opened(address):
    return Ledger.open(address, actor="tester", clock=noon)


def settle_town(ledger):
    """Each letter names a supply point, its customer and its contract. May is billed.

    A run then owes four June invoices and one correction, for A's May.
    """
    desk = Desk(ledger)
    for name, plan in TOWN.items():
        desk.new_supply(plan, APR11, point=name, customer=name, contract=name)
        desk.read(MAY10, 130, name)
    desk.bill(MAY10, None)
    # After the early period, so June carries a late charge.
    desk.pay("2025-06-05", desk.balance(customer="C"), "C")
    desk.do("correct_reading", supply_point="A", on=MAY10, reading=125, reason="misread")
    for name in TOWN:
        desk.read(JUN10, 170, name)


@pytest.fixture
def town(address, monkeypatch):
    """The town's address, with nothing open on it, and batches so small that work takes several."""
    monkeypatch.setattr(run, "SITES_PER_TASK", 2)
    monkeypatch.setattr("yakkan.application.importing.storing.ROWS_PER_TASK", 2)
    monkeypatch.setattr(jobs, "EVENTS_PER_TASK", 50)
    monkeypatch.setattr(seal, "EVENTS_PER_SEAL", 8)
    with opened(address) as ledger:
        settle_town(ledger)
    return address


def contents(ledger):
    """Every row of the log, the views, the seals and the remembered commands."""
    with ledger.runtime.store.read() as tx:
        names = ["seals", "commands", "personal_data"]
        held = {name: set(sql.fetch(tx.connection, f"select * from {name}")) for name in names}
        for name, table in VIEWS.tables.items():  # Typed, since SQLite holds dates as text.
            held[name] = set(map(tuple, tx.connection.execute(table.select())))
        return held | {"events": tx.log.rows(0, 10**6)}


def undisturbed(address, folder, work):
    """What `work` makes of a copy of the ledger."""
    with opened(address) as ledger:
        ledger.copy_to(folder / "undisturbed.db")
    with opened(folder / "undisturbed.db") as twin:
        work(twin)
        return contents(twin)


def standing_bills(documents):
    """Each invoice's period as its latest document states it, by supply point and in order."""
    latest = {one.corrects or one.number: one for one in documents}
    found = defaultdict(list)
    for one in sorted(latest.values(), key=lambda one: one.period_start):
        if one.bill:
            found[one.supply_point].append(one)
    return found


def assert_sound(ledger):
    """Numbers have no gap or repeat, no day is billed twice, and both audits pass."""
    documents, serials = list(ledger.invoices()), defaultdict(list)
    for one in documents:
        serials[one.company].append(int(one.number.rpartition("-")[2]))
    assert all(found == list(range(1, len(found) + 1)) for found in serials.values()), serials
    for bills in standing_bills(documents).values():
        assert all(a.period_end < b.period_start for a, b in pairwise(bills))
    assert ledger.replay().found == ()
    assert ledger.verify().faults == ()


@contextmanager
def at_write(number, happen):
    """Calls `happen(connection)` just before this process's n-th write or commit."""
    writes, append = count(1), SqlLog.append_rows

    def step(connection):
        if next(writes) == number:
            happen(connection)

    def statement(connection, cursor, text, *_):
        if text.split()[0].lower() in ("insert", "update", "delete", "create", "drop"):
            step(connection)

    def append_rows(log, rows):  # It goes straight to the driver.
        step(log._connection)
        append(log, rows)

    listeners = {"before_cursor_execute": statement, "commit": step}
    for name, listener in listeners.items():
        event.listen(Engine, name, listener)
    try:
        with mock.patch.object(SqlLog, "append_rows", append_rows):
            yield
    finally:
        for name, listener in listeners.items():
            event.remove(Engine, name, listener)


def die(_):
    os.kill(os.getpid(), signal.SIGKILL)


class Child:
    """A forked process. The parent must have no database open when it starts one."""

    def __init__(self, work, *arguments):
        fork = multiprocessing.get_context("fork")
        self._answer, sender = fork.Pipe(duplex=False)
        self._process = fork.Process(target=lambda: sender.send(work(*arguments)), daemon=True)
        self._process.start()
        sender.close()

    def result(self):
        """What the work returned, or minus the signal that ended it."""
        try:
            assert self._answer.poll(PATIENCE), "the child is stuck"
            return self._answer.recv()
        except EOFError:
            self._process.join()
            assert self._process.exitcode < 0, "the child raised; see its standard error"
            return self._process.exitcode
        finally:
            self._process.kill()
            self._process.join()
            self._answer.close()


def together(address, *works):
    """Runs each `work(ledger)` in a process of its own, all from the same moment."""
    start = multiprocessing.get_context("fork").Barrier(len(works))

    def child(work):
        with opened(address) as ledger:
            ledger.companies()
            start.wait(PATIENCE)
            return work(ledger)

    return [one.result() for one in [Child(child, work) for work in works]]
