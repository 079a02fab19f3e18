"""What the upgrade from format 1 does to write-offs, returned charges and odd readings.

The first release wrote the ledger. Every customer is made up. Chuen's June 2025 is closed.

REFUNDED   written off, then paid, then that credit was refunded
OVERPAID   May written off; June overpaid by 3,000
NAMED      paid June's amount, which went to May; the rest of each was written off by name
CORRECTED  the same payment; the rest written off; then June was corrected downwards
VOID       billed after the early day and paid at once; its late charge was written off
TWICE      billed late twice, and paid the late price on 6 June and 6 August
MONTH      Tsuyama's plan, reading day 31; read on 1 December, and filed under December
EARLY      reading day 1; read on 30 November and 31 December, each filed under its calendar month
NEAR, FAR  meter exchanged on 10 June, from 190 to 0; then read that day as 191, and as 900
"""

import json
from datetime import date

import pytest

from yakkan.application import Ledger

from support import Desk
from support.frozen import FOLDER, frozen_clock, thawed
from support.money import COGEN, surcharge, yen

KEPT = json.loads((FOLDER / "format-1-edges.json").read_text(encoding="utf-8"))
CHARGE = surcharge(yen(COGEN, 50))


@pytest.fixture
def ledger(tmp_path):
    with Ledger.open(thawed("format-1-edges", tmp_path), clock=frozen_clock()) as opened:
        yield opened


def test_its_seals_verify_and_every_document_replays(ledger):
    assert ledger.verify(KEPT["seal"]).faults == ()
    assert ledger.replay().found == ()
    assert all(ledger.explain(one.number).agrees for one in ledger.invoices())


def test_only_late_charges_move_a_balance(ledger):
    moved = [(one.customer, one.change, one.returned) for one in ledger.moved_balances()]
    assert moved == [("TWICE", -2 * CHARGE, 2 * CHARGE)]
    now = {customer: ledger.account(customer).balance for customer in KEPT["balances"]}
    assert now == KEPT["balances"] | {"TWICE": -2 * CHARGE}


def test_each_charge_is_returned_as_soon_as_a_close_can_show_it(ledger):
    (statement,) = ledger.statements("TWICE")
    returned = [line.on for line in statement.lines if line.kind == "adjustment"]
    assert returned == [date(2025, 7, 1), date(2025, 8, 6)]
    for month in ("2025-07", "2025-08"):
        close = ledger.close_month("chuen", month)
        assert (close.returned, close.balanced) == (CHARGE, True)


def test_a_reading_moves_to_the_nearest_month_and_replay_names_the_rule(ledger):
    (waiting,) = ledger.replay().waiting
    assert waiting.rules == ("month_of_use", "reading_month")
    desk = Desk(ledger)
    desk.read("2025-12-31", 250, point="MONTH")
    documents = desk.bill("2026-01-05", "MONTH")["documents"]
    assert [(one["kind"], one["period_end"]) for one in documents] == [
        ("correction", "2025-12-01"),
        ("invoice", "2025-12-31"),
    ]
    assert ledger.verify().faults == ledger.replay().found == ()


def test_a_reading_moves_to_a_month_that_its_neighbour_has_left(ledger):
    desk = Desk(ledger)
    again = desk.attempt("record_reading", supply_point="EARLY", on="2026-01-01", reading=191)
    assert again["code"] == "invalid_state"
    desk.read("2025-11-01", 140, point="EARLY")


@pytest.mark.parametrize("point", ["NEAR", "FAR"])
def test_what_the_first_release_accepted_blocks_no_later_reading(ledger, point):
    desk = Desk(ledger)
    desk.read("2025-07-10", 940, point=point)
    lower = desk.attempt("record_reading", supply_point=point, on="2025-08-10", reading=939)
    assert lower["code"] == "reading_decreased"
