"""An import that is killed stores nothing, and can be run again."""

import multiprocessing
import os
import signal

import pytest

from yakkan.adapters.files.importing import import_file
from yakkan.application import Ledger
from yakkan.application.importing import importer

from support import Clock, yakkan
from support.tables import SAMPLES, counts, events


def import_until(address, kind, last):
    def progress(done, total):
        if done == last:
            os.kill(os.getpid(), signal.SIGKILL)

    import_file(
        Ledger.open(address, clock=Clock()), kind, SAMPLES / f"{kind}.csv", progress=progress
    )


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
def test_an_import_killed_after_any_batch_leaves_no_trace(address, clock, monkeypatch):
    monkeypatch.setattr(importer, "BATCH", 2)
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
