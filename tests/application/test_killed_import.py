"""An import that is killed stores nothing, or with `partial` whole batches, and can be run again."""

import multiprocessing
import os
import signal
from itertools import count

import pytest

from yakkan.adapters.files.importing import import_file
from yakkan.application import Ledger
from yakkan.application.importing import storing
from yakkan.domain.office import FileImported

from support import Clock, yakkan
from support.faults import TOWN, Child, assert_sound, at_write, contents, die, forks, opened, town  # noqa: F401
from support.tables import SAMPLES, counts, events

# ruff: noqa: F811

# Each customer pays the same amount twice on one day, and both payments count.
FILES = {
    "readings": ["supply_point,date,reading", *(f"{name},2025-07-10,200" for name in TOWN)],
    "payments": ["customer,date,amount", *(f"{name},2025-06-20,500" for name in [*TOWN] * 2)],
}


def import_until(address, kind, last):
    def progress(done, total):
        if done >= last:
            os.kill(os.getpid(), signal.SIGKILL)

    import_file(
        Ledger.open(address, clock=Clock()), kind, SAMPLES / f"{kind}.csv", progress=progress
    )


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
def test_an_import_killed_after_any_batch_leaves_no_trace(address, clock, monkeypatch):
    monkeypatch.setattr(storing, "ROWS_PER_TASK", 2)
    for kind, rows in (("customers", 4), ("readings", 4), ("payments", 1)):
        with Ledger.open(address) as ledger:
            before = events(ledger)
        for last in {min(2, rows), rows}:
            fork = multiprocessing.get_context("fork")
            child = fork.Process(target=import_until, args=(address, kind, last))
            child.start()
            child.join()
            assert child.exitcode == -signal.SIGKILL
        with Ledger.open(address, clock=clock) as ledger:
            assert events(ledger) == before
            results = [import_file(ledger, kind, SAMPLES / f"{kind}.csv") for _ in "12"]
            assert list(map(counts, results)) == [(rows, 0, 0), (0, rows, 0)]
    assert yakkan("--db", address, "verify", "--workers", 1).status == 0


def killed_at(number, address, kind, path, partial):
    with opened(address) as ledger, at_write(number, die):
        return counts(import_file(ledger, kind, path, partial=partial))


def written(folder, kind):
    (path := folder / "rows.csv").write_text("\n".join(FILES[kind]))
    return path, len(FILES[kind]) - 1


@forks
@pytest.mark.parametrize("kind", FILES)
def test_an_import_killed_at_any_write_stores_nothing(town, tmp_path, kind):
    path, rows = written(tmp_path, kind)
    with opened(town) as ledger:
        before = contents(ledger)
    for number in count(1):
        if (
            result := Child(killed_at, number, town, kind, path, False).result()
        ) != -signal.SIGKILL:
            break
        with opened(town) as ledger:
            assert contents(ledger) == before
    assert (result, number > 4) == ((rows, 0, 0), True)


@forks
@pytest.mark.parametrize("kind", FILES)
def test_a_partial_import_that_is_killed_is_finished_with_nothing_twice(town, tmp_path, kind):
    path, rows = written(tmp_path, kind)
    with opened(town) as ledger:
        start = len(events(ledger))
    stored, number = [0], 1
    while (result := Child(killed_at, number, town, kind, path, True).result()) == -signal.SIGKILL:
        with opened(town) as ledger:
            number += 1
            if (now := len(events(ledger)) - start) != stored[-1]:
                assert ledger.verify().faults == ()
                stored, number = [*stored, now], 1
    assert stored[:2] == [0, 2], "a batch is whole or absent"
    assert result == (rows - stored[-1], stored[-1], 0)
    with opened(town) as ledger:
        assert sum(event.topic != FileImported.topic for event in events(ledger)[start:]) == rows
        assert_sound(ledger)
