"""What a release stored opens, whole, in every later one."""

import json
import lzma
import sqlite3
from contextlib import closing

import pytest

from yakkan.adapters.store.schema import FORMAT
from yakkan.application import Ledger
from yakkan.application.access import logins
from yakkan.projections import log

from support import Desk
from support.frozen import FOLDER, PASSWORD, USER, answers, frozen_clock

FORMATS = range(1, FORMAT + 1)


def thawed(version, folder):
    path = folder / f"format-{version}.db"
    path.write_bytes(lzma.decompress((FOLDER / f"{path.name}.xz").read_bytes()))
    return path


def kept(version):
    return json.loads((FOLDER / f"format-{version}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("version", FORMATS)
def test_a_frozen_ledger_verifies_replays_and_answers_as_it_did(version, tmp_path):
    with Ledger.open(thawed(version, tmp_path), clock=frozen_clock()) as ledger:
        assert ledger.verify(kept(version)["seal"]).faults == ()
        replayed = ledger.replay()
        assert replayed.checked == len(kept(version)["answers"]["documents"])
        assert (replayed.differences, replayed.corrections_waiting) == (0, 0)
        assert answers(ledger) == kept(version)["answers"]
        assert logins.log_in(ledger, USER, PASSWORD, "127.0.0.1")

        ledger.rebuild()
        assert answers(ledger) == kept(version)["answers"]
        assert (ledger.bill().corrected, ledger.bill().issued) == (0, 0)


@pytest.mark.parametrize("version", FORMATS)
def test_work_goes_on_in_a_frozen_ledger_moved_to_postgresql(version, tmp_path, postgres):
    with postgres.database() as name:
        with Ledger.open(thawed(version, tmp_path)) as ledger:
            ledger.copy_to(postgres.url(name))
        with Ledger.open(postgres.url(name), clock=frozen_clock()) as ledger:
            Desk(ledger).read("2026-11-10", 320, point="O")
            assert ledger.bill().issued == 1
            assert ledger.verify(kept(version)["seal"]).faults == ()


def test_the_frozen_ledgers_hold_every_kind_of_event_and_no_kind_has_gone(tmp_path):
    topics = set()
    for version in FORMATS:
        with closing(sqlite3.connect(thawed(version, tmp_path))) as db:
            topics |= {topic for (topic,) in db.execute("select topic from events")}
    assert topics == {*log.EVENT_TYPES, *log.UPCASTERS}


def test_the_tables_of_the_current_format_have_not_changed(tmp_path, sqlite_template):
    def tables(path):
        with closing(sqlite3.connect(path)) as db:
            names = db.execute("select name from sqlite_master where type = 'table'").fetchall()
            return {name: db.execute(f"pragma table_info({name})").fetchall() for (name,) in names}

    assert tables(sqlite_template) == tables(thawed(FORMAT, tmp_path)), "raise FORMAT, and migrate"
