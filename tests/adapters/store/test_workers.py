"""Work that is shared out gives the same ledger as work done in one process."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster, Scheduler
from distributed.utils import LoopRunner

from yakkan.adapters import cluster as watching
from yakkan.adapters.workers import executor
from yakkan.application import Ledger, StorageError
from yakkan.application.billing import run
from yakkan.application.importing import storing
from yakkan.application.tariffs.what_if import Scenario
from yakkan.application.unit_of_work import jobs
from yakkan.made_up.simulate import Population, simulate

from support import Clock, Desk, yakkan
from support.faults import APR11, JUN10, MAY10, contents, kills, noon
from support.tables import Office, counts

POINTS = 90


@pytest.fixture(scope="module")
def population(tmp_path_factory):
    """The ledger before its last run, and what one process makes of it."""
    folder = tmp_path_factory.mktemp("population")
    with Ledger.create(folder / "before.db", samples=True, clock=Clock()) as ledger:
        simulate(ledger, Population(supply_points=POINTS, months=3))
        ledger.copy_to(folder / "alone.db")
    with Ledger.open(folder / "alone.db", clock=Clock()) as ledger:
        assert ledger.bill().issued == POINTS
        return folder / "before.db", outcome(ledger)


@pytest.fixture(autouse=True)
def many_small_tasks(monkeypatch):
    monkeypatch.setattr(run, "SITES_PER_TASK", 5)
    monkeypatch.setattr(jobs, "EVENTS_PER_TASK", 150)


def outcome(ledger):
    return list(ledger.invoices()), ledger.replay(), ledger.what_if(Scenario(fuel_percent=10))


def copied(source, address):
    with Ledger.open(source) as ledger:
        ledger.copy_to(address)
    return address


def test_local_processes_issue_the_same_numbers_and_figures(population, empty_address):
    before, expected = population
    with (
        executor(workers=3) as pool,
        Ledger.open(copied(before, empty_address), clock=Clock(), executor=pool) as ledger,
    ):
        ledger.bill()
        assert outcome(ledger) == expected
        ledger.rebuild()
        assert ledger.verify().faults == ()


@kills
def test_a_local_worker_that_dies_stops_the_run_and_the_next_finishes_it(population, tmp_path):
    before, expected = population
    address = copied(before, tmp_path / "ledger.db")
    with executor(workers=2) as pool, Ledger.open(address, clock=Clock(), executor=pool) as ledger:
        victims = [pool.submit(os.getpid).result()]

        def kill(done, total):
            while victims:
                os.kill(victims.pop(), signal.SIGKILL)

        with pytest.raises(StorageError, match="a worker stopped"):
            ledger.bill(progress=kill)
    with Ledger.open(address, clock=Clock()) as ledger:
        assert 0 < ledger.bill().issued < POINTS
        assert outcome(ledger) == expected


def test_workers_leave_the_whole_ledger_in_its_one_file(population, tmp_path):
    address = copied(population[0], tmp_path / "ledger.db")
    with ThreadPoolExecutor(1) as pool:
        with Ledger.open(address, clock=Clock(), executor=pool) as ledger:
            ledger.bill()
        assert [path.name for path in tmp_path.iterdir()] == ["ledger.db"]


@pytest.fixture
def cluster():
    local = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    )
    with local:
        yield local


@kills
def test_a_dask_cluster_on_postgresql_survives_losing_a_worker(population, postgres, cluster):
    before, expected = population
    with postgres.database() as name, Client(cluster, set_as_default=False) as client:
        url = copied(before, postgres.url(name))
        victims = list(client.run(os.getpid).values())[:1]

        def kill_part_way(done, total):
            if victims and done >= total // 4:
                os.kill(victims.pop(), signal.SIGKILL)

        with (
            executor(scheduler=cluster.scheduler_address) as pool,
            Ledger.open(url, clock=Clock(), executor=pool) as ledger,
        ):
            assert ledger.bill(progress=kill_part_way).issued == POINTS
            assert not victims
            assert outcome(ledger) == expected

        ran = yakkan("--db", url, "replay", "--scheduler", cluster.scheduler_address, "--json")
        assert (ran.status, ran.lines[0]["checked"]) == (0, expected[1].checked)


@pytest.fixture
def no_workers():
    """A scheduler's address, and a function that ends it."""

    async def start():
        return await Scheduler(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0")

    runner = LoopRunner()
    runner.start()
    scheduler = runner.run_sync(start)
    yield scheduler.address, lambda: runner.run_sync(scheduler.close)
    runner.run_sync(scheduler.close)
    runner.stop()


def test_a_cluster_with_no_workers_is_an_error(population, no_workers, monkeypatch):
    monkeypatch.setattr(watching, "WORKER_SECONDS", 0.5)
    ran = yakkan("--db", population[0], "replay", "--scheduler", no_workers[0])
    assert (ran.status, "has no workers" in ran.err) == (2, True)


@pytest.mark.parametrize("when", ["before", "during"])
def test_a_lost_scheduler_is_an_error_and_not_a_difference(population, no_workers, when):
    address, lose = no_workers

    def tasks():
        yield from range(3)
        if when == "during":
            lose()

    with (
        executor(scheduler=address) as pool,
        Ledger.open(population[0], executor=pool) as ledger,
    ):
        if when == "before":
            lose()
        with pytest.raises(StorageError, match="run it again"):
            list(ledger.runtime.jobs().map(max, tasks()))


def imported(address, folder, pool):
    """A month's files for eight homes, whole and partial, each with a task for every two rows."""
    homes = "ABCDEFGH"
    with Ledger.open(address, clock=noon, executor=pool) as ledger:
        office = Office(ledger, folder)
        for name in homes:
            Desk(ledger).new_supply("ota/general", APR11, point=name, customer=name)
        results = [office.readings(*(f"{name},{MAY10},130" for name in homes))]
        Desk(ledger).bill(MAY10, None)
        june = [f"{name},{JUN10},{1 if name == 'C' else 160}" for name in homes]
        results += [office.readings(*june, dry_run=True), office.readings(*june, partial=True)]
        paid = [f"{name},2025-05-20,9000,{name}1" for name in homes]
        results += [office.payments(*paid, partial=True), office.payments(*paid)]
        assert list(map(counts, results)) == [(8, 0, 0), (0, 0, 1), (7, 0, 1), (8, 0, 0), (0, 8, 0)]
        assert ledger.verify().faults == ()
        return results, contents(ledger)


@pytest.mark.parametrize("where", ["processes", "dask"])
def test_workers_import_what_one_process_does(request, address, tmp_path, monkeypatch, where):
    monkeypatch.setattr(storing, "ROWS_PER_TASK", 2)
    expected = imported(copied(address, tmp_path / "alone.db"), tmp_path, None)
    scheduler = request.getfixturevalue("cluster").scheduler_address if where == "dask" else None
    with executor(workers=2, scheduler=scheduler) as pool:
        assert imported(address, tmp_path, pool) == expected
