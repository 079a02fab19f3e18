"""What a release stored opens, whole, in every later one."""

import json
import sqlite3
from collections import Counter
from contextlib import closing

import pytest

from yakkan.adapters.store import codec as log
from yakkan.adapters.store.schema import FORMAT
from yakkan.application import Ledger
from yakkan.application.access import logins

from support import Desk
from support.frozen import FOLDER, PASSWORD, USER, answers, frozen_clock, thawed

FORMATS = [n for n in range(1, FORMAT + 1) if (FOLDER / f"format-{n}.json").exists()]


def kept(version):
    return json.loads((FOLDER / f"format-{version}.json").read_text(encoding="utf-8"))


def restated(frozen, ledger):
    """The same answers, but for the balances that the upgrade lists as moved."""
    moved = Counter()
    for one in ledger.moved_balances():
        moved[one.customer] += one.change
    customers = []
    for line in frozen["customers"]:
        who, _, balance = line.rpartition(" ")
        customers.append(f"{who} {int(balance) + moved[who.split()[0]]}")
    return frozen | {"customers": customers}


def test_the_upgrade_from_format_1_moves_only_the_late_charge_on_a_bill_not_yet_issued(tmp_path):
    with Ledger.open(thawed("format-1", tmp_path), clock=frozen_clock()) as ledger:
        moved = [(one.customer, one.was, one.now) for one in ledger.moved_balances()]
    assert moved == [("O", 47_424 * 3 // 100, 0)]


@pytest.mark.parametrize("version", FORMATS)
def test_a_frozen_ledger_verifies_replays_and_answers_as_it_did(version, tmp_path):
    with Ledger.open(thawed(f"format-{version}", tmp_path), clock=frozen_clock()) as ledger:
        assert ledger.verify(kept(version)["seal"]).faults == ()
        replayed = ledger.replay()
        assert replayed.checked == len(kept(version)["answers"]["documents"])
        assert (replayed.differences, replayed.corrections_waiting) == (0, 0)
        assert answers(ledger) == restated(kept(version)["answers"], ledger)
        assert logins.log_in(ledger, USER, PASSWORD, "127.0.0.1")

        ledger.rebuild()
        assert answers(ledger) == restated(kept(version)["answers"], ledger)
        assert (ledger.bill().corrected, ledger.bill().issued) == (0, 0)


@pytest.mark.parametrize("version", FORMATS)
def test_work_goes_on_in_a_frozen_ledger_moved_to_postgresql(version, tmp_path, postgres):
    with postgres.database() as name:
        with Ledger.open(thawed(f"format-{version}", tmp_path)) as ledger:
            ledger.copy_to(postgres.url(name))
        with Ledger.open(postgres.url(name), clock=frozen_clock()) as ledger:
            Desk(ledger).read("2026-11-10", 320, point="O")
            assert ledger.bill().issued == 1
            assert ledger.verify(kept(version)["seal"]).faults == ()


def test_no_kind_of_event_has_gone_and_a_frozen_format_holds_every_kind(tmp_path):
    topics = set()
    for version in FORMATS:
        with closing(sqlite3.connect(thawed(f"format-{version}", tmp_path))) as db:
            topics |= {topic for (topic,) in db.execute("select topic from events")}
    known = {*log.EVENT_TYPES, *log.UPCASTERS}
    assert topics == known if FORMAT in FORMATS else topics <= known


@pytest.mark.parametrize("name", sorted(path.name[:-6] for path in FOLDER.glob("*.db.xz")))
def test_an_opened_ledger_has_the_tables_of_a_new_one(name, tmp_path, sqlite_template):
    def tables(path):
        with closing(sqlite3.connect(path)) as db:
            found = db.execute("select type, name from sqlite_master where sql is not null")
            return {n: db.execute(f"pragma {kind}_info({n})").fetchall() for kind, n in found}

    Ledger.open(path := thawed(name, tmp_path)).close()
    assert tables(path) == tables(sqlite_template), "raise LAYOUT or FORMAT, and migrate"
