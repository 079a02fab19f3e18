"""The format version, migrations and upcasters."""

import pytest
from eventsourcing_sqlalchemy.datastore import SQLAlchemyDatastore
from eventsourcing_sqlalchemy.recorders import SQLAlchemyApplicationRecorder
from sqlalchemy.orm import sessionmaker

from yakkan.adapters.store import codec, schema
from yakkan.application import Ledger, StorageError

from support import sql


def stored_format(ledger):
    with ledger.runtime.store.read() as tx:
        return sql.fetch(tx.connection, "select version from ledger_format")[0][0]


def test_a_ledger_from_a_later_release_is_refused(ledger, address):
    with ledger.runtime.store.write() as tx:
        tx.connection.exec_driver_sql("update ledger_format set version = version + 1")
    with pytest.raises(StorageError, match=f"format {schema.FORMAT + 1}.*upgrade yakkan"):
        Ledger.open(address)


def test_an_older_ledger_is_migrated_step_by_step_once(ledger, address, monkeypatch):
    now, steps = schema.FORMAT, []
    monkeypatch.setattr(schema, "FORMAT", now + 2)
    for step in (now + 1, now):
        monkeypatch.setitem(schema.MIGRATIONS, step, lambda _, step=step: steps.append(step))
    Ledger.open(address).close()
    Ledger.open(address).close()
    assert (steps, stored_format(ledger)) == ([now, now + 1], now + 2)


def test_a_migration_that_fails_leaves_the_old_format_whole(ledger, address, monkeypatch):
    def half_done(connection):
        connection.exec_driver_sql("drop table accounts")
        connection.exec_driver_sql("select nonsense")

    now = schema.FORMAT
    monkeypatch.setattr(schema, "FORMAT", now + 1)
    monkeypatch.setitem(schema.MIGRATIONS, now, half_done)
    with pytest.raises(StorageError):
        Ledger.open(address)
    assert (stored_format(ledger), ledger.verify().ok) == (now, True)


def test_an_old_shape_of_event_is_read_through_its_upcaster(desk, ledger, monkeypatch):
    desk.new_supply("ota/hot-plan", "2025-04-11")
    with ledger.runtime.store.write() as tx:
        position, stream, version, _, state = tx.log.rows(0, 10**6)[-1]
        state = state.partition(b',"on"')[0] + b',"day":"2025-05-10","dial":"130"}'
        tx.log.append_rows([(position + 1, stream, version + 1, "meter.old", state)])

    def upcast(old):
        return {"on": old["day"], "month": old["day"][:7], "reading": old["dial"]}

    monkeypatch.setitem(codec.UPCASTERS, "meter.old", ("meter.read", upcast))
    assert [one["usage"] for one in desk.bill("2025-05-10")["documents"]] == ["30"]


def test_the_eventsourcing_library_can_follow_what_both_paths_wrote(desk, ledger):
    desk.new_supply("ota/hot-plan", "2025-04-11")
    with ledger.runtime.store.read() as tx:
        ours = tx.log.rows(0, 1000)
        datastore = SQLAlchemyDatastore(session_maker=sessionmaker(tx.connection.engine))
    recorder = SQLAlchemyApplicationRecorder(datastore, events_table_name="events")
    assert ours == [
        (one.id, one.originator_id.bytes, one.originator_version, one.topic, one.state)
        for one in recorder.select_notifications(1, 1000)
    ]


def test_views_of_an_earlier_layout_are_rebuilt_and_those_of_a_later_one_refused(
    desk, ledger, address
):
    desk.new_supply("ota/hot-plan", "2025-04-11")
    desk.pay("2025-04-12", 500)
    with ledger.runtime.store.write() as tx:
        tx.connection.exec_driver_sql("alter table accounts drop column items")
        tx.connection.exec_driver_sql("update ledger_format set views = views - 1")
    with Ledger.open(address) as opened:
        assert opened.verify().faults == ()
        assert [one.credit for one in opened.receivables()] == [500]
    with ledger.runtime.store.write() as tx:
        tx.connection.exec_driver_sql("update ledger_format set views = views + 1")
    with pytest.raises(StorageError, match="upgrade yakkan"):
        Ledger.open(address)
