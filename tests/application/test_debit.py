"""Direct debit on both databases. Amounts are compared with the invoices that they collect."""

from datetime import date, timedelta

import pytest

from yakkan.adapters import bank
from yakkan.application.debit import results
from yakkan.domain.refusal import Refusal

from support.bank import amounts, answer, debit_customer

MAY, JUNE = date(2025, 5, 27), date(2025, 6, 27)


def failures(ledger):
    section = next(s for s in ledger.work_list() if s.kind == "debit_failed")
    return [(task.customer, task.amount) for task in section.tasks]


def test_a_result_pays_what_was_collected_and_lists_failures_until_paid_or_requested(ledger, desk):
    a, b, c = (
        debit_customer(desk, n, usage=u)["total"] for n, u in zip("ABC", (9, 20, 30), strict=True)
    )
    sent = bank.request_file(ledger, bank.request_debit(ledger, "ota", MAY).id)
    outcome = bank.apply_result(ledger, answer(sent, "013"), "result.txt")

    assert (outcome.request.collected_total, outcome.request.failed_total) == (a, b + c)
    assert [f.reason for f in outcome.failures] == ["no_funds", "stopped_by_depositor"]
    assert [desk.balance(customer=name) for name in "ABC"] == [0, b, c]
    (paid,) = ledger.history(customer="A", kinds=["account.payment_recorded"])
    assert (paid.on, paid.data["method"], paid.data["reference"]) == (MAY, "debit", "ota-D00001")
    assert failures(ledger) == [("B", b), ("C", c)]

    desk.pay("2025-06-01", b, customer="B")
    assert failures(ledger) == [("C", c)]
    again = bank.request_debit(ledger, "ota", JUNE)
    assert (again.total, failures(ledger)) == (c, [])
    bank.cancel_request(ledger, again.id, "never sent")
    assert failures(ledger) == [("C", c)]

    assert ledger.verify().ok
    ledger.rebuild()
    assert failures(ledger) == [("C", c)]
    assert all(entry.summary.ja for entry in ledger.history())


def test_an_interrupted_result_is_finished_by_the_same_file(ledger, desk, monkeypatch):
    totals = [debit_customer(desk, name)["total"] for name in "ABC"]
    sent = bank.request_file(ledger, bank.request_debit(ledger, "ota", MAY).id)
    assert amounts(sent) == totals
    monkeypatch.setattr(results, "BATCH", 2)

    def stop(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bank.apply_result(ledger, answer(sent, "010"), "result.txt", progress=stop)
    assert bank.list_requests(ledger)[0].status == "applying"
    with pytest.raises(Refusal, match="partly applied"):
        bank.request_debit(ledger, "ota", JUNE)
    with pytest.raises(Refusal, match="this file differs"):
        bank.apply_result(ledger, answer(sent, "000"), "other.txt")

    assert bank.apply_result(ledger, answer(sent, "010"), "result.txt").request.status == "closed"
    assert [desk.balance(customer=name) for name in "ABC"] == [0, totals[1], 0]
    assert len(list(ledger.history(kinds=["debit.failed"]))) == 1


def test_a_request_is_listed_after_five_days_with_no_result_and_then_its_failures_are(
    ledger, desk, clock
):
    total, day = debit_customer(desk, "A")["total"], date(2026, 11, 26)
    request = bank.request_debit(ledger, "ota", day)

    def listed():
        sections = (s for s in ledger.work_list() if s.kind.startswith("debit"))
        return [(t.kind, t.on, t.amount) for section in sections for t in section.tasks]

    assert listed() == []
    clock.now += timedelta(days=1)
    assert listed() == [("debit_result", day, total)]
    bank.apply_result(ledger, answer(bank.request_file(ledger, request.id), "1"), "result.txt")
    assert listed() == [("debit_failed", day, total)]


def once(work):
    """A progress callback that does this the first time. It would wait if the lock were held."""
    waiting = [work]
    return lambda *_: waiting and waiting.pop()()


def test_a_request_and_its_cancellation_allow_for_what_is_entered_meanwhile(ledger, desk):
    a, b, c = (debit_customer(desk, name)["total"] for name in "ABC")
    desk.pay("2025-05-12", c, customer="C")

    def clerks():
        desk.pay("2025-05-13", 1000, customer="A")
        desk.do("end_mandate", customer="B", company="ota", on="2025-05-13")
        debit_customer(desk, "D")

    request = bank.request_debit(ledger, "ota", MAY, progress=once(clerks))
    assert amounts(bank.request_file(ledger, request.id)) == [a - 1000, b]
    assert [one.customer for one in ledger.history(kinds=["debit.asked"])] == ["D", "A"]
    pay = once(lambda: desk.pay("2025-05-14", 500, customer="A"))
    bank.cancel_request(ledger, request.id, "never sent", progress=pay)
    assert bank.request_debit(ledger, "ota", MAY).total == a - 1500 + b
    assert ledger.verify().faults == ()


def test_a_request_made_meanwhile_is_not_repeated(ledger, desk):
    debit_customer(desk, "A")
    other = once(lambda: bank.request_debit(ledger, "ota", JUNE))
    with pytest.raises(Refusal):
        bank.request_debit(ledger, "ota", MAY, progress=other)
    assert len(list(ledger.history(kinds=["debit.asked"]))) == len(bank.list_requests(ledger)) == 1


def test_a_result_applied_by_two_at_once_is_entered_once(ledger, desk, monkeypatch):
    totals = [debit_customer(desk, name)["total"] for name in "ABC"]
    result = answer(bank.request_file(ledger, bank.request_debit(ledger, "ota", MAY).id), "001")
    monkeypatch.setattr(results, "BATCH", 1)
    other = once(lambda: bank.apply_result(ledger, result, "result.txt"))
    bank.apply_result(ledger, result, "result.txt", progress=other)
    assert [desk.balance(customer=name) for name in "ABC"] == [0, 0, totals[2]]
    assert len(list(ledger.history(kinds=["debit.failed"]))) == 1
