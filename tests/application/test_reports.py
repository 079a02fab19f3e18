"""Statements, receivables, the overdue list, the monthly close and the work list."""

from decimal import Decimal

import pytest

from yakkan.domain.refusal import Refusal

from support.money import (
    APR11,
    CHUEN,
    COGEN,
    JUL10,
    JUN10,
    MAY10,
    OTA,
    billed,
    correct,
    day,
    late,
    reverse,
    surcharge,
    tax,
    yen,
)

MAY, JUNE, BILL = yen(COGEN, 60), yen(COGEN, 50), yen(OTA, 30)


def test_a_statement_runs_from_its_opening_to_its_closing_balance(desk, ledger):
    billed(desk, COGEN, 60, 50)
    desk.pay("2025-06-05", MAY)
    (statement,) = ledger.statements("C", since=day("2025-06-01"), as_of=day("2025-08-01"))
    extra = surcharge(MAY)
    assert [(line.kind, line.amount, line.balance) for line in statement.lines] == [
        ("payment", -MAY, 0),
        ("late_charge", extra, extra),
        ("invoice", JUNE, extra + JUNE),
    ]
    assert (statement.opening, statement.closing, statement.overdue) == (MAY, extra + JUNE, JUNE)


def test_receivables_age_from_the_due_date_and_views_agree_with_the_log(desk, ledger, clock):
    billed(desk, OTA, 30, 30, 30)  # Due on 9 June, 10 July and 12 August.
    billed(desk, OTA, 30, point="Q", customer="D")
    desk.pay(JUN10, 1000)
    desk.pay(JUN10, BILL + 7, customer="D")

    def ages(on):
        row = next(ledger.receivables("ota", as_of=day(on)))
        return row.not_due, row.days_1_30, row.days_31_60, row.days_61_90, row.over_90

    assert ages("2025-06-09") == (BILL, 0, 0, 0, 0)
    assert ages("2025-07-09") == (BILL, BILL - 1000, 0, 0, 0)
    assert ages("2025-07-10") == (2 * BILL, 0, BILL - 1000, 0, 0)
    assert ages("2025-09-08") == (0, BILL, BILL, 0, BILL - 1000)
    now = list(ledger.receivables())
    assert [(row.balance, row.credit) for row in now] == [(3 * BILL - 1000, 0), (-7, 7)]
    assert list(ledger.receivables(known_at=clock())) == now


def test_the_overdue_list_counts_reminders_that_stand(desk, ledger):
    billed(desk, OTA, 30, 30)
    desk.refused("record_reminder", customer="C", on="2025-06-09")
    desk.do("record_reminder", customer="C", on="2025-06-20")
    reverse(desk, desk.do("record_reminder", customer="C", on="2025-06-25"))
    (row,) = ledger.overdue()
    assert (row.overdue, row.bills, row.oldest_due_on) == (2 * BILL, 2, day("2025-06-09"))
    assert (row.reminders, row.last_reminded_on) == (1, day("2025-06-20"))
    desk.pay("2025-08-01", 2 * BILL)
    assert list(ledger.overdue()) == []


def test_the_close_balances_to_the_yen(desk, ledger):
    desk.do("post_subsidy", month="2025-06", amount="7.5")
    billed(desk, COGEN, 60, 50)
    billed(desk, CHUEN, 30, point="Q", customer="D")
    billed(desk, OTA, 30, 30, point="R")
    desk.pay("2025-06-05", MAY, company="chuen")
    desk.pay("2025-05-20", yen(CHUEN, 30), customer="D")
    correct(desk, MAY10, 120, point="Q")
    desk.bill("2025-06-15", "Q")
    desk.do("refund", customer="D", on="2025-06-16", amount=100)
    desk.do("write_off", customer="C", company="chuen", on="2025-06-30", amount=40, reason="x")
    desk.do("open_balance", customer="C", company="chuen", on="2025-06-30", amount=3)

    close, june = ledger.monthly_close("chuen", "2025-06"), yen(COGEN, 50, extra="-7.5")
    less = yen(CHUEN, 20) - yen(CHUEN, 30)
    assert [(row.plan, row.usage, row.total, row.tax) for row in close.by_plan] == [
        (COGEN, 50, june, tax(june)),
        (CHUEN, -10, less, tax(yen(CHUEN, 20)) - tax(yen(CHUEN, 30))),
        ("late_charge", 0, surcharge(MAY), tax(late(MAY)) - tax(MAY)),
    ]
    assert (close.subsidised_usage, close.subsidy_to_reclaim) == (50, Decimal(375))
    assert (close.payments, close.refunds, close.write_offs, close.carried_in) == (MAY, 100, 40, 3)
    assert (close.opening, close.closing) == (MAY, june + less + surcharge(MAY) + 100 - 40 + 3)
    assert close.balanced


def test_a_recorded_close_stays_fixed_and_the_next_shows_what_came_late(desk, ledger):
    billed(desk, OTA, 30)
    closed = ledger.close_month("ota", "2025-05")
    desk.pay("2025-05-20", 1000)
    billed(desk, OTA, 40, point="Q", customer="D")
    assert ledger.monthly_close("ota", "2025-05") == ledger.close_month("ota", "2025-05") == closed
    assert ledger.monthly_close("ota", "2025-05", afresh=True).closing == BILL + yen(OTA, 40) - 1000
    june = ledger.monthly_close("ota", "2025-06")
    assert june.prior_adjustments == yen(OTA, 40) - 1000
    assert [(row.plan, row.total, row.tax) for row in june.prior_by_plan] == [
        (OTA, yen(OTA, 40), tax(yen(OTA, 40)))
    ]
    with pytest.raises(Refusal, match="not ended"):
        ledger.close_month("ota", "2026-12")


def test_a_payment_to_the_wrong_company_stays_in_its_close_after_it_is_reversed(desk, ledger):
    billed(desk, OTA, 30)
    mistake = desk.pay("2025-05-20", 1000, company="chuen")
    closed = ledger.close_month("chuen", "2025-05")
    reverse(desk, mistake)
    ledger.rebuild()
    assert ledger.monthly_close("chuen", "2025-05") == closed
    assert desk.pay(JUN10, BILL)["account"]["balance"] == 0
    assert desk.pay(JUN10, 1)["account"]["by_company"] == {"chuen": 0, "ota": -1}


def test_a_bill_issued_after_its_month_was_closed_reaches_exactly_one_close(desk, ledger):
    desk.do("post_subsidy", month="2025-05", amount=10)
    billed(desk, OTA, 30)
    closes = [ledger.close_month("ota", month) for month in ("2025-05", "2025-06")]
    billed(desk, OTA, 40, point="Q", customer="D")
    closes += [ledger.close_month("ota", month) for month in ("2025-07", "2025-08")]
    assert [close.prior_subsidy_to_reclaim for close in closes] == [0, 0, 400, 0]
    assert [len(close.prior_by_plan) for close in closes] == [0, 0, 1, 0]
    assert ledger.monthly_close("ota", "2025-07") == closes[2]


def test_the_work_list_has_every_section(desk, ledger, clock):
    billed(desk, OTA, 20, 20, 20, 101)
    desk.register("innoshima", point="I")
    desk.apply("innoshima/gch", APR11, "KI", point="I")
    desk.new_supply("tomakomai/eco-home", "2026-01-11", point="T", contract="KT")
    desk.do("report_equipment_removal", contract="KT", on="2026-02-01", removed_on="2026-02-01")
    desk.new_supply(OTA, APR11, point="V", customer="D")
    desk.read(MAY10, 130, point="V")
    desk.do("end_supply", supply_point="V", on="2025-05-01", reading=120)

    def listed():
        return {
            s.kind: sorted(t.supply_point or t.customer for t in s.tasks)
            for s in ledger.work_list()
            if s.count
        }

    assert listed() == {
        "application": ["I"],
        "inspection": ["I"],
        "review": ["T"],
        "explanation_owed": ["I", "P", "T", "T"],  # The second T is for its coming renewal.
        "document_owed": ["P", "T"],
        "hold": ["P"],
        "missing_reading": ["P", "T"],
        "unbilled": ["V"],
        "vacant_usage": ["V"],
        "overdue": ["C"],
        "term_ending": ["T"],
    }
    desk.do("review_contract", contract="KT", on="2026-02-02", decision="keep", reason="replaced")
    desk.do("record_inspection", contract="KI", on=MAY10, result="confirmed")
    assert not {"review", "inspection"} & listed().keys()


def test_a_review_is_dated_by_its_fact_and_not_by_the_application(desk, ledger):
    desk.new_supply("innoshima/gch", APR11)
    desk.do("report_equipment_removal", contract="K", on="2026-02-09", removed_on="2026-02-01")
    (task,) = next(s for s in ledger.work_list() if s.kind == "review").tasks
    assert (task.contract, task.on) == ("K", day("2026-02-01"))


def test_a_hold_leaves_the_work_list_once_its_reading_is_corrected(desk, ledger):
    def held():
        return next(section.count for section in ledger.work_list() if section.kind == "hold")

    billed(desk, OTA, 20, 20, 20, 500)
    assert held() == 1
    desk.do("correct_reading", supply_point="P", on="2025-08-10", reading=190, reason="misread")
    assert held() == 0


def test_closes_are_recorded_in_order_from_any_first_month(desk, ledger):
    billed(desk, OTA, 30)
    june = ledger.close_month("ota", "2025-06")
    for month in ("2025-05", "2025-08"):
        with pytest.raises(Refusal, match="2025-07 is next"):
            ledger.close_month("ota", month)
        assert not ledger.monthly_close("ota", month).recorded
    assert ledger.close_month("chuen", "2025-09").recorded  # Each company has its own order.
    assert ledger.close_month("ota", "2025-07").recorded
    assert ledger.close_month("ota", "2025-06") == june


def test_a_bounce_a_credit_note_a_bad_debt_and_its_recovery_each_fall_in_their_month(desk, ledger):
    (invoice,) = billed(desk, OTA, 30)
    payment = desk.pay("2025-05-30", BILL)["events"][-1]
    desk.do("bounce_payment", customer="C", payment=payment, on="2025-06-02")
    desk.do("credit_invoice", invoice=invoice["number"], on=JUL10, amount=1100, reason="outage")
    lost = BILL - 1100
    desk.do("write_off", customer="C", on="2025-08-20", amount=lost, reason="cannot be traced")
    desk.pay("2025-09-05", lost + 50)

    closes = [ledger.close_month("ota", f"2025-{month:02}") for month in range(5, 10)]
    assert [(c.sales, c.credit_notes, c.tax, c.payments, c.bounced) for c in closes] == [
        (BILL, 0, tax(BILL), BILL, 0),
        (0, 0, 0, 0, BILL),
        (-1100, 1100, -100, 0, 0),
        (0, 0, 0, 0, 0),
        (0, 0, 0, lost + 50, 0),
    ]
    assert [(c.write_offs, c.recoveries) for c in closes[2:]] == [(0, 0), (lost, 0), (-lost, lost)]
    assert [[tuple(dict(row).values()) for row in c.bad_debts] for c in closes[2:]] == [
        [],
        [(Decimal("0.1"), lost, tax(lost), 0, 0)],
        [(Decimal("0.1"), 0, 0, lost, tax(lost))],
    ]
    assert [c.closing for c in closes] == [0, BILL, lost, 0, -50]
    assert all(c.balanced and not c.prior_adjustments for c in closes)


def test_credit_is_on_the_work_list_from_moving_out_until_it_is_refunded(desk, ledger):
    def left():
        section = next(one for one in ledger.work_list() if one.kind == "credit_left")
        return [(task.customer, task.company, task.amount) for task in section.tasks]

    billed(desk, OTA, 30)
    desk.pay("2025-05-20", 2 * BILL + 700)
    assert left() == []  # The next bill will use it.
    desk.do("end_supply", supply_point="P", on=JUN10, reading=160)
    desk.bill(JUN10)
    assert left() == [("C", "ota", 700)]
    desk.do("refund", customer="C", on="2025-06-20", amount=700)
    assert left() == []
