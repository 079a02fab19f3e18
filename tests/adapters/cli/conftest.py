import shutil

import pytest

from support.cli import Cli, stop_the_clock


@pytest.fixture
def office(monkeypatch, tmp_path):
    """An empty current folder, a fixed day, and none of the caller's settings."""
    stop_the_clock(monkeypatch)
    monkeypatch.chdir(tmp_path)
    for name in ("YAKKAN_DB", "YAKKAN_ACTOR", "YAKKAN_LANG"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@pytest.fixture
def cli(office, address):
    return Cli(address)


@pytest.fixture
def billed(cli, desk):
    """C is on Ota's plan at P, and owes 6,562 yen for 30 m³ to 2025-06-10.

    Model-labelled, from the tariff: fuel is 73,840, so table B's 169.85 gains 0.080 × 35 × 1.1,
    and 1,374.48 + 172.93 × 30 is 6,562.38.
    """
    desk.new_supply("ota/hot-plan", "2025-05-11")
    desk.read("2025-06-10", 130)
    desk.bill("2025-06-10")
    return cli


@pytest.fixture
def demo(office, built_demo):
    return Cli(shutil.copy(built_demo[0], office / "yakkan-demo.db"))
