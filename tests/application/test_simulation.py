from yakkan.adapters.workers import executor
from yakkan.application import Ledger
from yakkan.made_up import simulate as simulation
from yakkan.made_up.simulate import Population, simulate

from support import Clock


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


def test_each_month_is_billed_in_that_month_and_paid_afterwards(tmp_path, clock):
    ledger, _ = simulated(tmp_path / "ledger.db", clock, supply_points=160, months=6)
    with ledger, ledger.runtime.reading() as reader:
        invoices = [one for one in ledger.invoices() if one.kind == "invoice"]
        assert all(f"{one.issued_on:%Y-%m}" == f"{one.period_end:%Y-%m}" for one in invoices)
        assert any(one.carried for one in invoices)
        entries = [e for n in range(1, 161) for _, e in reader.customer(f"C{n:07}").entries]
        kinds = ("payment_bounced", "deadline_extended", "invoice_credited")
        assert {entry.topic for entry in entries} >= {f"account.{kind}" for kind in kinds}
        paid = {(e.customer, e.amount): e.on for e in entries if e.topic.endswith("recorded")}
        in_time = [
            one
            for one in invoices
            if (on := paid.get((one.customer, one.amount_due)))
            and one.issued_on < on <= (one.early_until or one.due_on)
        ]
        assert 0.8 < len(in_time) / len(invoices) < 1
        assert ledger.verify().faults == ()


def test_workers_make_the_same_ledger(tmp_path, monkeypatch):
    monkeypatch.setattr(simulation, "HOMES_PER_TASK", 5)
    monkeypatch.setattr(simulation, "PERIODS_PER_TASK", 35)

    def events(name, pool):
        Ledger.create(tmp_path / name, samples=True, clock=Clock()).close()
        with Ledger.open(tmp_path / name, clock=Clock(), executor=pool) as ledger:
            simulate(ledger, Population(supply_points=20, months=4))
            return ledger.seal().digest

    with executor(workers=2) as pool:
        assert events("shared.db", pool) == events("alone.db", None)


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
