"""Booked work: what may be booked, what closes it, and where papers go afterwards."""

from datetime import date

import pytest

from yakkan.application import Refusal, printing
from yakkan.application.commands import CompleteWork

OUT = {"supply_point": "P", "kind": "move_out"}
IN = {"supply_point": "P", "kind": "move_in"}
FORWARD = {"forwarding_postal_code": "000-0001", "forwarding_address": "架空市転居町9"}


@pytest.fixture
def home(desk):
    """C has lived at P since 11 April 2025, and D is known. Today is 1 December 2026."""
    desk.new_supply("ota/hot-plan", "2025-04-11")
    desk.do("register_customer", customer="D", name="見本 次郎")
    desk.read("2025-05-10", 130)
    return desk


def book(desk, kind, day, on="2025-05-20", **fields):
    return desk.do("book_work", supply_point="P", kind=kind, day=day, on=on, **fields)


def booked(desk):
    return [(one.kind, str(one.day)) for one in desk.ledger.bookings()]


def section(desk, kind):
    return next(one for one in desk.ledger.work_list() if one.kind == kind)


def test_out_and_in_on_one_day_bill_only_once_their_results_are_in(home):
    home.bill("2025-05-31")
    book(home, "move_out", "2025-05-25", slot="morning")
    book(home, "move_in", "2025-05-25", customer="D", hours="９:30〜11:00")
    assert [one.slot for one in home.ledger.bookings("2025-05-25")] == ["morning", "09:30-11:00"]
    assert home.bill("2025-06-30")["documents"] == []
    assert section(home, "work_overdue").count == 2

    home.do("complete_work", **OUT, reading=140)
    home.do("complete_work", **IN, reading=140)
    home.read("2025-06-10", 147)
    documents = home.bill("2025-06-30")["documents"]
    assert [(d["customer"], d["period_start"], d["period_end"], d["usage"]) for d in documents] == [
        ("C", "2025-05-11", "2025-05-25", "10"),
        ("D", "2025-05-26", "2025-06-10", "7"),
    ]
    assert booked(home) == []
    assert home.ledger.verify().ok


def test_an_impossible_booking_is_refused_with_what_it_contradicts(home):
    def refused(kind, **fields):
        return home.refused("book_work", supply_point="P", kind=kind, day="2026-12-10", **fields)

    assert "supplied since 2025-04-11" in refused("restart")["message"]
    assert "supplied since 2025-04-11" in refused("move_in", customer="D")["message"]
    assert refused("move_in")["message"].startswith("customer:")
    assert refused("stop", reason="agreement")["message"].startswith("reason:")
    assert refused("stop", reason="customer", **FORWARD)["message"].startswith("forwarding_")
    assert refused("exchange", hours="12:00-10:00")["message"].startswith("hours:")
    assert "is C" in refused("move_out", customer="D")["message"]
    assert "no contract X" in refused("check", contract="X")["message"]
    assert booked(home) == []

    (event,) = book(home, "move_out", "2026-12-05")["events"]
    assert (
        f"vacant from 2026-12-05 (event {event})" in refused("stop", reason="customer")["message"]
    )
    assert "already booked for 2026-12-05" in refused("move_out")["message"]


def test_a_move_out_cannot_pass_the_move_in_behind_it_and_calling_it_off_warns(home):
    book(home, "move_out", "2026-12-05")
    book(home, "move_in", "2026-12-08", customer="D")
    assert (
        "move-in on 2026-12-08" in home.refused("move_booking", **OUT, day="2026-12-09")["message"]
    )
    (moved,) = home.do("move_booking", **OUT, day="2026-12-08")["events"]
    assert booked(home) == [("move_out", "2026-12-08"), ("move_in", "2026-12-08")]
    home.do("reverse", event=moved, reason="misheard")
    assert booked(home)[0] == ("move_out", "2026-12-05")

    (warning,) = home.do("call_off_booking", **OUT)["warnings"]
    assert "move-in on 2026-12-08 cannot be done" in warning["en"]
    assert [one.conflict.en for one in home.ledger.bookings()] == [warning["en"]]


def test_the_ordinary_command_closes_a_booking_and_its_reversal_reopens_it(home):
    book(home, "move_out", "2025-05-25")
    ended = home.do("end_supply", supply_point="P", on="2025-05-26", reading=140)["events"][-1]
    assert f"done (event {ended})" in home.refused("complete_work", **OUT, reading=140)["message"]
    home.do("reverse", event=ended, reason="wrong home")
    assert booked(home) == [("move_out", "2025-05-25")]


def test_a_late_entry_of_an_old_stop_leaves_the_booked_ones_open(home):
    book(home, "stop", "2026-12-05", on="2026-12-01", reason="customer")
    old = {"on": "2025-05-12", "reading": 131, "reason": "customer", "resumed_on": "2025-05-30"}
    home.do("stop_supply", supply_point="P", **old)
    assert booked(home) == [("stop", "2026-12-05")]


def test_a_stop_for_non_payment_warns_when_booked_and_keeps_its_rules_when_done(home):
    home.bill("2025-05-31")
    (warning,) = book(home, "stop", "2026-12-01", reason="non_payment")["warnings"]
    assert "notices" in warning["en"]
    book(home, "restart", "2026-12-03")
    result = {"supply_point": "P", "kind": "stop", "reading": 400}
    assert "notices" in home.refused("complete_work", **result)["message"]
    with pytest.raises(Refusal, match="supervisor"):
        home.ledger.acting_as("a", "clerk").execute(CompleteWork(**result, override="agreed"))
    home.do("complete_work", **result, override="agreed")
    assert booked(home) == [("restart", "2026-12-03")]


def test_an_exchange_and_a_check(home):
    home.do("amend_supply_point", supply_point="P", on="2025-05-01", meter_expires="2026-10")
    (warning,) = book(home, "exchange", "2026-11-30")["warnings"]
    assert "expires in 2026-10" in warning["en"]
    assert "booked for 2026-11-30" in section(home, "meter_expired").tasks[0].message.en
    exchange = {"supply_point": "P", "kind": "exchange", "reading": 500}
    assert home.refused("complete_work", **exchange)["message"].startswith("new_reading:")
    home.do("complete_work", **exchange, new_reading=0, meter_expires="2036-10")
    assert section(home, "meter_expired").count == 0

    book(home, "check", "2025-06-01", contract="K")
    home.do("complete_work", supply_point="P", kind="check", result="confirmed")
    (entry,) = home.ledger.history(supply_point="P", kinds=["contract.inspected"])
    assert (entry.on, booked(home)) == (date(2025, 6, 1), [])


def test_papers_follow_the_leaver_and_a_reprint_stays_as_issued(home):
    def sent_to(document):
        to = printing.paper_for(home.ledger, printing.Wanted("document", document["number"]))
        return to.recipient.postal_code, to.recipient.address

    book(home, "move_out", "2025-05-25", **FORWARD)
    (before,) = home.bill("2025-05-31")["documents"]
    home.do("end_supply", supply_point="P", on="2025-05-25", reading=140)
    (last,) = home.bill("2025-05-31")["documents"]
    home.do("change_customer", customer="C", address="架空市その後町2")
    home.do("correct_reading", supply_point="P", on="2025-05-25", reading=141, reason="misread")
    (correction,) = home.bill("2025-05-31")["documents"]
    assert sent_to(before) == (None, "架空市1-1")
    assert sent_to(last) == ("000-0001", "架空市転居町9")
    assert sent_to(correction) == (None, "架空市その後町2")


def test_a_contact_stays_out_of_the_log_and_goes_with_its_customer(home):
    book(home, "move_out", "2026-12-05")
    book(home, "move_in", "2026-12-05", customer="D", contact_name="立会 三郎", remark="犬に注意")
    home.do("move_booking", **IN, contact_telephone="000-1")
    (one,) = home.ledger.bookings(customer="D")
    assert (one.contact_name, one.contact_telephone) == ("立会 三郎", "000-1")
    assert "立会" not in "".join(e.model_dump_json() for e in home.ledger.history(supply_point="P"))
    assert home.ledger.acting_as("rival", "admin", ["tsuyama"]).bookings() == []

    home.do("erase_customer", customer="D", reason="asked")
    (one,) = home.ledger.bookings(customer="D")
    assert (one.name, one.contact_name, one.contact_telephone, one.remark) == (None,) * 4
