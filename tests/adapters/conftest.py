import pytest

from yakkan.made_up.demo import build_demo

from support.cli import TODAY


@pytest.fixture(scope="session")
def built_demo(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.db"
    return path, build_demo(path, TODAY)
