"""What SQLite asks of its addresses, its settings and its version."""

import sqlite3
from pathlib import PureWindowsPath

import pytest

from yakkan.adapters.store.sqlite import require_local, version_warnings
from yakkan.application import Ledger, StorageError

from support import yakkan


def pretend(monkeypatch, version):
    monkeypatch.setattr(sqlite3, "sqlite_version", version)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", tuple(map(int, version.split("."))))


@pytest.mark.parametrize(
    ("url", "cause"), [("sqlite:///a?b.db", "cannot hold a ?"), ("sqlite://nas/a.db", "network")]
)
def test_a_url_that_would_name_another_file_is_refused(tmp_path, monkeypatch, url, cause):
    monkeypatch.chdir(tmp_path)
    ran = yakkan("--db", url, "init")
    assert (ran.status, cause in ran.err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_windows_share_is_refused_and_a_drive_is_not():
    require_local(PureWindowsPath(r"C:\gas\a.db"))
    with pytest.raises(StorageError, match="network share"):
        require_local(PureWindowsPath(r"\\nas\gas\a.db"))


def test_commits_are_flushed_to_the_drive(sqlite_template):
    with Ledger.open(sqlite_template) as ledger, ledger.runtime.store.read() as tx:
        ask = tx.connection.exec_driver_sql
        assert (ask("pragma synchronous").scalar(), ask("pragma fullfsync").scalar()) == (2, 1)


def test_versions_with_the_checkpoint_race_are_warned_of(monkeypatch, tmp_path):
    for version in ("3.44.6", "3.50.7", "3.51.3", "3.53.0"):
        pretend(monkeypatch, version)
        assert version_warnings() == []
    for version in ("3.40.1", "3.44.5", "3.45.0", "3.50.6", "3.51.0", "3.51.2"):
        pretend(monkeypatch, version)
        assert len(version_warnings()) == 1
    monkeypatch.setattr("yakkan.adapters.store.sql_store.version_warnings", version_warnings)
    ran = yakkan("--db", tmp_path / "new.db", "init")
    assert (ran.status, "SQLite 3.51.2 can" in ran.err) == (0, True)


def test_a_version_that_takes_too_few_values_is_refused(monkeypatch, sqlite_template):
    pretend(monkeypatch, "3.31.1")
    with pytest.raises(StorageError, match=r"3\.32 or later"):
        Ledger.open(sqlite_template)
