"""History, past states, explanations and replay."""

from datetime import timedelta

import pytest

from yakkan.domain.refusal import Refusal

from support.money import (
    APR11,
    CHUEN,
    COGEN,
    HOT,
    JUN10,
    MAY10,
    OTA,
    billed,
    correct,
    day,
    late,
    reverse,
    yen,
)


def kinds(entries):
    return [entry.kind for entry in entries]


def test_a_contracts_history_gives_both_times_the_actor_the_reason_and_the_clause(
    desk, ledger, clock
):
    billed(desk, COGEN, 60)
    desk.do(
        "cancel", contract="K", on="2025-05-20", reason="agreement", actor="sato", note="by phone"
    )
    *earlier, last = ledger.history(contract="K")
    assert kinds(earlier) == ["contract.applied", "contract.approved", "supply.started"]
    assert (last.on, last.actor, last.note) == (day("2025-05-20"), "sato", "by phone")
    assert (last.reason, last.clause) == ("agreement", "12(1)")
    assert timedelta() <= clock.now - last.recorded_at < timedelta(minutes=1)


def test_a_customers_history_leaves_out_other_occupants(desk, ledger):
    billed(desk, OTA, 30)
    desk.do("end_supply", supply_point="P", on=MAY10, reading=130)
    desk.do("register_customer", customer="D", name="架空 花子")
    desk.move_in("2025-05-11", 130, customer="D")
    desk.read(JUN10, 150)
    desk.bill(JUN10)
    reverse(desk, desk.pay(JUN10, 5, customer="D"))
    assert kinds(ledger.history(customer="D")) == [
        "customer.registered",
        "supply.started",
        "meter.read",
        "billing.invoice_issued",
        "account.payment_recorded",
        "reversed",
    ]
    assert "reversed" not in kinds(ledger.history(customer="D", company="chuen"))
    assert kinds(ledger.history(supply_point="P", kinds=["meter"])) == ["meter.read"] * 2


def test_the_whole_history_filters_by_company_actor_kind_and_date(desk, ledger, clock):
    billed(desk, OTA, 30, 30)
    billed(desk, CHUEN, 30, point="Q", customer="D")
    clock.now += timedelta(days=2)
    (paid,) = desk.pay(JUN10, 5, actor="sato")["events"]

    def events(**filters):
        return [entry.event for entry in ledger.history(**filters)]

    assert events(actor="sato") == events(recorded_since=clock.now.date()) == [paid]
    assert events(kinds=["account"], company="chuen") == []
    assert len(events(kinds=["meter"], company="ota")) == 2
    assert len(events(kinds=["meter.read"], since=day(MAY10), as_of=day(MAY10))) == 2
    assert events(before=paid) == list(range(paid - 1, 0, -1))
    for filters in ({"kinds": ["nonsense"]}, {"company": "nobody", "supply_point": "P"}):
        with pytest.raises(Refusal):
            events(**filters)


def test_a_day_of_effect_and_an_instant_of_knowledge_are_separate(desk, ledger, clock):
    billed(desk, HOT, 60)
    then = clock()
    desk.do("cancel", contract="K", on="2025-04-20")
    (correction,) = desk.bill(JUN10)["documents"]
    desk.pay("2025-05-15", 1000)
    may = day("2025-05-20")
    assert ledger.contract("K", as_of=day("2025-04-15")).status == "active"
    assert ledger.contract("K", as_of=may).status == "ended"
    assert ledger.contract("K", as_of=may, known_at=then).status == "active"
    assert ledger.account("C", as_of=may).balance == yen(HOT, 60) - 1000
    assert ledger.account("C", known_at=then).balance == yen(HOT, 60)
    assert ledger.account("C").balance == yen(HOT, 20, 10) + yen(OTA, 40, 20) - 1000
    for subject in ({}, {"customer": "C"}, {"supply_point": "P"}):
        asked = ({}, {"as_of": may}, {"known_at": then}, {"as_of": day(APR11)})
        assert [len(list(ledger.invoices(**subject, **when))) for when in asked] == [2, 1, 1, 0]
    with pytest.raises(Refusal, match="no invoice"):
        ledger.invoice(correction["number"], known_at=then)


def test_before_the_ledger_existed_nothing_was_known(desk, ledger):
    billed(desk, OTA, 30)
    for ask in (ledger.invoices, ledger.history, ledger.receivables):
        assert list(ask(known_at="2020-01-01")) == []
    with pytest.raises(Refusal, match="no customer"):
        ledger.account("C", known_at="2020-01-01")


def test_an_explanation_gives_each_step_as_it_was_known_at_issue(desk, ledger):
    (invoice,) = billed(desk, COGEN, 60)
    (reading,) = ledger.history(kinds=["meter.read"])
    desk.do("reverse", event=reading.event, reason="wrong meter")
    desk.do("post_fuel_prices", window_end="2025-02", lng=70_000)
    explained = ledger.explain(invoice["number"])
    steps = {step.step: step for step in explained.steps}
    assert explained.agrees
    assert [
        (steps[n].result, steps[n].rounding, steps[n].clause)
        for n in ("fuel_price", "variation", "adjusted_price", "charge", "tax")
    ] == [
        ("90730", "half_10", "8(2)②"),
        ("7900", "cut_100", "8(2)③"),
        ("140.57", "cut_sen", "8(1)"),
        ("9378", "floor_yen", "別表1(1)–(2)"),
        ("852", "floor_yen", "別表1(4)"),
    ]
    assert steps["charge"].version == "2019-10-01"
    cited = {entry.kind: entry for entry in explained.events}
    assert {"tariff.added", "fuel.prices_posted", "contract.approved"} < cited.keys()
    assert cited["meter.read"].reversed_by


def test_a_settlement_and_a_void_are_explained_with_what_came_before(desk, ledger):
    may, june = billed(desk, COGEN, 60, 50)
    desk.pay("2025-06-05", may["total"])
    desk.do("report_equipment_removal", contract="K", on=JUN10, removed_on=APR11)
    desk.do("end_supply", supply_point="P", on=MAY10, reading=160)
    settled, void = (ledger.explain(one["number"]) for one in desk.bill(JUN10)["documents"])
    step = next(step for step in settled.steps if step.step == "settlement")
    assert (step.result, step.clause, settled.agrees) == (str(late(yen(CHUEN, 60))), "9", True)
    assert (void.steps, void.agrees, kinds(void.events)) == ((), True, ["supply.ended"])
    assert [one.number for one in void.earlier] == [june["number"]]
    assert ledger.explain(june["number"]).later == (void.document,)


def test_replay_tells_a_correction_waiting_from_a_difference_and_filters(desk, ledger):
    may, _ = billed(desk, OTA, 30, 40)
    billed(desk, CHUEN, 30, point="Q")
    correct(desk, MAY10, 135)
    replayed = ledger.replay()
    assert (replayed.checked, replayed.differences, replayed.corrections_waiting) == (3, 0, 2)
    (waiting,) = ledger.replay(month="2025-05").waiting
    assert (waiting.number, waiting.total) == (may["number"], yen(OTA, 35) - yen(OTA, 30))
    filters = ({"company": "chuen"}, {"supply_point": "P"}, {"month": "2025-06"})
    assert [ledger.replay(**one).checked for one in filters] == [1, 2, 1]
    with pytest.raises(Refusal, match="no supply point"):
        ledger.replay(supply_point="X")


def test_replay_copes_with_a_supply_whose_every_period_is_gone(desk, ledger):
    billed(desk, OTA, 30)
    (reading,) = ledger.history(kinds=["meter.read"])
    desk.do("reverse", event=reading.event, reason="wrong meter")
    assert [one.total for one in ledger.replay().waiting] == [-yen(OTA, 30)]


def test_replay_agrees_with_a_settlement_issued_together_with_a_credit(desk, ledger):
    may, june = billed(desk, COGEN, 60, 50)
    desk.pay("2025-05-20", may["total"] + june["total"] - 100)
    correct(desk, MAY10, 150)
    desk.do("report_equipment_removal", contract="K", on="2025-07-20", removed_on="2025-05-11")
    desk.bill("2025-07-20")
    paid = may["total"] + june["total"] - 100
    assert desk.balance() == yen(COGEN, 50) + late(yen(CHUEN, 60)) - paid
    assert ledger.replay().found == ()
