"""If `verify` passes, the next run is right, whatever was done to the tables beside the log."""

import json
import os
from collections import defaultdict
from datetime import date, timedelta
from itertools import count
from random import Random

import pytest

from yakkan.adapters.store import bulk
from yakkan.adapters.store.sql_store import SqlTransaction
from yakkan.application.unit_of_work import jobs
from yakkan.application.unit_of_work.keys import site_key
from yakkan.application.unit_of_work.records.serials import serials
from yakkan.application.upkeep import views
from yakkan.domain.deposits.events import DepositReported
from yakkan.projections import queue
from yakkan.projections.table import VIEWS

from support import Desk, sql, yakkan
from support.faults import APR11, JUL10, JUN10, LONG, MAY10, opened
from support.money import COGEN, HOT, OTA, billed, correct

DERIVED = {table.name: table for table in (*VIEWS.sorted_tables, serials)}
FILLERS = {bytes: b"[]", int: 1, bool: True, str: "1", date: date(2025, 1, 1)}
AUG10 = "2025-08-10"
HOMES = {
    "billed": HOT,
    "read": COGEN,
    "estimated": OTA,
    "revised": OTA,
    "corrected": HOT,
    "held": OTA,
}


def steps(desk):
    """Leaves each home in the state that names it, and yields after each piece of work."""
    for name, plan in HOMES.items():
        desk.new_supply(plan, APR11, point=name, customer=name, contract=name)
        desk.read(MAY10, 130, name)
    yield
    desk.ledger.bill()
    yield
    desk.pay("2025-06-05", desk.balance(customer="read"), "read")  # Late, so June carries it.
    desk.pay("2025-05-12", 30_000, "billed", reference="R1")
    for name in HOMES:
        if name in ("estimated", "revised"):
            desk.do("estimate_reading", supply_point=name, on=JUN10)
        else:
            desk.read(JUN10, 160, name)
    yield
    desk.bill("2025-06-01", "billed")
    yield
    desk.ledger.bill()
    yield
    desk.do("post_fuel_prices", window_end="2020-01", lng=50_000)  # It reaches no bill.
    desk.read(JUL10, 190, "held")
    desk.read(AUG10, 5000, "held")
    assert desk.bill(AUG10, "held")["held"] == 1
    yield
    desk.pay("2025-07-09", desk.balance(customer="read"), "read")
    desk.read(JUL10, 200, "read")
    desk.read(JUL10, 140, "revised")  # Less than June's estimate.
    correct(desk, JUN10, 155, "corrected")
    yield
    desk.do("book_work", supply_point="billed", kind="exchange", day="2026-12-10")
    with desk.ledger.runtime.working() as work:
        about = {"company": "ota", "deposit": "ota-T700-1", "amount": 700}
        work.record(DepositReported(on=JUL10, route="transfer", says="paid", **about))
    desk.do("note_call", customer="billed", on=JUL10, text="made up", follow_up_on=AUG10)
    desk.do("pause_collection", customer="held", on=AUG10, until="2025-09-30", reason="ill")
    desk.do("take_task", task=next(t.id for s in desk.ledger.work_list() for t in s.tasks))
    yield


@pytest.fixture
def office(address):
    with opened(address) as ledger:
        list(steps(Desk(ledger)))
        yield ledger


def rows_of(ledger, table):
    with ledger.runtime.store.read() as tx:
        return sorted(map(tuple, tx.connection.execute(table.select())), key=repr)


def put(ledger, table, rows):
    with ledger.runtime.store.write() as tx:
        tx.connection.execute(table.delete())
        bulk.insert(tx.connection, table, rows)


def run_sql(ledger, statement, *values):
    with ledger.runtime.store.write() as tx:
        sql.execute(tx.connection, statement, [values])


def next_runs(ledger, path):
    """The events that a copy stores in the next run, and in one after more readings."""
    events = ledger.copy_to(path)
    with opened(path) as copy:
        held = [copy.bill().holds]
        for name in HOMES:
            Desk(copy).read("2025-09-10", 5030 if name == "held" else 260, name)
        held.append(copy.bill().holds)
        with copy.runtime.store.read() as tx:
            return held, tx.log.rows(events, 10**6)


def near(value):
    """Values of the same shape. Within JSON, each one changes a single field."""
    match value:
        case bool():
            return [not value]
        case int():
            return [value - 1, value + 1]
        case date():
            days = (value.toordinal() + step for step in (-1, 1))
            return [date.fromordinal(one) for one in days if 1 <= one <= date.max.toordinal()]
        case str():
            last = {"0": "1", "1": "2"}.get(value[-1:], "0")
            return [value[:-1] + last]
        case list():
            changed = [
                [*value[:at], new, *value[at + 1 :]]
                for at, old in enumerate(value)
                for new in near(old)
            ]
            return [*changed, [*value, "1"]]
        case bytes() if value.startswith(b"[") and value.endswith(b"]"):
            dump = json.JSONEncoder(separators=(",", ":")).encode
            return [value[:-1], *(dump(one).encode() for one in near(json.loads(value)))]
        case bytes():
            return [value[:-1] + bytes([value[-1] ^ 1])]
        case _:
            return [1]


def damaged(table, rows, random):
    """The table with one cell changed, one row gone or one row added, and what was done."""
    for at, row in enumerate(rows):
        others = rows[:at] + rows[at + 1 :]
        yield f"without {row}", others
        for index, column in enumerate(table.columns):
            values = [FILLERS[column.type.python_type]] if row[index] is None else near(row[index])
            values += [None] * column.nullable + [random.choice(rows)[index]]
            for value in dict.fromkeys(values):
                if value != row[index]:
                    new = (*row[:index], value, *row[index + 1 :])
                    yield f"{column.name} = {value!r} in {row}", [*others, new]
                    if column.primary_key:
                        yield f"with {new}", [*rows, new]


def storable(table, rows):
    unique = [table.primary_key, *(index for index in table.indexes if index.unique)]
    names = [column.name for column in table.columns]
    return all(
        len({tuple(row[names.index(c.name)] for c in one.columns) for row in rows}) == len(rows)
        for one in unique
    )


def one_of_each_first(cases):
    """So that a sample reaches every column before it takes one twice."""
    turns = defaultdict(count)
    return sorted(cases, key=lambda case: next(turns[case[0].split()[0]]))


@pytest.mark.parametrize("name", DERIVED)
def test_damage_fails_verify_or_changes_no_run_and_a_rebuild_mends_it(
    office, database, tmp_path, name
):
    table, random = DERIVED[name], Random(int(os.environ.get("YAKKAN_SEED", 1)))
    copies = (tmp_path / f"copy-{number}.db" for number in count())
    rows, right = rows_of(office, table), next_runs(office, next(copies))
    assert rows, "the story leaves this table empty"
    cases = [case for case in damaged(table, rows, random) if storable(table, case[1])]
    random.shuffle(cases)
    # The queue has a check of its own for each column. The other tables share one.
    sample = 2 if database != "sqlite" else 40 if table is queue.VIEW.table else 6
    reported = []
    for what, wrong in cases if LONG else one_of_each_first(cases)[:sample]:
        put(office, table, wrong)
        if faults := office.verify().faults:
            assert {fault.kind for fault in faults} == {"view"}, what
            reported.append((what, wrong))
        else:
            assert next_runs(office, next(copies)) == right, what
    for what, wrong in reported[: 30 if LONG else 1]:
        put(office, table, wrong)
        office.rebuild(reuse_numbers=table is serials)
        assert office.verify().faults == (), what
        assert next_runs(office, next(copies)) == right, what


def test_a_sound_ledger_verifies_at_every_step(desk, ledger):
    for _ in steps(desk):
        assert ledger.verify().faults == ()
    for work in (
        lambda: desk.do("post_fuel_prices", window_end="2025-02", lng=95_000, reason="revised"),
        lambda: desk.bill("2025-05-01", "read"),
        ledger.bill,
        lambda: desk.do("renew"),
        ledger.rebuild,
        ledger.bill,
    ):
        work()
        assert ledger.verify().faults == ()


def test_work_done_while_it_verifies_is_no_fault(office, monkeypatch):
    monkeypatch.setattr(jobs, "EVENTS_PER_TASK", 20)
    desk = Desk(office)
    meanwhile = [
        office.bill,
        lambda: desk.read(JUL10, 190, "billed"),
        lambda: desk.new_supply(OTA, APR11),
        lambda: desk.do("post_fuel_prices", window_end="2025-02", lng=95_000, reason="revised"),
        office.bill,
    ]
    result = office.verify(progress=lambda *_: meanwhile and meanwhile.pop(0)())
    assert (result.faults, meanwhile) == ((), [])


@pytest.mark.parametrize("since", ["billed", "corrected", "cancelled", "repriced"])
def test_a_checkpoint_that_was_once_right_is_reported(desk, ledger, since):
    billed(desk, HOT, 30)
    (row,) = map(queue.Row._make, rows_of(ledger, queue.VIEW.table))
    version, stale = row.meter_version, row.checkpoint
    assert stale
    if since == "billed":
        desk.read(JUN10, 160)
        ledger.bill()
    elif since == "corrected":
        correct(desk, MAY10, 125)
    elif since == "cancelled":
        desk.do("cancel", contract="K", on="2025-05-20")
    else:
        desk.do("post_fuel_prices", window_end="2025-02", lng=95_000, reason="revised")
    run_sql(ledger, "update billing_queue set meter_version = ?, checkpoint = ?", version, stale)
    (fault,) = ledger.verify().faults
    assert "checkpoint for P" in fault.message


def test_a_cleared_flag_is_reported_wherever_a_run_has_work(office):
    for name in ("read", "revised", "corrected", "held"):
        run_sql(office, "update billing_queue set due = ? where key = ?", False, site_key(name))
        assert any(f"nothing due at {name}," in one.message for one in office.verify().faults)


def test_a_rebuild_raises_a_serial_but_lowers_one_only_when_told_to(desk, ledger, address):
    billed(desk, OTA, 30, 40)
    put(ledger, serials, [("ota", 1)])
    told = yakkan("--db", address, "verify", "--workers", 1).out
    assert "ota-0000002 again; run `yakkan rebuild`" in told
    ledger.rebuild()
    assert rows_of(ledger, serials) == [("ota", 2)]

    put(ledger, serials, high := [("nobody", 1), ("ota", 5)])
    messages = [fault.message for fault in ledger.verify().faults]
    assert "ota-0000003 to ota-0000005" in messages[1]
    assert list(ledger.rebuild().warnings) == messages
    ran = yakkan("--db", address, "rebuild", "--workers", 1)
    assert (ran.status, ran.err.count("`yakkan rebuild --reuse-numbers`")) == (1, 2)
    assert rows_of(ledger, serials) == high
    assert yakkan("--db", address, "rebuild", "--reuse-numbers", "--workers", 1).status == 0
    assert rows_of(ledger, serials) == [("ota", 2)]


def some_work(random, day):
    """A command near a reading day. Many are refused, which must leave no trace either."""
    on = day + timedelta(random.choice([-40, -12, -1, 0, 0, 1, 5, 35]))
    month, meter = f"{on:%Y-%m}", {"supply_point": "P", "on": on}
    dial = 100 + (on - date(2025, 4, 11)).days
    moved = {"company": "ota", "month": month, "reading_day": 10}
    return random.choice(
        [
            *[("run_bills", {"through": on})] * 4,
            ("record_reading", meter | {"reading": dial}),
            ("estimate_reading", meter),
            ("exchange_meter", meter | {"old_reading": dial, "new_reading": dial}),
            ("amend_supply_point", meter | {"subsidy_exempt": random.random() < 0.5}),
            ("amend_supply_point", meter | {"reading_day": random.choice([10, 12])}),
            ("move_reading_day", moved | {"to": on.replace(day=random.randint(7, 14))}),
            ("post_subsidy", {"month": month, "amount": random.randint(0, 9), "reason": "new"}),
            ("post_tax_rate", {"effective": on, "rate": random.choice(["0.10", "0.12"])}),
            ("record_payment", {"customer": "C", "on": on, "amount": random.randint(1, 9000)}),
            ("renew", {"through": on}),
            ("cancel", {"contract": "K", "on": on}),
        ]
    )


@pytest.mark.parametrize("story", range(50 if LONG else 1))
def test_no_order_of_work_and_rulebook_changes_is_a_fault(desk, ledger, story):
    random = Random(f"{os.environ.get('YAKKAN_SEED', 1)} {story}")
    desk.new_supply(HOT, APR11)
    for month in range(4, 18):
        day = date(2025 + month // 12, month % 12 + 1, 10)
        read = ("record_reading", {"reading": 100 + (day - date(2025, 4, 11)).days})
        name, fields = read if random.random() < 0.7 else ("estimate_reading", {})
        work = [(name, fields | {"supply_point": "P", "on": day}), ("run_bills", {"through": day})]
        work += [some_work(random, day) for _ in range(random.randint(0, 2))]
        for name, fields in random.sample(work, len(work)):
            desk.attempt(name, **fields)
            assert ledger.verify().faults == (), (name, fields)


@pytest.mark.parametrize("under_the_lock", [0, 1000])
@pytest.mark.parametrize("emptied", [False, True])
def test_a_rebuild_keeps_what_is_done_while_it_runs(
    office, tmp_path, monkeypatch, under_the_lock, emptied
):
    monkeypatch.setattr(jobs, "EVENTS_PER_TASK", 20)
    monkeypatch.setattr(views, "EVENTS_UNDER_THE_LOCK", under_the_lock)

    def work_for(ledger):
        desk = Desk(ledger)
        return [
            ledger.bill,
            lambda: desk.read(JUL10, 190, "billed"),
            lambda: desk.pay("2025-08-20", 9000, "corrected", reference="slip"),
            lambda: desk.new_supply(OTA, APR11),
            lambda: desk.read(MAY10, 130),
            ledger.bill,
            lambda: desk.do("post_fuel_prices", window_end="2025-02", lng=95_000, reason="revised"),
        ]

    office.copy_to(tmp_path / "calm.db")
    with opened(tmp_path / "calm.db") as calm:
        for work in work_for(calm):
            work()
        right = next_runs(calm, tmp_path / "a.db")
    if emptied:  # Those that the work can do without.
        for name in ("books", "payment_references", "holds", "log_outline"):
            put(office, DERIVED[name], [])
    meanwhile = work_for(office)
    office.rebuild(progress=lambda *_: meanwhile and meanwhile.pop(0)())
    assert (office.verify().faults, meanwhile) == ((), [])
    assert next_runs(office, tmp_path / "b.db") == right


def test_a_rebuild_makes_missing_tables_and_checkpoints_and_leaves_what_is_right(
    office, monkeypatch
):
    def marked():
        return {row[0] for row in rows_of(office, queue.VIEW.table) if row[5]}

    before = marked()
    for name in VIEWS.tables:
        run_sql(office, f"drop table {name}")
    office.rebuild()
    assert office.verify().faults == ()
    assert marked() == before - {site_key("revised")}  # Its last bill must be corrected.

    reset, names = SqlTransaction.reset_view, []
    monkeypatch.setattr(
        SqlTransaction, "reset_view", lambda tx, table: (names.append(table.name), reset(tx, table))
    )
    run_sql(office, "drop index occupants_by_customer")
    office.rebuild()
    assert names == ["occupants", "books"]
