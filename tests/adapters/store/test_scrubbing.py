"""An erasure on PostgreSQL succeeds only if the data has left the server's own files."""

import random
from contextlib import contextmanager
from pathlib import Path
from threading import Timer

import psycopg
import pytest
from sqlalchemy import make_url

from yakkan.application import Ledger, StorageError
from yakkan.application import commands as c

from support import yakkan

# Too long and too random to stay in its row or be compressed, so it goes to the TOAST table.
NOTE = "".join(map(chr, random.Random(1).choices(range(0x4E00, 0x9FA0), k=1500)))
ERASE = c.EraseCustomer(customer="C", reason="asked")
SIGNS = {"old name": "消去 次郎", "name": "改名 次郎", "TOAST": NOTE[100:120]}


@pytest.fixture
def url(postgres, postgres_template, monkeypatch):
    monkeypatch.setattr("yakkan.adapters.store.database.LOCK_SECONDS", 0.3)
    with postgres.database(postgres_template) as name:
        with Ledger.open(url := postgres.url(name)) as ledger:
            ledger.execute(c.RegisterCustomer(customer="C", name="消去 次郎", id="first"))
            ledger.execute(c.ChangeCustomer(customer="C", name="改名 次郎", id="second"))
            ledger.execute(
                c.NoteCall(customer="C", text=NOTE, on="2025-05-10", company="ota", id="third")
            )
        yield url


def run(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def on_disk(url):
    run(url, "checkpoint")
    [(folder,)] = run(
        url,
        "select current_setting('data_directory') || '/base/' || oid from pg_database "
        "where datname = current_database()",
    )
    if not Path(folder).is_dir():
        pytest.skip("the server's files are out of reach")
    stored = b"".join(path.read_bytes() for path in Path(folder).iterdir())
    return {sign for sign, text in SIGNS.items() if text.encode() in stored}


def erase(url):
    with Ledger.open(url) as ledger:
        return ledger.execute(ERASE)


def as_first_released(url):
    run(url, "comment on table personal_data is null")
    run(
        url,
        "alter table personal_data alter data set statistics -1, alter search set statistics -1",
    )


@contextmanager
def role_that_owns_nothing(url):
    role = f"{make_url(url).database}_clerk"
    run(url, f"create role {role}; grant all on all tables in schema public to {role}")
    run(url, f"grant all on all sequences in schema public to {role}")
    try:
        acting = make_url(url).update_query_dict({"options": f"-crole={role}"})
        yield role, acting.render_as_string(hide_password=False)
    finally:
        run(
            url, f"reassign owned by {role} to current_user; drop owned by {role}; drop role {role}"
        )


@pytest.mark.parametrize("older", [False, True])
def test_postgres_keeps_no_row_toast_or_statistics(url, older):
    if older:
        as_first_released(url)
    run(url, "analyze")
    sampled = "select 1 from pg_stats where tablename = 'personal_data' and attname = 'data'"
    assert bool(run(url, sampled)) == older
    assert on_disk(url) == set(SIGNS)
    erase(url)
    assert on_disk(url) == set()


@pytest.mark.parametrize("holder", ["a snapshot", "a write in another database"])
def test_postgres_fails_while_an_older_transaction_keeps_the_rows(url, postgres, holder):
    with psycopg.connect(url if holder == "a snapshot" else postgres.url("postgres")) as other:
        other.execute("set transaction isolation level repeatable read")
        other.execute("select 1" if holder == "a snapshot" else "select txid_current()")
        ran = yakkan("--db", url, "customer", "erase", "C", "--reason", "消去 次郎 asked")
        assert ran.status == 2
        assert f"(process {other.info.backend_pid}); erase again" in ran.err
        assert "Also: " in ran.err, "the name typed into the reason is still pointed out"
        assert "name" in on_disk(url)
    assert erase(url).events == ()
    assert on_disk(url) == {"old name"}  # In that reason.


def test_postgres_waits_for_a_reader_that_soon_ends(url, monkeypatch):
    monkeypatch.setattr("yakkan.adapters.store.database.LOCK_SECONDS", 60)
    with psycopg.connect(url) as other:
        other.execute("set transaction isolation level repeatable read; select 1")
        (ending := Timer(0.5, other.rollback)).start()
        erase(url)
        ending.join()
    assert on_disk(url) == set()


def test_postgres_is_checked_afterwards_for_holders_that_are_not_sessions(url, monkeypatch):
    """The snapshot stands in for a standby's, which no session shows."""
    nobody = "select 1 where ?::text is null"
    monkeypatch.setattr("yakkan.adapters.store.scrubbing._OLDER_SESSIONS", nobody)
    with psycopg.connect(url) as other:
        other.execute("set transaction isolation level repeatable read; select 1")
        with pytest.raises(StorageError, match="replication slot"):
            erase(url)
        assert on_disk(url) == set(SIGNS)


def test_postgres_fails_for_a_role_that_may_not_rewrite_the_files(url):
    with role_that_owns_nothing(url) as (role, acting):
        with pytest.raises(StorageError, match="may not rewrite personal_data"):
            erase(acting)
        assert on_disk(url) == set(SIGNS)
        run(url, f"alter table personal_data owner to {role}")
        erase(acting)
        assert on_disk(url) == set()

        as_first_released(url)
        for _ in range(2):
            with pytest.raises(StorageError, match="may not rewrite pg_statistic"):
                erase(acting)
        erase(url)
        erase(acting)


def test_postgres_sessions_keep_nothing_that_a_pooler_would_hand_on(url):
    with Ledger.open(url) as ledger:
        ledger.execute(ERASE)
        with ledger.runtime.store.read() as tx:
            for _ in range(10):
                tx.log.end()
            ask = tx.connection.exec_driver_sql
            assert ask("select count(*) from pg_prepared_statements").scalar() == 0
            assert ask("show lock_timeout").scalar() == run(url, "show lock_timeout")[0][0]
