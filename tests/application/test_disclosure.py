"""What the Act's rules 13 and 14 make owed, and when a paper counts as given."""

from datetime import date

from yakkan.application.disclosure import disclosures_of, owed_disclosures
from yakkan.domain.tariff.events import RulesRevised
from yakkan.domain.tariff.revisions import REVISIONS

PLAN = "ota/hot-plan"


def owed(ledger):
    found = owed_disclosures(ledger)
    return [(one.paper, one.purpose, one.customer, one.contract, str(one.since)) for one in found]


def give(desk, paper, on, method="hand", **fields):
    fields = {"supply_point": "P", "paper": paper, "on": on, "method": method} | fields
    return desk.attempt("record_disclosure", **fields)


def give_both(desk, on, **fields):
    for paper in ("explanation", "document"):
        assert give(desk, paper, on, **fields)["ok"]


def consent(desk, form, on, **fields):
    return desk.attempt("record_consent", supply_point="P", form=form, on=on, **fields)


def warned(result):
    return {one["sentence"] for one in result["warnings"]}


def test_a_move_in_owes_both_papers_until_given_and_again_if_reversed(ledger, desk):
    desk.new_supply("ota/general", "2026-11-02")
    both = [(paper, "new", "C", None, "2026-11-02") for paper in ("explanation", "document")]
    assert owed(ledger) == both
    counts = {one.kind: one.count for one in ledger.work_list(limit=0)}
    assert (counts["explanation_owed"], counts["document_owed"]) == (1, 1)
    assert "disclosure.late" in warned(give(desk, "explanation", "2026-11-03"))
    assert "2026-11-02" in give(desk, "document", "2026-11-01", customer="C")["message"]
    given = give(desk, "document", "2026-11-03", "post")
    assert owed(ledger) == []
    assert given["lacking"] == ["address", "telephone", "standard_heat_mj"]
    desk.do("reverse", event=given["events"][0], reason="another customer's")
    assert owed(ledger) == both[1:]
    assert ledger.verify().ok


def test_an_explanation_before_the_application_serves_that_plan_only(ledger, desk):
    desk.register("ota")
    early = give(desk, "explanation", "2026-10-01", customer="C", plan=PLAN)
    assert "starts_on" in early["lacking"]
    assert "disclosure.late" not in warned(early)
    desk.apply(PLAN, "2026-10-02")
    assert owed(ledger) == []
    assert give(desk, "document", "2026-10-03", contract="K")["code"] == "invalid_state"
    desk.move_in("2026-10-04")  # On the general tariff, until the approval.
    desk.do("approve", contract="K", on="2026-10-05")
    assert owed(ledger) == [
        ("explanation", "new", "C", None, "2026-10-04"),
        ("document", "new", "C", None, "2026-10-04"),
        ("document", "new", "C", "K", "2026-10-05"),
    ]


def test_a_withdrawn_application_and_an_ended_supply_owe_nothing(ledger, desk):
    desk.new_supply("ota/general", "2026-10-01")
    give_both(desk, "2026-10-01")
    desk.apply(PLAN, "2026-10-02")
    assert owed(ledger) == [("explanation", "new", "C", "K", "2026-10-02")]
    desk.do("withdraw", contract="K", on="2026-10-03")
    desk.do("end_supply", supply_point="P", on="2026-10-05", reading=100)
    assert owed(ledger) == []
    desk.move_in("2026-11-01")  # The papers of the first stay do not serve the second.
    assert [one[4] for one in owed(ledger)] == ["2026-11-01"] * 2


def test_a_change_of_name_owes_the_papers_of_the_plan_in_force(ledger, desk):
    desk.new_supply(PLAN, "2026-10-01")
    give_both(desk, "2026-10-01")
    desk.do("register_customer", customer="D", name="架空 次郎")
    desk.do("transfer_supply", supply_point="P", customer="D", on="2026-11-01", reason="inherited")
    assert owed(ledger) == [(p, "new", "D", "K", "2026-11-01") for p in ("explanation", "document")]
    give_both(desk, "2026-11-01")
    assert owed(ledger) == []


def test_a_type_change_may_be_explained_first_in_short(ledger, desk):
    desk.new_supply("tsuyama/summer-ac-1", "2026-06-11")
    give_both(desk, "2026-06-11")
    change = {"contract": "K", "purpose": "change", "short": True}
    other = "tsuyama/summer-ac-2"
    assert "13(3)" in give(desk, "explanation", "2026-07-01", plan=other, **change)["message"]
    consent(desk, "short", "2026-07-01")
    assert give(desk, "explanation", "2026-07-01", plan=other, **change)["ok"]
    desk.do("change_type", contract="K", plan=other, on="2026-07-02", override="asked")
    assert owed(ledger) == [("document", "change", "C", "K", "2026-07-02")]
    assert give(desk, "document", "2026-07-03", **change)["ok"]
    assert owed(ledger) == []


def test_a_renewal_is_owed_with_or_without_the_job(ledger, desk):
    desk.new_supply(PLAN, "2025-10-01")  # Ota's term ends on 31 March.
    give_both(desk, "2025-10-01")
    expected = [
        ("explanation", "renewal", "C", "K", "2026-02-15"),
        ("document", "renewal", "C", "K", "2026-04-01"),
    ]
    assert owed(ledger) == expected
    desk.do("renew")
    assert owed(ledger) == expected
    renewal = {"contract": "K", "purpose": "renewal"}
    consent(desk, "oral", "2026-03-01")
    assert give(desk, "explanation", "2026-03-01", "telephone", **renewal)["ok"]
    assert owed(ledger) == expected[1:]  # Rule 13(5)(ii): no paper need follow.
    assert not give(desk, "document", "2026-03-31", **renewal)["ok"]
    assert "14(3)" in give(desk, "document", "2026-04-01", short=True, **renewal)["message"]
    assert give(desk, "document", "2026-04-01", **renewal)["ok"]
    assert owed(ledger) == []


def test_a_form_needs_a_consent_that_stands_on_its_day(ledger, desk):
    desk.new_supply("ota/general", "2026-11-02")
    assert consent(desk, "electronic", "2026-11-02", withdrawn=True)["code"] == "invalid_state"
    agreed = consent(desk, "electronic", "2026-11-04")
    assert consent(desk, "electronic", "2026-11-05")["events"] == []
    assert "Article 15(2)" in give(desk, "document", "2026-11-03", "email")["message"]
    assert give(desk, "document", "2026-11-05", "email")["ok"]
    consent(desk, "electronic", "2026-11-05", withdrawn=True)
    assert "withdrawn on 2026-11-05" in give(desk, "explanation", "2026-11-06", "web")["message"]
    assert [one[0] for one in owed(ledger)] == ["explanation"]
    desk.do("reverse", event=agreed["events"][0], reason="never said")
    assert len(owed(ledger)) == 2
    assert give(desk, "document", "2026-11-06", short=True)["code"] == "invalid_input"
    assert give(desk, "document", "2026-11-06", "telephone")["code"] == "invalid_input"


def test_the_paper_must_follow_a_telephone_call(ledger, desk):
    desk.new_supply("ota/general", "2026-11-02")
    assert "13(5)" in give(desk, "explanation", "2026-11-02", "telephone")["message"]
    consent(desk, "oral", "2026-11-02")
    assert "disclosure.paper_follows" in warned(
        give(desk, "explanation", "2026-11-02", "telephone")
    )
    assert len(owed(ledger)) == 2
    assert "disclosure.late" not in warned(give(desk, "explanation", "2026-11-05", "post"))
    assert [one.paper for one in disclosures_of(ledger, "P").owed] == ["document"]


def test_nothing_is_owed_for_what_was_carried_over_or_recorded_before_an_upgrade(ledger, desk):
    desk.new_supply(PLAN, "2024-10-01", point="OLD", contract="L")
    with ledger.runtime.working() as work:
        work.record(RulesRevised(on=date(2026, 11, 1), rules=REVISIONS))
    ledger.rebuild()
    desk.register("ota")
    desk.do("carry_over_supply", supply_point="P", customer="C", on="2026-11-10", reading=7)
    about = {"supply_point": "P", "customer": "C", "plan": PLAN}
    desk.do("carry_over_contract", contract="K", starts_on="2020-04-11", **about)
    assert owed(ledger) == []
    assert "contract_day" in give(desk, "document", "2026-11-20", contract="K")["lacking"]


def test_routine_readings_and_a_moved_calendar_leave_the_view_true(ledger, desk):
    desk.new_supply("tomakomai/eco-home", "2024-10-11")
    for n, month in enumerate(["2024-11", "2024-12", *(f"2025-{m:02}" for m in range(1, 12))]):
        desk.read(f"{month}-12", 110 + 10 * n)
        desk.bill(f"{month}-28")
    desk.do(
        "move_reading_day", company="tomakomai", month="2026-10", reading_day=10, to="2026-10-13"
    )
    assert ("document", "renewal", "C", "K", "2025-10-11") in owed(ledger)
    assert ledger.verify().ok
