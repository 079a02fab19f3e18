"""Several writers at one ledger."""

from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from functools import partial

import pytest

from yakkan.application import StorageError
from yakkan.application.billing import run
from yakkan.application.commands import RegisterCustomer
from yakkan.application.unit_of_work import execution

from support import Desk
from support.faults import (
    APR11,
    JUL10,
    JUN10,
    MAY10,
    TOWN,
    assert_sound,
    contents,
    forks,
    opened,
    standing_bills,
    together,
    town,  # noqa: F401
)

# ruff: noqa: F811


@forks
def test_eight_runs_at_once_issue_one_invoice_a_period(town):
    results = together(town, *[lambda ledger: ledger.bill()] * 8)
    assert (sum(r.issued for r in results), sum(r.corrected for r in results)) == (4, 1)
    with opened(town) as ledger:
        invoices = [one for one in ledger.invoices() if one.kind == "invoice"]
        periods = Counter((one.supply_point, str(one.period_end)) for one in invoices)
        assert periods == {(name, end): 1 for name in TOWN for end in (MAY10, JUN10)}
        assert sum(len(one.carried) for one in invoices) == 1
        assert_sound(ledger)


@forks
def test_of_two_approvals_at_one_supply_point_one_wins(address):
    plans = {"K1": "tsuyama/summer-ac-1", "K2": "tsuyama/summer-ac-2"}
    with opened(address) as ledger:
        desk = Desk(ledger)
        desk.new_supply("tsuyama/general", APR11)
        for contract, plan in plans.items():
            desk.apply(plan, MAY10, contract)

    def approve(contract, ledger):
        return Desk(ledger).attempt("approve", contract=contract, on=MAY10).get("code", "won")

    results = together(address, *[partial(approve, contract) for contract in plans])
    assert sorted(results) == ["overlapping_contract", "won"]


@forks
def test_one_payment_sent_by_four_processes_at_once_is_recorded_once(town):
    with opened(town) as ledger:
        before = Desk(ledger).balance(customer="B")
    results = together(town, *[lambda ledger: Desk(ledger).pay(JUN10, 700, "B", id="slip-1")] * 4)
    assert results == results[:1] * 4
    with opened(town) as ledger:
        assert Desk(ledger).balance(customer="B") == before - 700


LANDINGS = {
    "cancellation": lambda desk: desk.do("cancel", contract="B", on="2025-05-20"),
    "reading": lambda desk: desk.do(
        "correct_reading", supply_point="B", on=JUN10, reading=160, reason="misread"
    ),
    "move_out": lambda desk: desk.do("end_supply", supply_point="B", on="2025-06-20", reading=180),
    "payment": lambda desk: desk.pay("2025-06-06", 20_000, "D"),
    "fuel_price": lambda desk: desk.do(
        "post_fuel_prices", window_end="2025-03", lng=95_000, reason="revised"
    ),
    "another_run": lambda desk: desk.bill(JUN10, "B"),
    "rebuild": lambda desk: desk.ledger.rebuild(),
}


def money(ledger):
    net = Counter()
    for one in ledger.invoices():
        net[one.supply_point, one.period_start, one.period_end] += one.total
    return net, {name: Desk(ledger).balance(customer=name) for name in TOWN}


def bill_with_landing(ledger, monkeypatch, land):
    """`land` happens after every supply point is drafted, and before any is issued."""
    draft, waiting = run.draft_in_parts, [land]

    def late(parts):
        if waiting:
            waiting.pop()(Desk(ledger))
        yield from parts

    with monkeypatch.context() as patch:
        patch.setattr(run, "SITES_PER_TASK", 100)
        patch.setattr(run, "draft_in_parts", lambda *task: late(list(draft(*task))))
        ledger.bill()
    assert not waiting


@pytest.mark.parametrize("name", LANDINGS)
def test_a_fact_that_lands_between_drafting_and_issuing_is_billed_as_if_it_came_first(
    town, tmp_path, monkeypatch, name
):
    with opened(town) as ledger:
        ledger.copy_to(tmp_path / "calm.db")
        with opened(tmp_path / "calm.db") as calm:
            LANDINGS[name](Desk(calm))
            calm.bill()
            expected = money(calm)
        bill_with_landing(ledger, monkeypatch, LANDINGS[name])
        assert money(ledger) == expected
        assert ledger.bill().corrected == 0
        for bills in standing_bills(ledger.invoices()).values():
            starts = [date.fromisoformat(APR11), *(b.period_end + timedelta(1) for b in bills)]
            assert [bill.period_start for bill in bills] == starts[:-1]
        assert_sound(ledger)


def test_a_late_payment_that_lands_under_a_settlement_is_surcharged_once(
    town, tmp_path, monkeypatch
):
    with opened(town) as ledger:
        Desk(ledger).do("report_equipment_removal", contract="D", on=JUL10, removed_on=APR11)
        ledger.copy_to(tmp_path / "calm.db")
        with opened(tmp_path / "calm.db") as calm:
            LANDINGS["payment"](Desk(calm))
            calm.bill()
            _, balances = money(calm)
        bill_with_landing(ledger, monkeypatch, LANDINGS["payment"])
        ledger.bill()
        assert money(ledger)[1] == balances
        assert_sound(ledger)


@forks
def test_a_reader_following_the_log_misses_nothing_while_writers_commit_and_roll_back(address):
    writers, rounds = "XYZ", 10
    with opened(address) as ledger:
        start = len(contents(ledger)["events"])

    def write(name, ledger):
        for number in range(2 * rounds):
            with suppress(InterruptedError), ledger.runtime.working() as work:
                command = RegisterCustomer(customer=f"{name}{number}", name="架空 太郎")
                execution.perform(work, command, name)
                work.flush()
                if number % 2 == 0:
                    raise InterruptedError

    def follow(ledger):
        seen, after = [], start
        while after < start + len(writers) * rounds:
            with ledger.runtime.store.read() as tx:
                seen += tx.log.rows(after, 5)
            after = seen[-1][0] if seen else start
        return seen

    *_, seen = together(address, *[partial(write, name) for name in writers], follow)
    assert [row[0] for row in seen] == list(range(start + 1, start + 31))
    with opened(address) as ledger:
        assert contents(ledger)["events"][start:] == seen


def test_a_writer_that_cannot_get_the_lock_gives_up_and_readers_go_on(town, monkeypatch):
    monkeypatch.setattr("yakkan.adapters.store.database.LOCK_SECONDS", 0.05)
    with opened(town) as holder, opened(town) as waiter:
        desk = Desk(waiter)
        before = desk.balance(customer="B")
        with holder.runtime.working():
            with pytest.raises(StorageError, match="another program is writing to it"):
                desk.pay(JUN10, 700, "B")
            assert desk.balance(customer="B") == before
        desk.pay(JUN10, 700, "B")
        assert desk.balance(customer="B") == before - 700
