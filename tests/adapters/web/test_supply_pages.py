"""Stops, changes of name, meters and call notes, through the console's own pages and forms."""

import re
from urllib.parse import urlsplit

TODAY = "2026-07-02"
P, Q = {"supply_point": "P"}, {"supply_point": "Q"}
AT_THE_METER = {"record_reading", "estimate_reading", "stop_supply", "end_supply"}


def offered(page):
    return {urlsplit(to).path.removeprefix("/steps/") for to in page.links("/steps/")}


def both(visitor, customer, point):
    return visitor.get("/customer", id=customer), visitor.get("/supply-point", id=point)


def test_a_stop_is_shown_and_offers_only_what_can_follow(clerk):
    for page in both(clerk, "D", "Q"):
        assert offered(page) >= AT_THE_METER
        assert not offered(page) & {"resume_supply", "record_stop_notice", "remove_meter"}
    clerk.take("stop_supply", Q, on="2025-04-20", reading="105", reason="customer")
    for page in both(clerk, "D", "Q"):
        assert "2025-04-20 から供給を停止しています" in page.text
        assert offered(page) & {*AT_THE_METER, "resume_supply"} == {"resume_supply", "end_supply"}
    assert "供給を停止しています" not in clerk.get("/customer", id="D", as_of="2025-04-19").text
    assert offered(clerk.take("resume_supply", Q, on="2025-05-01", reading="105")) >= AT_THE_METER


def test_a_stop_for_debt_needs_its_notices_and_the_work_list_leads_to_the_restart(clerk, desk):
    stop = {"on": "2025-08-20", "reading": "170", "reason": "non_payment"}
    assert "record_stop_notice" in offered(clerk.get("/customer", id="C"))
    assert clerk.preview("stop_supply", P, **stop).status == 409
    for day in ("2025-08-01", "2025-08-12"):
        clerk.take("record_stop_notice", P, on=day)
    clerk.take("stop_supply", P, **stop)
    assert not clerk.get("/").links("/steps/resume_supply")
    desk.pay(TODAY, 99_999)
    (link,) = clerk.get("/").links("/steps/resume_supply")
    clerk.confirm(clerk.send(clerk.get(link), action="preview", reading="170"))
    assert not clerk.get("/").links("/steps/resume_supply")


def test_one_leaves_and_the_next_moves_in_today_on_the_new_meter(clerk, desk):
    desk.do("exchange_meter", **Q, on="2025-05-01", old_reading=7654, new_reading=3)
    header = clerk.get("/steps/start_supply", **Q).text
    assert "3 2025-05-01" in header and "7654" not in header
    clerk.take("end_supply", Q, reading="9")
    for page in both(clerk, "D", "Q"):
        assert TODAY in page.text and not offered(page) & AT_THE_METER
        assert any("customer=" not in to for to in page.links("/steps/start_supply?supply_point=Q"))
    clerk.take("start_supply", Q, customer="C", reading="9")
    leaver, point = both(clerk, "D", "Q")
    assert "2026-07-03" in point.text
    assert not offered(point) & {"start_supply", "transfer_supply", "end_supply"}
    assert not leaver.links("/steps/start_supply?customer=D&supply_point")


def test_passed_bills_are_the_successors_to_pay(clerk, desk, ledger):
    paid, owed = ledger.invoices(customer="C")
    assert str(paid.issued_on) == "2025-06-30"
    desk.pay("2025-07-01", paid.total, invoice=paid.number)
    clerk.take("transfer_supply", P, customer="D", on="2025-07-05", reason="相続")

    def row(page, document):
        return page.response.text.split(f">{document.number}</a>")[1].split("</tr>")[0]

    former, heir = clerk.get("/customer", id="C"), clerk.get("/customer", id="D")
    assert "2025-07-04" in former.text and not offered(former) & AT_THE_METER
    assert "見本 次郎" in row(former, owed) and "見本 次郎" not in row(former, paid)
    assert "架空 花子 名義" in row(heir, owed) and "tag late" in row(heir, owed)
    assert not heir.links(f"/invoice?number={paid.number}")
    assert "前の名義: 架空 花子" in clerk.get("/supply-point", id="P").text

    (link,) = clerk.get("/invoice", number=owed.number).links("/steps/record_payment")
    assert link in heir.links("/steps/record_payment")
    typed = {"on": "2025-07-08", "amount": str(owed.total)}
    heir = clerk.confirm(clerk.send(clerk.get(link), action="preview", **typed))
    assert desk.balance(customer="D") == desk.balance() == 0
    assert "入金済み" in row(heir, owed)
    assert "見本 次郎" in row(clerk.get("/customer", id="C"), owed)


def test_bills_stay_where_the_debts_are_not_passed(clerk, desk):
    owed = desk.balance()
    clerk.take("transfer_supply", P, customer="D", on="2025-06-15", reason="売却", with_debts="no")
    assert desk.balance() == owed > 0
    assert not clerk.get("/customer", id="D").links("/invoice?")


def test_a_meter_is_asked_for_only_where_there_are_several(clerk, ledger):
    def boxes(step):
        return {name for name in clerk.get(f"/steps/{step}", **Q).form() if "meter" in name}

    assert boxes("record_reading") == boxes("end_supply") == set()
    plate = {"meter_number": "A-1", "meter_expires": "2026/6"}
    page = clerk.take("add_meter", Q, meter="離れ.1", on="2025-04-11", reading="0", **plate)
    assert "A-1" in page.text and "検定満期切れ" in page.text
    assert (boxes("record_reading"), boxes("end_supply")) == ({"meter"}, {"other_meters.離れ.1"})
    (link,) = clerk.get("/").links("/steps/exchange_meter")
    assert clerk.get(link).form()["meter"] == "離れ.1"

    clerk.take("record_reading", Q, on="2025-05-10", reading="110")
    clerk.take("record_reading", Q, on="2025-05-10", reading="5", meter="離れ.1")
    clerk.take("correct_reading", Q, on="2025-05-10", reading="6", meter="離れ.1", reason="誤読")
    clerk.take("end_supply", Q, on="2025-05-20", reading="113", **{"other_meters.離れ.1": "８"})
    ledger.bill()
    assert [one.usage for one in ledger.invoices(supply_point="Q")] == [10 + 6, 3 + 2]
    clerk.take("remove_meter", Q, on="2025-05-21", reading="8", meter="離れ.1")
    assert boxes("start_supply") == set()


def test_known_mistakes_preview_their_corrections(clerk, supervisor, desk):
    desk.new_supply("ota/general", "2025-04-11", point="R", customer="D")
    desk.read("2025-05-10", 110, "R")
    desk.bill("2025-05-31", "R")
    assert "correct_crossed_meters" not in offered(clerk.get("/supply-point", id="P"))
    crossed = {"other": "R", "since": "2025-04-11", "on": "2025-05-10"}
    text = supervisor.preview("correct_crossed_meters", P, **crossed).text
    span = r"訂正 2025-04-11.{1,3}2025-05-10"
    assert re.search(f"架空 花子 C P {span} −20 ", text) and re.search(rf"D R {span} \+20 ", text)

    fast = {"runs": "fast", "percent": "10", "on": "2025-06-10"}
    preview = supervisor.preview("correct_meter_error", P, **fast)
    assert re.search(f"{span} −3 ", preview.text)
    page = supervisor.confirm(preview)
    assert "早動 10%" in page.text and "correct_meter_error" not in offered(page)


def test_a_call_is_noted_and_followed_up(clerk, api):
    said = "<b>折り返し</b> 希望"
    assert "note" not in clerk.get("/steps/note_call", customer="C").form()
    page = clerk.take("note_call", {"customer": "C"}, text=said, follow_up_on=TODAY)
    assert said in page.text and "b" not in dict(page.tags)
    assert [one["text"] for one in api("auditor").get("/api/customers/C").json()["notes"]] == [said]
    (link,) = clerk.get("/").links("/steps/complete_follow_up")
    page = clerk.confirm(clerk.send(clerk.get(link), action="preview"))
    assert f"{TODAY} フォロー済み" in page.text
    assert not clerk.get("/").links("/steps/complete_follow_up")
