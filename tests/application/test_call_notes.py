"""Call notes: the text stays out of the log, and a follow-up waits on the work list."""

from datetime import date
from pathlib import Path

import pytest

from yakkan.application import Refusal, call_notes, search
from yakkan.application.commands import CompleteFollowUp, NoteCall
from yakkan.application.unit_of_work import execution
from yakkan.application.unit_of_work.batches import Batches
from yakkan.projections import follow_ups

from support import Desk, yakkan

TEXT = "入院中のため長女へ連絡"


@pytest.fixture(autouse=True)
def customer(desk):
    desk.do("register_customer", customer="C", name="架空 太郎", company="ota")


def note(desk, follow_up_on=None, **fields):
    given = {"customer": "C", "on": "2026-11-20", "text": TEXT, "follow_up_on": follow_up_on}
    return desk.do("note_call", **given | fields)["events"][0]


def due(ledger):
    (section,) = (one for one in ledger.work_list() if one.kind == "follow_up")
    return [(task.customer, str(task.on)) for task in section.tasks]


def test_a_follow_up_is_listed_from_its_day_until_it_is_done(desk, ledger):
    first = note(desk, "2026-12-01")
    note(desk, "2026-12-02")
    note(desk)
    assert due(ledger) == [("C", "2026-12-01")]
    done = desk.do("complete_follow_up", customer="C", on="2026-12-01", call=first)["events"][0]
    assert due(ledger) == []
    assert [one.followed_up_on for one in call_notes(ledger, "C")] == [
        None,
        None,
        date(2026, 12, 1),
    ]
    desk.do("reverse", event=done, reason="too soon")
    assert due(ledger) == [("C", "2026-12-01")]
    desk.do("reverse", event=first, reason="another customer")
    assert (due(ledger), len(call_notes(ledger, "C"))) == ([], 2)
    assert ledger.verify().ok


def test_what_cannot_be_is_refused(desk):
    done = {"customer": "C", "on": "2026-11-25"}

    def why(**fields):
        return desk.refused("complete_follow_up", **done | fields)["message"]

    plain = note(desk)
    assert "no call of C is waiting" in why()
    assert "no day to follow up" in why(call=plain)
    assert "no call note at event 1" in why(call=1)
    one, other = note(desk, "2026-11-21"), note(desk, "2026-11-22")
    assert f"{one}, {other}" in why()
    assert "before the call, on 2026-11-20" in why(call=one, on="2026-11-19")
    desk.do("complete_follow_up", call=one, **done)
    assert "followed up on 2026-11-25" in why(call=one)
    for wrong in ({"follow_up_on": "2026-11-24"}, {"on": "2026-12-02"}, {"company": "chuen"}):
        refused = desk.refused("note_call", text=TEXT, **done | wrong)
        assert [found["field"] for found in refused["findings"]] == [*wrong]


def test_notes_are_shown_as_of_a_day_and_as_known_then(desk, ledger, clock):
    note(desk, "2026-11-21", text="first")
    then = clock()
    note(desk, text="entered late", on="2026-11-01")
    desk.do("complete_follow_up", customer="C", on="2026-11-22")

    def shown(**when):
        return [(one.text, bool(one.followed_up_on)) for one in call_notes(ledger, "C", **when)]

    assert shown() == [("first", True), ("entered late", False)]
    assert shown(known_at=then) == [("first", False)]
    assert shown(as_of=date(2026, 11, 19)) == [("entered late", False)]


def test_another_company_sees_nothing_of_a_shared_customers_note(desk, ledger):
    desk.new_supply("tsuyama/general", "2026-10-11")
    assert (
        "ota, tsuyama"
        in desk.refused("note_call", customer="C", on="2026-11-20", text="?")["message"]
    )
    event = note(desk, "2026-11-21", company="ota")
    rival = Desk(ledger.acting_as("rival", "admin", ["tsuyama"]))
    assert call_notes(rival.ledger, "C") == due(rival.ledger) == []
    for subject in ({"customer": "C"}, {}):
        assert event not in [entry.event for entry in rival.ledger.history(**subject)]
    done = {"customer": "C", "on": "2026-11-22", "call": event}
    assert rival.refused("complete_follow_up", **done)["code"] == "not_found"
    assert rival.refused("reverse", event=event, reason="?")["code"] == "not_found"
    note(rival, text="ours")
    assert [(one.company, one.text) for one in call_notes(rival.ledger, "C")] == [
        ("tsuyama", "ours")
    ]
    with pytest.raises(Refusal, match="clerk"):
        ledger.acting_as("a", "auditor").execute(NoteCall(customer="C", on="2026-11-20", text="?"))


def test_the_text_is_kept_in_one_place_and_goes_on_erasure(desk, ledger, clock, address, database):
    note(desk, "2026-11-21", id="once")
    desk.do("reverse", event=note(desk), reason="twice")
    then = clock()

    def on_disk():
        files = Path(address).parent.glob("ledger.db*")
        return any(TEXT.encode() in path.read_bytes() for path in files)

    assert search(ledger, "入院") == []
    assert not [entry for entry in ledger.history() if "入院" in entry.model_dump_json()]
    assert database != "sqlite" or on_disk()
    desk.do("erase_customer", customer="C", reason="asked")
    assert database != "sqlite" or not on_disk()
    assert call_notes(ledger, "C") == call_notes(ledger, "C", known_at=then) == due(ledger) == []
    assert (
        "erased" in desk.refused("note_call", customer="C", on="2026-11-20", text=TEXT)["message"]
    )
    assert ledger.verify().ok


@pytest.mark.parametrize("damage", ["lost", "spare"])
def test_verify_finds_a_wrong_follow_up_and_rebuild_mends_it(desk, ledger, damage):
    note(desk, "2026-11-21")
    spare = follow_ups.Row("C", 7, "ota", date(2026, 1, 1), date(2026, 1, 2))
    with ledger.runtime.working() as work:
        held = follow_ups.VIEW.of(work.tx, ["C"])
        follow_ups.VIEW.replace(work.tx, ["C"], [] if damage == "lost" else [*held, spare])
    assert ["follow_ups" in fault.message for fault in ledger.verify().faults] == [True]
    ledger.rebuild()
    assert ledger.verify().ok and due(ledger) == [("C", "2026-11-21")]


def _call(work, task):
    customer, is_done = task
    about = {"customer": customer, "on": date(2026, 11, 20)}
    execution.perform(work, NoteCall(text=customer, follow_up_on=about["on"], **about), "tester")
    if is_done:
        execution.perform(work, CompleteFollowUp(**about), "tester")


def test_a_batch_that_is_stored_further_on_keeps_each_text_with_its_event(desk, ledger):
    for name in "DE":
        desk.do("register_customer", customer=name, name="架空", company="ota")
    batch = Batches(ledger.runtime, _call, "note_call")
    list(batch.decide_all([("C", False), ("D", False), ("E", True)]))
    with ledger.runtime.working() as work:
        list(batch.store_all(work))
    batch.close()
    assert [one.text for name in "CDE" for one in call_notes(ledger, name)] == [*"CDE"]
    assert [customer for customer, _ in due(ledger)] == ["C", "D"]
    assert ledger.verify().ok


def test_the_command_line_notes_and_shows_a_call(address):
    day = date(2026, 1, 5)
    run = ("--db", address, "customer")
    assert yakkan(*run, "note", "C", TEXT, "--on", day, "--follow-up-on", day).status == 0
    assert yakkan(*run, "followed-up", "C", "--on", day).status == 0
    assert TEXT in yakkan(*run, "show", "C").out
    (shown,) = yakkan("--json", *run, "show", "C").lines
    assert [(one["text"], one["followed_up_on"]) for one in shown["notes"]] == [(TEXT, f"{day}")]
