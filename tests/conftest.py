"""Real databases for every test: a SQLite file, and a PostgreSQL server that starts by itself."""

import gc
import os
import shutil
from contextlib import contextmanager
from itertools import count
from unittest import mock

import psycopg
import pytest
from hypothesis import HealthCheck, settings
from sqlalchemy import make_url

from yakkan.adapters import GC_THRESHOLD
from yakkan.application import Ledger

from support import Clock, Desk, new_ledger
from support.postgres import programs, server

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

gc.set_threshold(*GC_THRESHOLD)  # As the command line does.

ON_BOTH = ("tests/application/", "tests/adapters/store/")


def pytest_collection_finish():
    gc.freeze()


def pytest_generate_tests(metafunc):
    if "database" in metafunc.fixturenames and metafunc.definition.nodeid.startswith(ON_BOTH):
        metafunc.parametrize("database", ["sqlite", "postgres"], indirect=True)


@pytest.fixture
def database(request):
    """Which kind the other fixtures make. Store and application tests run on both."""
    return getattr(request, "param", "sqlite")


class Server:
    def __init__(self, url):
        self._url = make_url(url).set(drivername="postgresql")
        self._numbers = count()

    def url(self, name):
        return self._url.set(database=name).render_as_string(hide_password=False)

    def _run(self, statement):
        with psycopg.connect(self.url(self._url.database), autocommit=True) as connection:
            connection.execute(statement)

    @contextmanager
    def database(self, template="template0"):
        name = f"yakkan_test_{os.getpid()}_{next(self._numbers)}"
        self._run(f"create database {name} template {template} encoding 'UTF8'")
        try:
            yield name
        finally:
            self._run(f"drop database {name} with (force)")


@pytest.fixture(scope="session")
def postgres():
    if url := os.environ.get("YAKKAN_TEST_POSTGRES"):
        yield Server(url)
        return
    if not (found := programs()):
        (pytest.fail if os.environ.get("YAKKAN_REQUIRE_POSTGRES") else pytest.skip)(
            "needs PostgreSQL's initdb on the PATH, or YAKKAN_TEST_POSTGRES"
        )
    with server(found, durable=False) as url:
        yield Server(url)


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "ledger.db"
    new_ledger(path).close()
    return path


@pytest.fixture(scope="session")
def postgres_template(postgres):
    with postgres.database() as name:
        new_ledger(postgres.url(name)).close()
        yield name


@pytest.fixture
def empty_address(request, database, tmp_path):
    """Where there is no ledger yet."""
    if database == "sqlite":
        yield str(tmp_path / "empty.db")
        return
    server = request.getfixturevalue("postgres")
    with server.database() as name:
        yield server.url(name)


@pytest.fixture
def address(request, database, tmp_path):
    """A ledger with the sample tariffs and the made-up fuel prices of `support.FUEL`."""
    if database == "sqlite":
        yield str(shutil.copy(request.getfixturevalue("sqlite_template"), tmp_path / "ledger.db"))
        return
    server = request.getfixturevalue("postgres")
    with server.database(request.getfixturevalue("postgres_template")) as name:
        yield server.url(name)


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def ledger(address, clock):
    with Ledger.open(address, actor="tester", clock=clock) as opened:
        yield opened


@pytest.fixture
def desk(ledger):
    return Desk(ledger)


@pytest.fixture(scope="session", autouse=True)
def _any_sqlite():
    """What a command prints must not depend on the machine's SQLite."""
    with mock.patch("yakkan.adapters.store.sql_store.version_warnings", list):
        yield
