"""Every method and function of the library refuses a bad argument by its name."""

import inspect
import shutil
from datetime import date

import pytest

import yakkan.application
from yakkan.adapters import bank, files, pdf
from yakkan.application import Ledger, Quoter, Refusal
from yakkan.made_up import simulate

from support import Clock, Desk
from support.money import OTA, billed

FUNCTIONS = [
    function
    for module in (yakkan.application, bank, files, pdf, simulate)
    for name in module.__all__
    if inspect.isfunction(function := getattr(module, name))
]


@pytest.fixture(scope="module")
def books(sqlite_template, tmp_path_factory):
    path = shutil.copy(sqlite_template, tmp_path_factory.mktemp("arguments"))
    with Ledger.open(path, clock=Clock()) as ledger:
        billed(Desk(ledger), OTA, 30)
        yield ledger


def test_an_argument_of_the_wrong_type_is_refused_by_name(books):
    methods = [one for name, one in inspect.getmembers(books, inspect.ismethod) if name[0] != "_"]
    for function in (*methods, *FUNCTIONS, Quoter().__init__):
        wrong = {name: object() for name in inspect.signature(function).parameters}
        if function in (books.submit, books.execute) or not wrong:
            continue
        assert hasattr(function, "__wrapped__"), f"{function.__qualname__} needs @checking"
        with pytest.raises(Refusal) as refused:
            function(**wrong)
        for name in list(wrong)[:10]:  # A refusal names no more.
            assert f"{name}: " in refused.value.message, function


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda one: one.history(since="2025/01/01"), "since: "),
        (lambda one: one.history(recorded_since="2025-02-30"), "recorded_since: 2025-02-30"),
        (lambda one: one.history(kinds="contract"), "kinds: "),
        (lambda one: one.history(before=2**70), "before: "),
        (lambda one: one.invoices(month="2025-5"), "month: "),
        (lambda one: one.invoice("ota\0"), "number: "),
        (lambda one: one.invoice("\ud800"), "number: "),
        (lambda one: one.work_list(limit=-1), "limit: "),
        (lambda one: one.acting_as("sato", "clerk", "ota"), "companies: "),
        (lambda one: one.acting_as("sato", "boss"), "role: "),
        (lambda one: one.execute({"command": "run_bills"}), "command: must be of type Command"),
        (lambda one: yakkan.application.change_user(one, "sato", companies="ota"), "companies: "),
    ],
)
def test_a_bad_value_is_refused_at_the_call(books, call, message):
    with pytest.raises(Refusal, match=f"^{message}"):
        call(books)


def test_submit_gives_the_refusal_as_its_result(books):
    assert books.submit(None)["code"] == "invalid_input"


def test_days_and_paths_may_be_text(books, tmp_path):
    on_the_day = list(books.history(supply_point="P", since="2025-05-10", as_of="2025-05-10"))
    assert {entry.on for entry in on_the_day} == {date(2025, 5, 10)}
    assert list(books.invoices(as_of="2025-05-09")) == []
    assert files.export_invoices(books, books.invoices(), str(tmp_path / "bills.csv")) == 1
