"""Imports in small tasks, and snapshots, give what one command at a time gives on whole histories.

Each story is told to four ledgers at once. `YAKKAN_SEED` picks other stories.
"""

import os
import re
import shutil
from collections import Counter, defaultdict
from contextlib import ExitStack, contextmanager
from datetime import date, timedelta
from itertools import count
from random import Random
from unittest import mock

import pytest

from yakkan.adapters import bank
from yakkan.application.importing import storing
from yakkan.application.importing.payments import Payments
from yakkan.application.importing.readings import Readings
from yakkan.application.unit_of_work.snapshots import Snapshots
from yakkan.application.unit_of_work.work import Work
from yakkan.domain.account.resuming import ResumedCustomer
from yakkan.domain.office import FileImported
from yakkan.domain.refusal import Refusal
from yakkan.domain.tariff.events import RulesRevised
from yakkan.projections.billing.checkpoint import ResumedSite
from yakkan.projections.table import VIEWS

from support import Desk
from support.bank import ACCOUNT, CONSIGNOR, answer, records
from support.faults import APR11, JUN10, LONG, MAY10, noon, opened
from support.tables import Office

START = date(2025, 3, 11)
COMPANIES = ("ota", "chuen", "innoshima")
# Each supply point's plan and customer. M has three meters, and S deals with two companies.
HOMES = {
    "A": ("ota/hot-plan", "A"),
    "B": ("chuen/cogeneration", "B"),
    "C": ("innoshima/gch", "C"),
    "D": ("ota/general", "D"),
    "M1": ("chuen/general", "M"),
    "M2": ("chuen/general", "M"),
    "M3": ("chuen/cogeneration", "M"),
    "S1": ("ota/general", "S"),
    "S2": ("chuen/general", "S"),
}
CUSTOMERS = sorted({customer for _, customer in HOMES.values()})
COMMANDS = {"readings": "record_reading", "payments": "record_payment"}
PLACES = {"readings": Readings.place, "payments": Payments.place}


def cause(code, message):
    """Without its field, or the number of an event that a refused file never stores."""
    return code, re.sub(r"^\w+: |event \d+", "", message)


class Way:
    """One ledger, and how rows reach it."""

    def __init__(self, ledger, folder, *, partial=None, snapshots=True):
        self.ledger, self.desk, self.office = ledger, Desk(ledger), Office(ledger, folder)
        self.partial, self.snapshots = partial, snapshots

    @contextmanager
    def at_work(self):
        with ExitStack() as stack:
            for name in () if self.snapshots else ("site", "customer"):
                stack.enter_context(mock.patch.object(Snapshots, name, return_value=None))
            yield
        if not self.snapshots:  # So that the next run reads whole histories too.
            with self.ledger.runtime.store.write() as tx:
                tx.connection.exec_driver_sql(
                    "update billing_queue set meter_version = null, checkpoint = null"
                )

    def enter(self, kind, rows):
        """Gives each refusal, by the row's index."""
        if self.partial is None:
            return self._one_by_one(kind, rows)
        result = self.office.load(kind, *rows, partial=self.partial)
        refused = {error.row - 2: cause(error.code, error.message) for error in result.errors}
        good = [row for index, row in enumerate(rows) if index not in refused]
        if refused and good and not self.partial:
            assert not result.stored
            assert self.office.load(kind, *good).ok
        return refused

    def _one_by_one(self, kind, rows):
        refused = {}
        for index, row in sorted(enumerate(rows), key=lambda one: PLACES[kind](one[1])):
            fields = {"on" if name == "date" else name: value for name, value in row.items()}
            if not (result := self.desk.attempt(COMMANDS[kind], **fields))["ok"]:
                refused[index] = cause(result["code"], result["message"])
        return refused

    def log(self):
        with self.ledger.runtime.reading() as reader:
            return reader.tx.log.page(0, 10**6)


@contextmanager
def counting_snapshots():
    used, meter, payer = Counter(), Work.meter, Work.payer

    def counted(method):
        def call(*arguments):
            found = method(*arguments)
            used[type(found)] += 1
            return found

        return call

    with mock.patch.multiple(Work, meter=counted(meter), payer=counted(payer)):
        yield used


def in_step(ways):
    """Brings the logs to one length, so that a position means the same in each."""
    ends = [len(way.log()) for way in ways]
    for way, end in zip(ways, ends, strict=True):
        with way.ledger.runtime.working() as work:
            for _ in range(max(ends) - end):
                about = {"kind": "readings", "name": "", "sha256": "", "stored": 0, "rejected": 0}
                work.record(FileImported(on=noon().date(), **about))


class Story:
    def __init__(self, random):
        self.ways, self.random = [], random
        self.references, self.files = count(), []
        # Some start near the top of a dial of three digits.
        self.dials = {point: random.choice([100, 930]) for point in HOMES}

    def each(self, work):
        """Gives what every way agrees on."""
        found = []
        for way in self.ways:
            with way.at_work():
                found.append(work(way))
        for other in found[1:]:
            assert other == found[0]
        return found[0]

    def do(self, command, **fields):
        """A seal covers how each event came in, so that alone may differ."""
        return self.each(lambda way: way.desk.attempt(command, **fields) | {"seal": None})["ok"]

    def enter(self, kind, rows):
        self.random.shuffle(rows)
        if rows:
            refused = self.each(lambda way: way.enter(kind, rows))
            self.files.append((kind, [row for n, row in enumerate(rows) if n not in refused]))
            in_step(self.ways)

    def repeat_a_file(self):
        kind, rows = self.random.choice([one for one in self.files if one[1]])
        for way in self.ways:
            if way.partial is not None:
                result = way.office.load(kind, *rows, partial=way.partial)
                assert (result.imported, result.unchanged) == (0, len(rows))

    def chance(self, odds):
        return self.random.random() < odds

    def near(self, day, *offsets):
        return day + timedelta(self.random.choice(offsets))

    def open_books(self, desk):
        for point, (plan, customer) in HOMES.items():
            desk.register(plan.partition("/")[0], point=point, customer=customer, digits=3)
            if not plan.endswith("general"):
                desk.join(plan, START, point, point=point, customer=customer)
            desk.move_in(START, self.dials[point], point, customer)
        desk.do("set_consignor", company="ota", **CONSIGNOR)
        for customer in "DS":
            desk.do("set_mandate", customer=customer, company="ota", on=START, **ACCOUNT)

    def month(self, day):
        self.enter("readings", [row for point in HOMES for row in self.readings(point, day)])
        self.other_work(day)
        self.do("run_bills", through=self.near(day, 0, 3, 3, 3, 12))
        self.upheaval(day)
        if self.chance(0.5):
            self.debit(day + timedelta(16))
        self.change_a_name(day)
        for _ in range(2):
            self.enter("payments", [row for name in CUSTOMERS for row in self.payments(name, day)])
            self.other_work(day)
        self.repeat_a_file()
        company, month = self.random.choice(COMPANIES), f"{day:%Y-%m}"
        self.each(lambda way: self.close(way.ledger, company, month))

    def readings(self, point, day):
        random, meter = self.random, {"supply_point": point}
        if self.chance(0.1):
            old, self.dials[point] = (self.dials[point] + 3) % 1000, random.choice([0, 940])
            on = self.near(day, -12, -4, 0)
            self.do(
                "exchange_meter", **meter, on=on, old_reading=old, new_reading=self.dials[point]
            )
        if self.chance(0.2):
            self.do("estimate_reading", **meter, on=day)
            if self.chance(0.6):
                return
        before, self.dials[point] = (
            self.dials[point],
            (self.dials[point] + random.randint(5, 45)) % 1000,
        )
        row = meter | {"date": self.near(day, 0, 0, 0, -3, 2, 7), "reading": self.dials[point]}
        yield row | ({"month": f"{day:%Y-%m}"} if self.chance(0.2) else {})
        if self.chance(0.25):
            yield random.choice(
                [
                    row | {"date": row["date"] + timedelta(1)},
                    row | {"date": self.near(day, -30, -60), "reading": (before + 1) % 1000},
                    row
                    | {
                        "date": self.near(day, 30),
                        "reading": max(1, before - 200),
                    },  # A file's 0 has a rule of its own.
                    row | {"date": self.near(day, 30), "reading": 5000},
                    row | {"date": date(2027, 1, 10)},
                    row | {"supply_point": "unknown"},
                ]
            )

    def payments(self, customer, day):
        """No two are alike, unless they are in one file: a later file would repeat the first."""
        random = self.random
        own = [one for one in self.ways[0].ledger.invoices() if one.customer == customer][-4:]
        paid = {
            (r["customer"], r["date"]) for k, rows in self.files if k == "payments" for r in rows
        }
        for _ in range(random.choice([0, 1, 1, 2])):
            on = self.near(day, -25, -8, -1, 0, 3, 5, 9, 14, 19, 22, 27, 35)
            if (customer, on) in paid:
                continue
            paid.add((customer, on))
            invoice = random.choice(own) if own else None
            asked = max(1, invoice.total if invoice else 1000)
            amounts = [asked, asked, asked * 103 // 100, asked // 2 + 1, asked * 3]
            row = {"customer": customer, "date": on, "amount": random.choice(amounts)}
            if invoice and self.chance(0.35):
                row["invoice"] = invoice.number if self.chance(0.9) else "ota-9999999"
            if self.chance(0.2):
                row["company"] = invoice.company if invoice else "ota"
            named, twice = self.chance(0.5), self.chance(0.15)
            for _ in range(1 + twice):
                yield row | ({"reference": f"R{next(self.references)}"} if named else {})

    def other_work(self, day):
        random = self.random
        point, on = random.choice(list(HOMES)), self.near(day, -20, -2, 0, 4, 15)
        plan, customer = HOMES[point]
        account = {"customer": customer, "company": plan.partition("/")[0], "on": on}
        amount = random.randint(1, 3000)
        match random.randrange(10):
            case 0 | 1:
                self.reverse("account.payment_recorded")
            case 2:
                self.reverse("meter.read")
            case 3:
                self.do("write_off", **account, amount=amount, reason="gone")
            case 4:
                self.do("refund", **account, amount=amount)
            case 5:
                self.do("renew", through=on)
            case 6:
                self.do("cancel", contract=point, on=on)
            case 7:
                reading = max(0, self.dials[point] - 2)
                self.do("correct_reading", supply_point=point, on=day, reading=reading, reason="x")
            case 8:
                self.do("run_bills", through=on)
            case _:
                self.do("record_payment", customer=customer, on=on, amount=amount)

    def upheaval(self, day):
        point, other = self.random.sample(list(HOMES), 2)
        meter, dials = {"supply_point": point, "on": day + timedelta(8)}, self.dials
        match self.random.randrange(5):
            case 0:
                restart = self.near(day, 8, 14, 33)
                self.do(
                    "stop_supply",
                    **meter,
                    reading=dials[point],
                    reason="customer",
                    resumed_on=restart,
                )
            case 1:
                self.do("end_supply", **meter, reading=dials[point])
                self.do("start_supply", **meter, reading=dials[point], customer=HOMES[other][1])
            case 2:
                self.do("correct_meter_error", **meter, runs="fast", percent=8)
            case 3:
                self.do("add_meter", **meter, meter="B", reading=0)
                self.do("remove_meter", **meter, meter="B", reading=7)
            case _:
                shown = {"reading": dials[point], "other_reading": dials[other]}
                if self.do(
                    "correct_crossed_meters",
                    **meter,
                    other=other,
                    since=self.near(day, -20),
                    **shown,
                ):
                    dials[point], dials[other] = dials[other], dials[point]

    def change_a_name(self, day):
        """Former holders go on paying, in the same files as their successors."""
        if self.chance(0.2):
            self.reverse("supply.transferred")
        elif self.chance(0.7):
            point, heir = self.random.choice(list(HOMES)), self.random.choice(CUSTOMERS)
            on = self.near(day, -15, 1, 6, 20)
            self.do("transfer_supply", supply_point=point, on=on, customer=heir, reason="x")

    def reverse(self, topic):
        recent = [entry for entry in self.ways[0].log() if entry.event.topic == topic][-8:]
        if recent:
            self.do("reverse", event=self.random.choice(recent).position, reason="mistake")

    def debit(self, day):
        codes = self.random.choice(["00", "01", "10"])

        def collect(way):
            try:
                request = bank.request_debit(way.ledger, "ota", day)
            except Refusal as found:
                return found.message
            sent = bank.request_file(way.ledger, request.id)
            bank.apply_result(way.ledger, answer(sent, codes[: len(records(sent)) - 3]), "result")
            return sent

        self.each(collect)

    def close(self, ledger, company, month):
        from_log = ledger.monthly_close(company, month, afresh=True, known_at=noon())
        assert ledger.monthly_close(company, month, afresh=True) == from_log
        try:
            return ledger.close_month(company, month)
        except Refusal as found:
            return found.message


def facts(way):
    found = defaultdict(list)
    for entry in way.log():
        if not isinstance(entry.event, FileImported):
            found[entry.key].append((entry.position, entry.event))
    return found


def views(way):
    """Without the queue, whose checkpoints one way lacks. `verify` checks those."""
    tables = (table for table in VIEWS.sorted_tables if table.name != "billing_queue")
    with way.ledger.runtime.store.read() as tx:
        return {table.name: set(tx.connection.execute(table.select())) for table in tables}


@pytest.mark.parametrize("story", range(20 if LONG else 2))
def test_every_way_in_gives_the_same_ledger(sqlite_template, tmp_path, monkeypatch, story):
    random = Random(f"{os.environ.get('YAKKAN_SEED', 1)} {story}")
    monkeypatch.setattr(storing, "ROWS_PER_TASK", random.choice([1, 2, 4]))
    options = [{"snapshots": False}, {}, {"partial": False}, {"partial": True}]
    told = Story(random)
    ways = told.ways
    with opened(first := shutil.copy(sqlite_template, tmp_path / "first.db")) as ledger:
        told.open_books(Desk(ledger))
    with ExitStack() as stack, counting_snapshots() as used:
        for number, option in enumerate(options):
            ledger = stack.enter_context(opened(shutil.copy(first, tmp_path / f"{number}.db")))
            ways.append(Way(ledger, tmp_path, **option))
        for month in range(3, 18 if LONG else 8):
            told.month(date(2025 + month // 12, month % 12 + 1, 10))
            told.each(facts)
            told.each(views)
            assert ways[-1].ledger.verify().faults == ()
        assert told.each(lambda way: way.ledger.verify().faults) == ()
        assert ways[-1].ledger.replay().found == ()
    assert min(used[ResumedSite], used[ResumedCustomer]) > 30


def test_a_backdated_run_keeps_the_day_of_a_reversed_payment(desk, ledger, tmp_path):
    office = Office(ledger, tmp_path)
    desk.new_supply("ota/general", APR11)
    desk.read(MAY10, 130)
    desk.bill(MAY10)
    desk.pay("2025-05-12", 30_000)
    desk.read(JUN10, 160)
    (mistake,) = desk.pay("2025-06-20", 500)["events"]
    desk.do("reverse", event=mistake, reason="mistake")
    desk.bill(JUN10, None)
    assert office.payments("C,2025-06-20,500,").unchanged == 1
    assert ledger.verify().faults == ()


def test_a_snapshot_keeps_the_month_given_to_a_reading_since_an_upgrade(desk, ledger):
    with ledger.runtime.working() as work:
        work.record(RulesRevised(on=work.today, rules=("reading_month",)))
    desk.new_supply("ota/general", APR11)
    desk.read("2025-05-27", 130, month="2025-05")  # It is nearer to June's reading day.
    desk.bill("2025-05-27", None)
    with counting_snapshots() as used:
        desk.read(JUN10, 160)
    assert used[ResumedSite] == 1
