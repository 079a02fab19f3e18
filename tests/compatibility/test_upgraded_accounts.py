"""What the upgrade from format 1 does to accounts.

The first release wrote the ledger. Every customer in it is made up, is on Chuen's plan, and used
50 m³ to 10 May 2025. Both months' closes are recorded.

CARRIED  billed on 2 June, after the early day; paid on the 6th; then paid the carried late charge
UNSEEN   the same, but no later bill showed the late charge
LATE     billed on 11 May, paid on 6 June; then paid the carried late charge
DEBIT    collected by the first debit, on 5 June; then paid the carried late charge
FAILED   that debit failed
OPEN     in a request for 7 July that has no result
"""

import json
from datetime import date

import pytest

from yakkan.application import Ledger

from support import Desk
from support.frozen import FOLDER, frozen_clock, thawed
from support.money import COGEN, late, surcharge, tax, yen

KEPT = json.loads((FOLDER / "format-1-accounts.json").read_text(encoding="utf-8"))
MAY = yen(COGEN, 50)
CHARGE = surcharge(MAY)


@pytest.fixture
def ledger(tmp_path):
    with Ledger.open(thawed("format-1-accounts", tmp_path), clock=frozen_clock()) as opened:
        yield opened


def test_its_seals_verify_and_no_document_changes(ledger):
    assert ledger.verify(KEPT["seal"]).faults == ()
    replayed = ledger.replay()
    assert (replayed.checked, replayed.differences, replayed.corrections_waiting) == (9, 0, 0)
    first = next(ledger.invoices(customer="CARRIED"))
    assert (first.early_until, first.due_on) == (date(2025, 5, 30), date(2025, 6, 30))
    assert ledger.explain(first.number).agrees


def test_every_balance_that_moved_is_listed(ledger):
    moved = {one.customer: (one.was, one.now, one.returned) for one in ledger.moved_balances()}
    assert moved == {
        "CARRIED": (0, -CHARGE, CHARGE),
        "DEBIT": (0, -CHARGE, CHARGE),
        "UNSEEN": (CHARGE, 0, 0),
    }
    for customer, (_, now, _) in moved.items():
        assert ledger.account(customer).balance == now
    assert ledger.account("LATE").balance == 0


def test_the_statement_shows_the_charge_and_its_return(ledger):
    (statement,) = ledger.statements("CARRIED")
    charges = [line for line in statement.lines if line.kind in ("late_charge", "adjustment")]
    assert [(line.kind, line.on, line.amount) for line in charges] == [
        ("late_charge", date(2025, 6, 6), CHARGE),
        ("adjustment", date(2025, 7, 1), -CHARGE),
    ]
    assert statement.closing == -CHARGE


def test_the_next_invoice_deducts_what_was_returned(ledger):
    desk = Desk(ledger)
    desk.read("2025-07-10", 250, point="CARRIED")
    (invoice,) = desk.bill("2025-07-11", "CARRIED")["documents"]
    assert invoice["amount_due"] == MAY - CHARGE


@pytest.mark.parametrize("month", KEPT["closes"])
def test_a_recorded_close_keeps_its_figures(ledger, month):
    was, now = KEPT["closes"][month], ledger.monthly_close("chuen", month).model_dump(mode="json")
    assert {name: now[name] for name in was} == was


def test_the_next_close_shows_what_was_returned(ledger):
    close, charge_tax = ledger.close_month("chuen", "2025-07"), tax(late(MAY)) - tax(MAY)
    assert (close.returned, close.late_charges) == (2 * CHARGE, -2 * CHARGE)
    assert [(row.plan, row.tax) for row in close.by_plan] == [("adjustment", -2 * charge_tax)]
    # The charge that nobody saw comes off the month that it was in.
    assert close.prior_adjustments == -CHARGE
    assert [(row.plan, row.total) for row in close.prior_by_plan] == [("late_charge", -CHARGE)]
    assert close.balanced


def test_debits_keep_their_standing(ledger):
    assert (ledger.account("OPEN").balance, ledger.account("OPEN").overdue) == (MAY, 0)
    assert ledger.account("FAILED").overdue == MAY
    (failed,) = [one.tasks for one in ledger.work_list() if one.kind == "debit_failed"]
    assert [(task.customer, task.amount) for task in failed] == [("FAILED", MAY)]


def test_it_is_upgraded_once(tmp_path):
    path, events = thawed("format-1-accounts", tmp_path), set()
    for _ in range(2):
        with Ledger.open(path, clock=frozen_clock()) as ledger:
            events.add(ledger.verify().events)
    assert len(events) == 1
