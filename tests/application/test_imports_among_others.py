"""An import decides its rows outside the write lock, so others may write before it stores them."""

from datetime import date

import pytest

from yakkan.application.importing import storing
from yakkan.application.unit_of_work.batches import Batches
from yakkan.domain.refusal import Refusal

from support import Desk
from support.faults import APR11, JUN10, MAY10, assert_sound, contents, opened
from support.money import OTA
from support.tables import Office, counts, events, faults

HOMES = "ABC"
either_way = pytest.mark.parametrize("partial", [False, True], ids=["whole", "partial"])


@pytest.fixture
def office(ledger, desk, tmp_path, monkeypatch):
    """Three homes, billed for May, and a task for each."""
    monkeypatch.setattr(storing, "ROWS_PER_TASK", 1)
    for name in HOMES:
        desk.new_supply(OTA, APR11, point=name, customer=name)
        desk.read(MAY10, 130, name)
    desk.bill(MAY10, None)
    return Office(ledger, tmp_path)


@pytest.fixture(params=["early", "at the last moment"])
def meanwhile(request, monkeypatch, address):
    """Has a clerk work once every row is decided, before or after the last look without the lock."""

    def arrange(work):
        waiting, decide, look = [work], Batches._decisions, Batches.bring_up_to_date

        def interrupt():
            if waiting:
                with opened(address) as other:
                    waiting.pop()(Desk(other))

        def decisions(self, tasks, writing):
            decided = list(decide(self, tasks, writing))
            if writing or request.param == "early":
                interrupt()
            return iter(decided)

        monkeypatch.setattr(Batches, "_decisions", decisions)
        monkeypatch.setattr(Batches, "bring_up_to_date", lambda self: (look(self), interrupt()))

    return arrange


def june(office, **options):
    return office.readings(*(f"{name},{JUN10},160" for name in HOMES), **options)


def recorded(ledger, topic):
    return [event for event in events(ledger) if event.topic == topic]


@either_way
def test_a_reading_entered_meanwhile_turns_its_row_bad(office, ledger, meanwhile, partial):
    meanwhile(lambda desk: desk.read(JUN10, 155, "B"))
    result = june(office, partial=partial)
    assert faults(result) == [(3, "date", "invalid_state")]
    assert (result.stored, result.imported, result.withheld) == (
        (True, 2, 0) if partial else (False, 0, 2)
    )
    read = [one.reading for one in recorded(ledger, "meter.read")[3:]]
    assert read == ([155, 160, 160] if partial else [155])
    assert_sound(ledger)


@either_way
def test_the_same_reading_entered_meanwhile_is_not_stored_twice(office, ledger, meanwhile, partial):
    meanwhile(lambda desk: desk.read(JUN10, 160, "B"))
    assert counts(june(office, partial=partial)) == (2, 1, 0)
    assert ledger.bill().issued == 3
    assert_sound(ledger)


def test_a_point_registered_meanwhile_turns_its_row_good(office, ledger, meanwhile):
    meanwhile(lambda desk: desk.new_supply(OTA, APR11, point="N", customer="N"))
    assert counts(office.readings(f"A,{JUN10},160", f"N,{MAY10},120", partial=True)) == (2, 0, 0)
    assert_sound(ledger)


@either_way
def test_work_elsewhere_only_moves_the_rows_along_the_log(office, ledger, desk, meanwhile, partial):
    meanwhile(lambda desk: desk.new_supply(OTA, APR11, point="N", customer="N"))
    owed = desk.balance(customer="A")
    rows = (f"{name},2025-05-20,{owed + 100},{name}1" for name in HOMES)
    assert counts(office.payments(*rows, partial=partial)) == (3, 0, 0)
    assert [desk.balance(customer=name) for name in HOMES] == [-100] * 3
    assert_sound(ledger)


def test_a_refusal_names_the_event_where_the_earlier_row_landed(office, ledger, meanwhile):
    meanwhile(lambda desk: desk.new_supply(OTA, APR11, point="N", customer="N"))
    (error,) = office.readings(f"A,{JUN10},160", "A,2025-06-11,161", partial=True).errors
    first = events(ledger)[int(error.values["event"]) - 1]
    assert (first.topic, first.on) == ("meter.read", date(2025, 6, 10))


@either_way
def test_a_calendar_moved_meanwhile_decides_the_month(office, ledger, meanwhile, partial):
    # 27 June is nearer to 10 July than to 10 June, but nearer still to 20 June.
    moved = {"company": "ota", "month": "2025-06", "reading_day": 10, "to": "2025-06-20"}
    meanwhile(lambda desk: desk.do("move_reading_day", **moved))
    assert office.readings(*(f"{name},2025-06-27,160" for name in HOMES), partial=partial).ok
    assert [one.month for one in recorded(ledger, "meter.read")[3:]] == ["2025-06"] * 3
    assert_sound(ledger)


@either_way
def test_a_run_meanwhile_leaves_the_new_readings_due(office, ledger, meanwhile, partial):
    june(office)
    meanwhile(lambda desk: desk.bill(JUN10, None))
    assert office.readings(*(f"{name},2025-07-10,190" for name in HOMES), partial=partial).ok
    assert ledger.verify().faults == ()
    assert ledger.bill().issued == 3
    assert_sound(ledger)


@either_way
def test_a_payment_meets_a_bill_issued_meanwhile(office, ledger, desk, meanwhile, partial):
    june(office)
    meanwhile(lambda desk: desk.bill(JUN10, None))
    rows = (f"{name},2025-06-12,50000," for name in HOMES)
    assert counts(office.payments(*rows, partial=partial)) == (3, 0, 0)
    billed = sum(one.total for one in ledger.invoices() if one.customer == "A")
    assert (len(list(ledger.invoices())), desk.balance(customer="A")) == (6, billed - 50_000)
    assert_sound(ledger)


@either_way
def test_a_payment_entered_meanwhile_is_not_paid_twice(office, ledger, meanwhile, partial):
    meanwhile(lambda desk: desk.pay("2025-05-20", 1000, "B", reference="B1"))
    rows = (f"{name},2025-05-20,1000,{name}1" for name in HOMES)
    assert counts(office.payments(*rows, partial=partial)) == (2, 1, 0)
    assert len(recorded(ledger, "account.payment_recorded")) == 3
    assert_sound(ledger)


@either_way
def test_a_rebuild_meanwhile_leaves_the_views_right(office, ledger, meanwhile, partial):
    meanwhile(lambda desk: desk.ledger.rebuild())
    assert june(office, partial=partial).ok
    meanwhile(lambda desk: desk.ledger.rebuild())
    assert office.payments(*(f"{name},2025-05-20,1000," for name in HOMES), partial=partial).ok
    assert ledger.bill().issued == 3
    assert_sound(ledger)


def test_a_customer_moved_in_after_other_work_keeps_its_details(office, ledger, desk, meanwhile):
    meanwhile(lambda desk: desk.read(JUN10, 160, "A"))
    row = {"company": "ota", "customer": "N", "name": "架空 花子", "balance": 700}
    assert office.load("customers", row | {"balance_on": MAY10}).ok
    assert desk.balance(customer="N") == 700
    assert_sound(ledger)


@either_way
def test_a_dry_run_needs_no_write_lock(office, ledger, address, monkeypatch, partial):
    monkeypatch.setattr("yakkan.adapters.store.database.LOCK_SECONDS", 0.05)
    before = contents(ledger)
    with opened(address) as other, other.runtime.working():
        read = june(office, dry_run=True, partial=partial)
        paid = office.payments("A,2025-05-20,1000,", dry_run=True, partial=partial)
    assert (counts(read), counts(paid), read.stored) == ((3, 0, 0), (1, 0, 0), False)
    assert contents(ledger) == before


@pytest.mark.parametrize("name", ["missing/rejects.csv", "rejects.txt"])
def test_no_batch_is_committed_if_the_rejects_cannot_be_written(office, ledger, tmp_path, name):
    before = events(ledger)
    with pytest.raises((OSError, Refusal), match="rejects"):
        office.readings(f"A,{JUN10},160", f"B,{JUN10},1", partial=True, rejects=tmp_path / name)
    assert events(ledger) == before
