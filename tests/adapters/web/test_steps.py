"""The guided forms. Dates come from the tariffs' rules, on a reading day of the 10th."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from yakkan.adapters.web.labels import STEPS

from support import ELIGIBLE
from support.web import ACCOUNT, Visitor

C, P, K = {"customer": "C"}, {"supply_point": "P"}, {"contract": "K"}


def answers(plan):
    spelled = {True: "yes", False: "no"}
    return {
        f"facts.{fact}": spelled[answer] if isinstance(answer, bool) else str(answer)
        for fact, answer in ELIGIBLE[plan].items()
    }


@pytest.mark.parametrize("plan", ELIGIBLE)
def test_the_application_form_asks_what_its_tariff_asks(clerk, desk, plan):
    desk.new_supply(f"{plan.split('/')[0]}/general", "2025-04-11", point="R", customer="E")
    about = {"customer": "E", "supply_point": "R", "plan": plan}
    asked = [name for name in clerk.get("/steps/apply", **about).form() if "." in name]
    assert sorted(asked) == sorted(answers(plan))
    clerk.take("apply", about, contract="L", on="2025-05-01", **answers(plan))
    findings = desk.do("show_contract", contract="L", as_of="2025-05-01")["findings"]
    assert "not_eligible" not in [found["code"] for found in findings]


def test_an_application_shows_its_dates_before_anything_is_recorded(clerk, head):
    before, about = head(), {"customer": "D", "supply_point": "Q"}
    page = clerk.preview("apply", about, on="2025-05-01", **answers("innoshima/gch"))
    assert "適用開始日 2025-05-11 契約期間の満了日 2026-05-10" in page.text
    assert head() == before


def test_an_unanswered_question_is_named_by_its_label(clerk):
    for language in ("ja", "en"):
        page = clerk.preview("apply", {"customer": "D", "supply_point": "Q", "lang": language})
        assert "central_heating" not in page.text and page.status == 200


def test_a_cancellation_shows_the_day_that_its_bar_lifts(clerk):
    page = clerk.preview("cancel", K, on="2025-08-20")
    assert "適用の最終日 2025-08-20 再申込みで適用を開始できる日 2026-08-20" in page.text


@pytest.mark.parametrize("day", ["令和７年７月１日", "R7.7.1", "２０２５／７／１"])
def test_era_dates_and_full_width_digits_are_read(clerk, ledger, day):
    clerk.take("record_payment", C, on=day, amount="１，２３４")
    paid = list(ledger.history(customer="C"))[-1]
    assert (str(paid.on), paid.data["amount"], paid.actor) == ("2025-07-01", 1234, "clerk")


@pytest.mark.parametrize(
    ("typed", "status", "cause"),
    [
        ({"on": "R7.13.1", "reading": "１９０"}, 422, "暦にない日付"),
        ({"on": "R7.7.10", "reading": "-5"}, 422, "0 以上"),
        ({"on": "R7.7.10", "reading": ""}, 422, "入力してください"),
        ({"on": "R7.7.10", "reading": "１５０"}, 409, "下回ります"),
    ],
)
def test_a_refusal_says_why_and_keeps_what_was_typed(clerk, typed, status, cause):
    page = clerk.preview("record_reading", P, note="電話で", **typed)
    assert page.status == status and cause in page.text
    assert page.form().items() >= (typed | {"note": "電話で"}).items()


@pytest.mark.parametrize(
    "text", ["\x00", "9" * 5000, "2098-12-31", "-1", "1"], ids=lambda t: repr(t[:10])
)
def test_no_box_of_any_form_can_be_made_to_fail(app, text):
    admin = Visitor(app, "admin")
    for step in STEPS:
        page = admin.get(f"/steps/{step}", **(P | C if step == "apply" else K))
        empty = {name: text for name, value in page.form().items() if not value}
        answer = admin.send(page, **empty, seen=text)
        assert answer.status in (200, 404, 409, 422), step
        assert answer.form()["text" if step == "note_call" else "note"] == text, step


def test_a_refusal_is_in_english_after_the_switch(clerk):
    clerk.get("/", lang="en")
    assert "is not in the calendar" in clerk.preview("record_reading", P, on="R7.13.1").text


def test_a_form_sent_several_times_at_once_is_recorded_once(clerk, desk):
    owed, preview = desk.balance(), clerk.preview("record_payment", C, amount="1000")
    with ThreadPoolExecutor(4) as pool:
        landed = list(pool.map(clerk.confirm, [preview] * 4))
    assert sorted("done" in page.url.params for page in landed) == [False] * 3 + [True]
    assert all(page.status == 200 for page in landed)
    assert desk.balance() == owed - 1000


def test_a_recorded_form_that_is_sent_with_other_values_says_so(clerk, desk):
    owed, preview = desk.balance(), clerk.preview("record_payment", C, amount="1000")
    clerk.confirm(preview)
    again = clerk.confirm(clerk.send(preview, action="preview", amount="2000"))
    assert again.status == 409 and "別の内容で登録済み" in again.text
    assert desk.balance() == owed - 1000


def test_what_was_changed_after_the_preview_is_previewed_again(clerk, head):
    before = head()
    page = clerk.confirm(clerk.preview("record_payment", C, amount="1000"), amount="9000")
    assert "入金 9,000 円" in page.text and head() == before


def test_a_colleagues_change_stops_the_confirmation_until_it_has_been_seen(clerk, supervisor, desk):
    owed, preview = desk.balance(), clerk.preview("record_payment", C, amount="1000")
    supervisor.take("record_payment", C, amount="777")
    outdated = clerk.confirm(preview)
    assert outdated.status == 409 and desk.balance() == owed - 777
    assert "この画面を開いた後に" in outdated.text and "入金 777 円" in outdated.text
    clerk.confirm(outdated)
    assert desk.balance() == owed - 1777


def test_a_form_opened_from_an_outdated_customer_page_says_so(clerk, desk):
    [cancel] = clerk.get("/customer?id=C").links("/steps/cancel")
    desk.pay("2025-07-01", 500, customer="D")
    assert "この画面を開いた後に" not in clerk.get(cancel).text
    desk.read("2025-07-10", 190)
    assert "この画面を開いた後に" in clerk.get(cancel).text


def test_a_clerk_cannot_override_by_adding_the_box(clerk, desk):
    desk.apply("innoshima/gch", "2025-05-01", "L", point="Q", customer="D")
    assert clerk.preview("approve", {"contract": "L"}, override="why").status == 403


def test_a_new_customer_is_moved_in_read_and_moved_out(clerk, ledger):
    clerk.take("register_customer", {}, customer="E", name="架空 三郎", telephone="０００－１")
    point = {"supply_point": "R", "company": "ota", "reading_day": "１０", "address": "架空町1"}
    clerk.take("register_supply_point", {}, **point)
    clerk.take("start_supply", {"customer": "E"}, supply_point="R", on="2025-04-11", reading="0")
    at = {"customer": "E", "supply_point": "R"}
    clerk.take("estimate_reading", at, on="2025-05-10")
    clerk.take("exchange_meter", at, on="2025-05-20", old_reading="9", new_reading="0")
    page = clerk.take("end_supply", at, on="2025-05-25", reading="3")
    assert "閉栓日 2025-05-25" in page.text and "000-1" in page.text
    assert {one.actor for one in ledger.history(supply_point="R")} == {"clerk"}


def test_emptying_a_detail_clears_it_and_the_rest_stay(clerk):
    page = clerk.take("change_customer", C, kana="", telephone="000-9")
    assert "架空 花子" in page.text and "000-9" in page.text and "カクウ" not in page.text


def test_a_reversal_shows_what_it_takes_back(clerk, desk):
    owed = desk.balance()
    [reverse, *_] = clerk.take("record_payment", C, amount="1000").links("/steps/reverse")
    preview = clerk.send(clerk.get(reverse), action="preview", reason="別のお客さまの入金")
    assert "入金 1,000 円 取消済み" in preview.text
    clerk.confirm(preview)
    assert desk.balance() == owed


def test_only_a_supervisor_is_offered_the_reversal_of_a_write_off(clerk, supervisor, desk):
    done = desk.do("write_off", customer="C", on="2025-07-01", amount=1, reason="a trifle")
    link = f"/steps/reverse?event={done['events'][0]}&"
    assert supervisor.get("/customer?id=C").links(link)
    assert not clerk.get("/customer?id=C").links(link)


def test_a_mandate_is_set_and_ended(clerk):
    assert clerk.take("set_mandate", C, **ACCOUNT).links("/steps/end_mandate")
    assert not clerk.take("end_mandate", C).links("/steps/end_mandate")


def test_a_change_of_plan_starts_from_the_answers_on_file(clerk, desk):
    desk.new_supply("tsuyama/summer-ac-1", "2025-04-11", point="R", customer="E", contract="L")
    clerk.take("change_type", {"contract": "L"}, on="2025-06-01", reason="temporary_disuse")
    assert desk.contract("2025-06-11", "L")["plan"] == "tsuyama/summer-ac-2"


def test_merged_meters_are_typed_one_to_a_line(clerk, desk):
    for point in ("R", "S"):
        desk.new_supply("tomakomai/general", "2025-04-11", point=point, customer="E")
    facts = {"single_meter": False}
    desk.apply("tomakomai/eco-home", "2025-05-01", "L", point="R", customer="E", facts=facts)
    page = clerk.preview(
        "merge_meters", {"contract": "L"}, on="2025-05-20", removed="S　１０５\r\n"
    )
    assert "閉栓、指示数 105" in page.text


def test_a_price_posted_after_the_preview_stops_a_bill_until_it_has_been_seen(
    supervisor, desk, head
):
    desk.read("2025-07-10", 190)
    preview = supervisor.preview("run_bills", C | P)
    desk.do("post_fuel_prices", window_end="2025-04", lng=120_000, reason="訂正")
    before, stopped = head(), supervisor.confirm(preview)
    assert (stopped.status, head()) == (409, before) and "120000" in stopped.text
    assert supervisor.confirm(stopped).url.params["done"] == "run_bills"


def test_a_preview_says_whose_number_was_typed(clerk, desk):
    desk.do("end_supply", supply_point="P", on="2025-06-20", reading=170)
    desk.do("amend_supply_point", supply_point="P", on="2025-06-21", address="架空市新町9")
    move = {"on": "2025-07-01", "reading": "170"}
    home = clerk.preview("start_supply", {"customer": "D"}, **P, **move)
    assert "住所 架空市新町9 最新の指示数 2025-06-20 170" in home.text
    assert "氏名 見本 次郎" in clerk.preview("start_supply", P, customer="D", **move).text
