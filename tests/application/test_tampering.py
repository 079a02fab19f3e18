"""Changes a test ledger behind the product's back, and sees the right check report it."""

import pytest

from yakkan.application.audit import seal as sealing
from yakkan.application.unit_of_work.errors import StorageError
from yakkan.domain.refusal import Refusal
from yakkan.projections.table import VIEWS

from support import sql, yakkan
from support.faults import contents
from support.money import COGEN, JUN10, MAY10, OTA, billed, correct, yen


def run_sql(ledger, statement, *values):
    with ledger.runtime.store.write() as tx:
        if values:
            sql.execute(tx.connection, statement, [values])
        else:
            tx.connection.exec_driver_sql(statement)


@pytest.fixture
def story(desk, ledger, database):
    """Two sealed bills and a payment, in a ledger whose owner has taken the guards off."""
    invoices = billed(desk, OTA, 30, 40)
    desk.pay(JUN10, 1000)
    guards = ["events_no_update", "events_no_delete"]
    for guard in guards if database == "sqlite" else ["events_append_only on events"]:
        run_sql(ledger, f"drop trigger {guard}")
    return invoices, ledger.seal()


def edit(ledger, position, old, new):
    with ledger.runtime.store.read() as tx:
        ((*_, state),) = tx.log.rows(position - 1, 1)
    assert old.encode() in state
    state = state.replace(old.encode(), new.encode())
    run_sql(ledger, "update events set state = ? where id = ?", state, position)


def faults(ledger, seal=None, **options):
    return [(fault.kind, fault.event) for fault in ledger.verify(seal, **options).faults]


def first(ledger, kind):
    return list(ledger.history(kinds=[kind]))[-1].event


def test_the_database_refuses_to_update_or_delete_an_event(ledger):
    for statement in ("update events set topic = 'x' where id = 1", "delete from events"):
        with pytest.raises(StorageError, match="append-only"):
            run_sql(ledger, statement)


def test_a_changed_total_is_a_difference_in_replay_and_an_edit_in_verify(ledger, story):
    (may, _), _ = story
    edit(ledger, may["event"], f'"total":{may["total"]}', '"total":1')
    (found,) = (replayed := ledger.replay()).found
    assert (found.number, found.issued_total, found.replayed_total) == (
        may["number"],
        1,
        yen(OTA, 30),
    )
    assert replayed.corrections_waiting == 0
    assert faults(ledger)[0] == ("edited", may["event"])
    assert not ledger.explain(may["number"]).agrees


def test_a_changed_reading_is_a_difference_in_both_bills_that_it_bounds(ledger, story):
    reading = first(ledger, "meter.read")
    edit(ledger, reading, '"130"', '"135"')
    assert sorted(one.replayed_total for one in ledger.replay().found) == [yen(OTA, 35)] * 2
    assert faults(ledger, views=False) == [("edited", reading)]


def test_a_changed_view_is_found_by_verify_ignored_by_replay_and_mended_by_rebuild(ledger, story):
    run_sql(ledger, "update accounts set unpaid = 1")
    assert faults(ledger) == [("view", None)]  # Both bills are in one account's row.
    for view in VIEWS.tables:
        run_sql(ledger, f"delete from {view}")
    assert (ledger.replay().checked, ledger.replay().differences) == (2, 0)
    ledger.rebuild()
    assert faults(ledger) == []


def test_a_removed_event_is_located(ledger, story):
    reading = first(ledger, "meter.read")
    run_sql(ledger, "delete from events where id = ?", reading)
    assert faults(ledger)[0] == ("removed", reading)
    assert ledger.replay().differences == 1


def test_reordered_events_are_located(ledger, story):
    a, b = first(ledger, "supply_point.registered"), first(ledger, "meter.read")
    for old, new in ((a, 10**6), (b, a), (10**6, b)):
        run_sql(ledger, "update events set id = ? where id = ?", new, old)
    assert faults(ledger)[:2] == [("reordered", a), ("reordered", b)]


def test_a_log_cut_off_is_found_and_so_is_one_cut_off_with_its_seal(ledger, story):
    _, seal = story
    run_sql(ledger, "delete from events where id = ?", seal.events)
    assert faults(ledger, views=False) == [("cut_off", seal.events)]
    run_sql(ledger, "delete from seals where last = ?", seal.events)
    assert faults(ledger, seal.digest, views=False) == [("seal", None)]


def test_only_a_digest_kept_elsewhere_shows_a_history_rewritten_and_resealed(ledger, story):
    _, seal = story
    assert ledger.verify(seal.digest.upper()).ok
    edit(ledger, seal.events, '"amount":1000', '"amount":2000')
    run_sql(ledger, "delete from seals")
    ledger.seal()
    ledger.rebuild()
    assert faults(ledger) == []
    assert faults(ledger, seal.digest) == [("seal", None)]
    with pytest.raises(Refusal, match="64"):
        ledger.verify("abc")


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("meter.read", '"reading"', '"'),
        ("account.payment_recorded", '"ota"', '"nobody"'),
        ("account.payment_recorded", '"amount"', '"'),
        ("supply_point.registered", '"ota"', '"nobody"'),
        ("billing.invoice_issued", '"ota-0000001"', '"x"'),
        ("fuel.prices_posted", '"prices"', '"'),
    ],
)
def test_verify_locates_an_edit_even_where_the_history_no_longer_makes_sense(
    ledger, story, kind, old, new
):
    edit(ledger, position := first(ledger, kind), old, new)
    with type(ledger).open(ledger.runtime.store.address) as afresh:
        assert faults(afresh)[0] == ("edited", position)


def test_rebuild_gives_the_same_answers_and_readers_never_see_it_half_done(desk, ledger):
    billed(desk, COGEN, 60, 50)
    billed(desk, OTA, 20, 20, 20, 101, point="Q")
    desk.pay("2025-06-05", yen(COGEN, 60), company="chuen")
    correct(desk, MAY10, 150)
    ledger.bill()

    def answers():
        lists = ledger.invoices(), ledger.receivables(), ledger.overdue(), ledger.holds()
        return *map(list, lists), ledger.work_list(), ledger.contract("K"), ledger.account("C")

    before, during = answers(), []
    ledger.rebuild(progress=lambda *_: during.append(answers()))
    assert during
    assert all(seen == before for seen in (*during, answers()))
    again = ledger.bill()
    assert (again.issued, again.corrected, again.held) == (0, 0, 1)


def test_verify_never_advises_a_rebuild_from_a_log_that_was_edited(ledger, story):
    (first, _), _ = story
    edit(ledger, first["event"], f'"total":{first["total"]}', '"total":7100')
    about_views = [fault.message for fault in ledger.verify().faults if fault.kind == "view"]
    assert about_views and all(message.endswith("restore a backup") for message in about_views)


BREAKS = {
    "edited": "update events set topic = 'meter.estimated' where id = ?",
    "removed": "delete from events where id = ?",
    "cut_off": "delete from events where id >= ?",
    "digest": "update seals set digest = '00' where last >= ?",
    "seal_removed": "delete from seals where first <= ?",
}


@pytest.mark.parametrize("how", BREAKS)
def test_rebuild_refuses_a_broken_seal_and_changes_nothing(ledger, story, how):
    run_sql(ledger, BREAKS[how], first(ledger, "meter.read"))
    run_sql(ledger, "delete from supply_points")
    before = contents(ledger)
    with pytest.raises(Refusal, match="nothing was changed") as refused:
        ledger.rebuild()
    assert refused.value.code == "seal_broken"
    assert ledger.verify().faults[0].message in refused.value.message
    assert contents(ledger) == before


def test_an_office_with_no_backup_can_rebuild_and_the_seal_stays_broken(ledger, story, address):
    edit(ledger, position := story[1].events, '"amount":1000', '"amount":2000')
    line = "--db", address, "rebuild", "--workers", 1
    assert "seal_broken" in yakkan(*line).err
    assert ("view", None) in faults(ledger)
    forced = yakkan(*line, "--despite-broken-seal")
    assert (forced.status, "still broken" in forced.err) == (1, True)
    assert faults(ledger) == [("edited", position)]


def test_an_invoice_cut_off_with_its_seal_keeps_its_number(desk, ledger, story):
    (_, june), _ = story
    run_sql(ledger, "delete from events where id >= ?", june["event"])
    run_sql(ledger, "delete from seals where last >= ?", june["event"])
    for _ in range(2):
        (warning,) = ledger.rebuild().warnings
        assert june["number"] in warning
    assert [fault.message for fault in ledger.verify().faults] == [warning]
    assert desk.bill(JUN10)["documents"][0]["number"] > june["number"]


def test_two_sealers_at_once_make_one_chain(desk, ledger, monkeypatch):
    billed(desk, OTA, 30)
    for amount in range(1, 8):
        desk.pay(JUN10, amount)
    hashed, theirs = sealing._leaves, []

    def overtaken(reader, after):
        monkeypatch.setattr(sealing, "_leaves", hashed)
        leaves = hashed(reader, after)
        monkeypatch.setattr(sealing, "EVENTS_PER_SEAL", 2)
        theirs.append(ledger.seal())
        return leaves

    monkeypatch.setattr(sealing, "_leaves", overtaken)
    ours = ledger.seal()
    assert [ours] == theirs
    assert ledger.verify(ours.digest).ok
