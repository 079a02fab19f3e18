"""When the database fails, the error is clear and nothing is half stored."""

import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from itertools import count
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import make_url

from yakkan.application import StorageError

from support import ELIGIBLE, Desk, yakkan
from support.faults import (
    JUL10,
    JUN10,
    Child,
    assert_sound,
    at_write,
    contents,
    forks,
    opened,
    town,  # noqa: F401
    undisturbed,
)

# ruff: noqa: F811

COMMANDS = [
    {"command": "register_customer", "customer": "E", "name": "架空 花子"},
    {"command": "record_reading", "supply_point": "B", "on": JUL10, "reading": 200},
    {"command": "cancel", "contract": "B", "on": JUL10},
    {"command": "record_payment", "customer": "B", "on": JUL10, "amount": 500},
    {"command": "post_fuel_prices", "window_end": "2025-02", "lng": 91_000, "reason": "revised"},
    {"command": "run_bills", "supply_point": "A", "through": JUN10},
    {"command": "apply", "contract": "E", "supply_point": "B", "customer": "B", "on": "2025-08-01"}
    | {"plan": "ota/hot-plan", "facts": ELIGIBLE["ota/hot-plan"]},
]
WORK = {
    "commands": [
        lambda ledger, fields=fields: Desk(ledger).do(**fields, id=fields["command"])
        for fields in COMMANDS
    ],
    "run": [lambda ledger: ledger.bill()],
    "seal": [lambda ledger: ledger.seal()],
    "rebuild": [lambda ledger: ledger.rebuild()],
}
on_sqlite = pytest.mark.usefixtures("only_sqlite")


@pytest.fixture
def only_sqlite(database):
    if database != "sqlite":
        pytest.skip("about a file")


def fail(connection):
    """SQLite's disk fails. On PostgreSQL, the server ends this very connection."""
    if connection.dialect.name == "sqlite":
        raise sqlite3.OperationalError("disk I/O error")
    with pytest.raises(psycopg.errors.AdminShutdown):
        driver = connection.connection.driver_connection
        driver.execute("select pg_terminate_backend(pg_backend_pid())")


@pytest.mark.parametrize("name", WORK)
def test_a_failure_at_each_write_in_turn_leaves_whole_transactions_only(town, tmp_path, name):
    expected = undisturbed(town, tmp_path, lambda twin: [work(twin) for work in WORK[name]])
    with opened(town) as ledger:
        for work in WORK[name]:
            before, numbers, failures = contents(ledger), count(1), 0
            while True:
                try:
                    with at_write(next(numbers), fail):
                        work(ledger)
                    break
                except StorageError as error:
                    assert "\n" not in str(error)
                    failures += 1
                if (now := contents(ledger)) != before:
                    assert name in ("run", "seal"), "only these commit as they go"
                    assert_sound(ledger)
                    before, numbers = now, count(1)
            assert failures >= 2
        assert contents(ledger) == expected


def test_the_command_line_reports_a_failed_write_in_one_line(town):
    with at_write(2, fail):
        ran = yakkan("--db", town, "bill", "--workers", 1, "--json")
    assert (ran.status, ran.lines[-1]["code"]) == (2, "storage")
    assert ran.err.splitlines()[-1].startswith("error: ")


def assert_stopped_cleanly(address, child, *signs):
    """`child(*arguments)` runs the command line under some handicap."""
    with opened(address) as ledger:
        before = contents(ledger)
    for line in ("bill --workers 1", "bill --supply-point A", "rebuild --workers 1", "seal"):
        ran = Child(child, "--db", address, *line.split()).result()
        assert ran.status == 2, (line, ran)
        assert any(sign in ran.err for sign in signs), (line, ran.err)
    with opened(address) as ledger:
        assert contents(ledger) == before


@forks
@on_sqlite
def test_a_disk_that_takes_no_more_stops_the_work_and_loses_nothing(town):
    def with_no_room(*arguments):
        import resource

        with opened(town):  # The journal's index is there already, as on a disk that fills later.
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
            return yakkan(*arguments)

    assert_stopped_cleanly(town, with_no_room, "disk")


@on_sqlite
def test_a_full_database_says_to_free_space_and_the_run_is_finished_later(town):
    with opened(town) as ledger:
        desk = Desk(ledger)
        for month in range(7, 13):
            desk.read(f"2025-{month:02}-10", 30 * month, "A")
        with ledger.runtime.store.read() as tx:  # The pool's one connection keeps the limit.
            tx.connection.exec_driver_sql("pragma max_page_count = 1")
        before = contents(ledger)
        with pytest.raises(StorageError, match="free some space"):
            desk.bill("2025-12-10", "A")
        assert contents(ledger) == before
    with opened(town) as ledger:
        assert ledger.bill().issued == 10
        assert_sound(ledger)


@forks
@on_sqlite
@pytest.mark.parametrize("folder_mode", [0o777, 0o555], ids=["file", "folder"])
def test_a_read_only_ledger_says_to_check_permissions(town, folder_mode):
    def unprivileged(*arguments):
        yakkan(arguments[2], "--help")  # Imports, while the source can still be read.
        if os.getuid() == 0:
            os.setuid(65534)
        return yakkan(*arguments)

    # Not under pytest's own folder, which another user may not enter.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copy(town, folder))
        path.chmod(0o444)
        with opened(town) as ledger:
            before = contents(ledger)
        Path(folder).chmod(folder_mode)
        for line in ("bill --workers 1", "seal"):
            ran = Child(unprivileged, "--db", path, *line.split()).result()
            assert (ran.status, "permissions" in ran.err) == (2, True), ran
        Path(folder).chmod(0o700)
        with opened(path) as ledger:
            assert contents(ledger) == before


@forks
def test_a_read_only_connection_stores_nothing(town, database):
    if database == "sqlite":
        pytest.skip("about a server")
    url = make_url(town).update_query_dict({"options": "-c default_transaction_read_only=on"})
    assert_stopped_cleanly(url.render_as_string(hide_password=False), yakkan, "read-only")


@on_sqlite
def test_a_file_locked_by_another_program_says_to_try_again(town, monkeypatch):
    monkeypatch.setattr("yakkan.adapters.store.database.LOCK_SECONDS", 0.05)
    with closing(sqlite3.connect(town, isolation_level=None)) as other:
        other.execute("begin exclusive")
        ran = yakkan("--db", town, "bill", "--workers", 1)
    assert (ran.status, "try again" in ran.err) == (2, True)
    assert yakkan("--db", town, "bill", "--workers", 1, "--json").lines[-1]["issued"] == 4
