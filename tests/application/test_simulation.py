from yakkan.application import Ledger
from yakkan.application.simulation.simulate import Population, simulate


def simulated(address, clock, **size):
    ledger = Ledger.create(address, samples=True, clock=clock)
    return ledger, simulate(ledger, Population(**size))


def test_all_but_the_last_month_is_billed_and_the_ledger_proves_out(empty_address, clock):
    ledger, made = simulated(empty_address, clock, supply_points=160, months=4)
    with ledger:
        assert (made.first_month, made.last_month, made.issued) == ("2026-08", "2026-11", 480)
        assert made.corrected > 0
        run = ledger.bill()
        assert (run.issued, run.corrected, run.held, run.warnings) == (160, 0, 0, ())
        replayed = ledger.replay()
        assert (replayed.checked, replayed.differences) == (640 + made.corrected, 0)
        assert ledger.verify().faults == ()


def test_a_history_older_than_the_shipped_tariffs_is_billed_on_samples(tmp_path, clock):
    ledger, made = simulated(tmp_path / "old.db", clock, supply_points=12, months=40)
    with ledger:
        assert made.issued == 12 * 39
        assert ledger.holds() == []
        assert any(one.sample for one in ledger.invoices(company="ota", month="2023-09"))


def test_the_same_seed_gives_the_same_bills(tmp_path, clock):
    def totals(name, seed):
        ledger, _ = simulated(tmp_path / name, clock, supply_points=10, months=3, seed=seed)
        with ledger:
            return [(one.number, one.supply_point, one.total) for one in ledger.invoices()]

    assert totals("a.db", 5) == totals("b.db", 5) != totals("c.db", 6)
