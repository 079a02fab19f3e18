"""Moving, backing up and restoring a ledger."""

import os
import sqlite3
import stat
from contextlib import closing

import pytest
from sqlalchemy import make_url

from yakkan.application import Ledger, StorageError

from support import Desk, yakkan

PAYMENT = {"id": "slip-1", "on": "2025-05-15", "amount": 1000}


@pytest.fixture
def sealed(desk):
    desk.new_supply("ota/hot-plan", "2025-04-11")
    desk.read("2025-05-10", 130)
    desk.pay(**PAYMENT)
    return desk.bill("2025-05-10")["seal"]


def answers(ledger):
    with ledger.runtime.reading() as reader:
        name = reader.details("customer", "C")
    return list(ledger.invoices()), list(ledger.history()), ledger.account("C").balance, name


def test_a_copy_to_the_other_database_and_back_keeps_its_seals(
    ledger, address, sealed, database, postgres, tmp_path, clock
):
    with postgres.database() as name:
        first, second = postgres.url(name), str(tmp_path / "copy.db")
        if database == "postgres":
            first, second = second, first
        assert yakkan("--db", address, "copy", "--to", first).status == 0
        assert yakkan("--db", first, "copy", "--to", second).status == 0
        for where in (first, second):
            with Ledger.open(where, clock=clock) as copy:
                assert copy.verify(sealed).ok
                assert answers(copy) == answers(ledger)


def test_a_restored_backup_is_proven_and_carries_on(
    address, sealed, empty_address, tmp_path, clock
):
    assert yakkan("--db", address, "backup", tmp_path / "kept.db").status == 0
    ran = yakkan("--db", empty_address, "restore", tmp_path / "kept.db", "--json")
    (proof,) = ran.lines
    assert (ran.status, proof["verify"]["digest"], proof["replay"]["checked"]) == (0, sealed, 1)

    with Ledger.open(empty_address, clock=clock) as restored:
        desk, before = Desk(restored), restored.account("C").balance
        desk.pay(**PAYMENT)
        assert desk.balance() == before, "a command's id is remembered in a backup"
        desk.read("2025-06-10", 150)
        assert desk.bill("2025-06-10")["documents"][0]["number"] == "ota-0000002"


def test_a_backup_taken_during_work_is_one_moment_of_the_ledger(ledger, desk, sealed, tmp_path):
    def meanwhile(done, total):
        desk.read("2025-06-10", 150)
        desk.bill("2025-06-10")

    ledger.copy_to(tmp_path / "kept.db", progress=meanwhile)
    with Ledger.open(tmp_path / "kept.db") as kept:
        assert (len(list(kept.invoices())), len(list(ledger.invoices()))) == (1, 2)
        assert kept.verify(sealed).ok


def test_nothing_is_copied_over_a_ledger(ledger, address, sealed, sqlite_template):
    before = answers(ledger)
    ran = yakkan("--db", address, "restore", sqlite_template)
    assert (ran.status, answers(ledger)) == (2, before)
    assert "already holds a ledger" in ran.err


def test_a_tampered_backup_does_not_pass_as_restored(ledger, sealed, tmp_path):
    ledger.copy_to(tmp_path / "kept.db")
    with closing(sqlite3.connect(tmp_path / "kept.db")) as db, db:
        db.execute("drop trigger events_no_update")
        db.execute(
            """update events set state = replace(state, '"130"', '"120"') where topic = 'meter.read'"""
        )
    ran = yakkan("--db", tmp_path / "new.db", "restore", tmp_path / "kept.db")
    assert ran.status == 1
    assert "edited" in ran.out
    assert "difference: ota-0000001" in ran.out


@pytest.mark.skipif(os.name != "posix", reason="Windows has no file modes")
def test_a_ledger_its_journal_and_its_backup_are_the_owners_alone(tmp_path):
    mask = os.umask(0)
    try:
        with Ledger.create(tmp_path / "ledger.db") as ledger:
            ledger.copy_to(tmp_path / "kept.db")
            modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()}
    finally:
        os.umask(mask)
    assert modes == dict.fromkeys(["ledger.db", "ledger.db-wal", "ledger.db-shm", "kept.db"], 0o600)


def test_a_password_is_never_shown_in_an_error(postgres):
    url = make_url(postgres.url("absent")).set(password="made-up-secret")
    with pytest.raises(StorageError) as error:
        Ledger.open(url.render_as_string(hide_password=False))
    assert "made-up-secret" not in str(error.value)


def test_a_journal_left_behind_by_a_moved_ledger_is_not_destroyed(tmp_path):
    kept, lost = tmp_path / "kept.db", tmp_path / "ledger.db"
    Ledger.create(kept).close()
    journal = tmp_path / "ledger.db-wal"
    journal.write_bytes(b"the latest work")
    for command in (["restore", kept], ["init"]):
        ran = yakkan("--db", lost, *command)
        assert ran.status == 2 and "ledger.db-wal" in ran.err
    assert journal.read_bytes() == b"the latest work" and not lost.exists()
