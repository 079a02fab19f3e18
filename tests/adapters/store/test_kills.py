"""A process is really killed at one write after another, and the work is then done again."""

import signal
from itertools import count

import pytest

from yakkan.adapters.files.importing import import_file

from support.faults import (
    JUL10,
    LONG,
    TOWN,
    Child,
    assert_sound,
    at_write,
    contents,
    die,
    forks,
    opened,
    town,  # noqa: F401
    undisturbed,
)

pytestmark = forks


def kill_until_done(address, work, stride):
    """Each attempt gets further than the last, and starts over once a commit has survived.

    Gives each different state that a kill left behind.
    """

    def attempt(number):
        with opened(address) as ledger, at_write(number, die):
            work(ledger)

    stride = 1 if LONG else stride
    states, numbers = [], count(1, stride)
    while (ended := Child(attempt, next(numbers)).result()) is not None:
        assert ended == -signal.SIGKILL
        with opened(address) as ledger:
            if (state := contents(ledger)) not in states:
                assert_sound(ledger)
                states.append(state)
                numbers = count(1 + stride, stride)
    return states


@pytest.fixture
def finish(town, tmp_path):  # noqa: F811
    def finish(work, stride):
        expected = undisturbed(town, tmp_path, work)
        states = kill_until_done(town, work, stride)
        with opened(town) as ledger:
            assert contents(ledger) == expected
            assert_sound(ledger)
        return states

    return finish


def test_a_killed_run_is_finished_by_the_next_with_the_same_numbers(finish):
    states = finish(lambda ledger: ledger.bill(), stride=2)
    documents = sorted({len(state["documents"]) for state in states})
    assert documents[0] == 4 < documents[1] < documents[-1] == 9


def test_a_killed_import_of_readings_stores_nothing(finish, tmp_path):
    path = tmp_path / "readings.csv"
    rows = "".join(f"{name},{JUL10},200\n" for name in TOWN)
    path.write_text(f"supply_point,date,reading\n{rows}")

    def work(ledger):
        assert import_file(ledger, "readings", path).imported == len(TOWN)

    assert len(finish(work, stride=2)) == 1


def test_a_killed_rebuild_leaves_the_old_views(finish):
    assert len(finish(lambda ledger: ledger.rebuild(), stride=3)) == 1
